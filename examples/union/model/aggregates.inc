// The union as a whole. Members share risk, so there is one Euler equation.
model;
@#for x in ["y", "pi", "q"]
  [name = 'Union average of @{x}']
  @{x} =
  @#for co in COUNTRIES
    + weight_@{co} * @{x}_@{co}
  @#endfor
  ;

@#endfor
  [name = 'Euler equation']
  c = c(+1) - (i - pi(+1) - r) / sigma;

  [name = 'Natural rate']
  r = rho_r * r(-1) + e_r;
end;
