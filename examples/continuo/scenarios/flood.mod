// A flood takes a third of the roads and the dikes. Only the dikes get money for repairs.
@#define WORKS = ["roads", "grid", "dikes"]
@#include "../model/economy.inc"

initval(steady);
  G_roads = 2 / 3 * steady_state(G_roads);
  G_dikes = 2 / 3 * steady_state(G_dikes);
end;

shocks;
  var push_dikes;
  path = 0.03 * (ramp(t, 0, 1) - smoothstep(t, 4, 2));
end;

simulate(T=80, N=320, scheme=radau);
