// Experiment: the natural rate falls far enough to hold the policy rate at its bound.
shocks;
  var e_r; periods 1; values -0.025;
end;

perfect_foresight_setup(periods = 200);
perfect_foresight_solver;
