// Member @{co}: output, inflation, relative price, productivity and public spending.
var y_@{co} pi_@{co} q_@{co} a_@{co} g_@{co};
varexo e_a_@{co};

model;
  [name = 'Demand, @{co}']
  y_@{co} = c - eta * (q_@{co} - q) + g_@{co};

  [name = 'Phillips curve, @{co}']
  pi_@{co} = beta * pi_@{co}(+1) + kappa_@{co} * (y_@{co} - a_@{co} - (q_@{co} - q));

  [name = 'Price level relative to @{COUNTRIES[1]}, @{co}']
@#if co == COUNTRIES[1]
  q_@{co} = 0;
@#else
  q_@{co} = q_@{co}(-1) + pi_@{co} - pi_@{COUNTRIES[1]};
@#endif

  [name = 'Productivity, @{co}']
  a_@{co} = rho_a * a_@{co}(-1) + e_a_@{co};
end;
