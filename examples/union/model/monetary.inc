// One interest rate for all.
parameters phi_pi phi_y;
phi_pi = 1.5;
phi_y = 0.125;

@#define TAYLOR_RULE = "phi_pi * pi + phi_y * y"

model;
  [name = 'Policy rate']
@#if LOWER_BOUND
  i = max(1 - 1 / beta, @{TAYLOR_RULE});
@#else
  i = @{TAYLOR_RULE};
@#endif
end;
