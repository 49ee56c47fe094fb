// A growth model whose households foresee the path of productivity in productivity.csv.
// It is an ordinary model: `dynare growth` solves it in this folder.

@#define ADJUSTMENT_COSTS = false

var y c k n i q;
varexo a;

parameters alpha beta delta sigma chi;
alpha = 0.33;  // capital share
beta = 0.99;   // discount factor
delta = 0.025; // depreciation
sigma = 2;     // risk aversion
chi = 1;       // disutility of work; growth_steadystate.m calibrates it

model;
  [name = 'Production']
  y = exp(a) * k(-1)^alpha * n^(1 - alpha);

  [name = 'Labour supply']
  chi * n * c^sigma = (1 - alpha) * y / n;

  [name = 'Capital']
  k = (1 - delta) * k(-1) + i;

  [name = 'Euler equation']
  q = beta * (c / c(+1))^sigma * (alpha * y(+1) / k + (1 - delta) * q(+1));

  [name = 'Price of capital']
@#if ADJUSTMENT_COSTS
  q = (i / (delta * k(-1)))^0.25;
@#else
  q = 1;
@#endif

  [name = 'Resources']
  y = c + i;
end;

steady;

productivity = csvread('productivity.csv', 1, 1);
shocks;
  var a; periods 1:8; values (productivity);
end;

perfect_foresight_setup(periods = 200);
perfect_foresight_solver;
