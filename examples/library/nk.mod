// A three-equation New Keynesian model, put together from a library.

@#ifndef CALIBRATION
@#define CALIBRATION = "baseline"
@#endif
@#ifndef RULE
@#define RULE = {inflation: 1.5, output: 0.125}
@#endif
@#define SMOOTHING = 0.7
@#import "lib/blocks.inc"
@#import "lib/calibrations.inc"

var y pi i d u;
varexo e_d e_news e_u;
@#call calibrate(CALIBRATIONS[CALIBRATION] + {smoothing: SMOOTHING})

model(linear);
  y = y(+1) - (i - pi(+1))/sigma + d;
  pi = beta*pi(+1) + kappa*y + u;
  i = smoothing*i(-1) + (1 - smoothing)*(@{policy(RULE)});
@#call ar1("d", "rho_d", "e_d", lagged("e_news", 4))
@#call ar1("u", "rho_u", "e_u")
end;

shocks;
@#for (shock, size) in {e_d: 0.01, e_news: 0.005, e_u: 0.002}
  var @{shock}; stderr @{size};
@#endfor
end;

stoch_simul(order = 1, irf = 12, nograph) y pi i;
