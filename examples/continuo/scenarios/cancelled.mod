// Twenty years of work on the grid are promised, and called off after eight.
@#include "../model/economy.inc"

initval(steady);
end;

shocks;
  var push_grid;
  path at t=0 = 0.015 * pulse(t, 2, 22);
  path at t=8 = 0.015 * expdecay(t, 8, 0.5);
end;

simulate(T=80, N=320);
