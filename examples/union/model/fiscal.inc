// Fiscal rule of @{co}: spend in a slump, and pay the debt back slowly.
var b_@{co};

parameters stimulus_@{co} repayment_@{co};
stimulus_@{co} = 0.5;
repayment_@{co} = 0.05;

model;
  [name = 'Spending rule, @{co}']
  g_@{co} = -stimulus_@{co} * y_@{co} - repayment_@{co} * b_@{co}(-1);

  [name = 'Debt, @{co}']
  b_@{co} = b_@{co}(-1) / beta + g_@{co};
end;
