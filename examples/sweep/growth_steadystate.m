function [ys, params, check] = growth_steadystate(~, ~, M_, ~)
% The steady state of growth.mod, with chi set so that people work a third of their time.

params = M_.params;
p = cell2struct(num2cell(params), M_.param_names, 1);

s.q = 1;
s.n = 1 / 3;
s.k = s.n * (p.alpha / (1 / p.beta - 1 + p.delta))^(1 / (1 - p.alpha));
s.y = s.k^p.alpha * s.n^(1 - p.alpha);
s.i = p.delta * s.k;
s.c = s.y - s.i;

params(strcmp(M_.param_names, 'chi')) = (1 - p.alpha) * s.y / (s.n^2 * s.c^p.sigma);
ys = cellfun(@(name) s.(name), M_.endo_names);
check = 0;
end
