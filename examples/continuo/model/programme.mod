// A road programme that builds up and winds down over ten years.
@#include "economy.inc"

initval(steady);
end;

shocks;
  var push_roads;
  path = 0.02 * bump(t, 0, 10);
end;

simulate(T=80, N=320);
