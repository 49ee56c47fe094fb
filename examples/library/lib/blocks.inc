// Building blocks for small linear models. Import this file: its text, such as this, is dropped.

@#define SMOOTHING = 0

// A variable at a lag: lagged("y", 2) is y(-2).
@#rule lagged(v, 0) = v
@#rule lagged(v, n) when n > 0 = sprintf("%s(-%d)", v, n)

// The mean of a variable over its last n periods.
@#define mean_of(v, n) = "(" + join([lagged(v, k) for k in 0:n - 1], " + ") + ")/" + string(n)

// The right-hand side of a policy rule, chosen by the shape of its description.
@#rule policy({inflation: a, output: b}) = sprintf("%g*pi + %g*y", a, b)
@#rule policy({inflation: a, window: n}) = sprintf("%g*%s", a, mean_of("pi", n))

// Declares and sets a parameter for each entry of a dictionary.
@#macro calibrate(values)
parameters @{join(keys(values), " ")};
@#for (name, value) in values
@{name} = @{value};
@#endfor
@#endmacro

// An autoregressive process that any number of shocks drive.
@#macro ar1(name, rho, ...shocks)
  @{name} = @{rho}*@{lagged(name, 1)} + @{join(shocks, " + ")};
@#endmacro
