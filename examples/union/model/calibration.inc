// Quarterly parameters, and the variables that all members share. The numbers are illustrative.

@#define MEMBERS = [("de", 29, 0.08), ("fr", 20, 0.06), ("it", 15, 0.04), \\
                    ("es", 10, 0.05), ("nl", 7, 0.10), ("pt", 2, 0.05)]
@#define CHOSEN = [(name, gdp, slope) in MEMBERS when name in COUNTRIES]
@#define TOTAL_GDP = sum([gdp for (name, gdp, slope) in CHOSEN])

@#if length(CHOSEN) != length(COUNTRIES)
  @#error "COUNTRIES names a country that is not among the MEMBERS of calibration.inc"
@#endif

var y pi q c r i;
varexo e_r;

parameters beta sigma eta rho_a rho_r;
beta = 0.99;  // discount factor
sigma = 2;    // risk aversion
eta = 1.5;    // elasticity of substitution between members' goods
rho_a = 0.9;  // persistence of productivity
rho_r = 0.8;  // persistence of the natural rate

// Each member's weight in the union, and the slope of its Phillips curve.
@#for (name, gdp, slope) in CHOSEN
parameters weight_@{name} kappa_@{name};
weight_@{name} = @{gdp} / @{TOTAL_GDP};
kappa_@{name} = @{slope};
@#endfor
