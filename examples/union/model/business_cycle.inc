// Experiment: second moments under productivity and demand shocks.
shocks;
  var e_r; stderr 0.002;
@#for co in COUNTRIES
  var e_a_@{co}; stderr 0.007;
@#endfor
end;

stoch_simul(order = 1, irf = 20, nograph) y pi i
@#for co in COUNTRIES
  y_@{co}
@#endfor
;
