// A growth model in continuous time, in which taxes pay for several kinds of public capital.
@#ifndef WORKS
@#define WORKS = ["roads", "grid"]
@#endif

var(state, positive) K;     // private capital
var(jump, positive) C;      // consumption
var(positive) Y;            // output
@#for w in WORKS
var(state, positive) G_@{w};
varexo push_@{w};           // extra investment in @{w}, as a share of output
@#endfor

parameters alpha, gamma, delta, rho, sigma, share, tax, capital_ratio;
alpha = 0.3;                // the elasticity of output to private capital,
gamma = 0.1 / @{length(WORKS)};  // and to each kind of public capital
delta = 0.06;
rho = 0.03;
sigma = 2;
share = 0.02;               // of output, normally invested in each kind
tax = share * @{length(WORKS)};
capital_ratio = (1 - tax) * alpha / (rho + delta);

model;
  [name='output']
  Y = K^alpha
  @#for w in WORKS
      * G_@{w}^gamma
  @#endfor
  ;

  [name='private capital']
  diff(K) = (1 - tax) * Y - C - delta * K
  @#for w in WORKS
            - push_@{w} * Y
  @#endfor
  ;

  [name='Euler equation']
  diff(C) = C * ((1 - tax) * alpha * Y / K - delta - rho) / sigma;

  @#for w in WORKS
  diff(G_@{w}) = (share + push_@{w}) * Y - delta * G_@{w};
  @#endfor
end;

initial_guess;
  Y = 1.4;
  K = 1.4 * capital_ratio;
  C = 1;
  @#for w in WORKS
  G_@{w} = 1.4 * share / delta;
  @#endfor
end;
