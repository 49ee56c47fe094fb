function summarize(path, outcome)
% Writes NAME.summary.json, whose layout docs/json.md gives. The numbers are printed by whole
% vectors, since a loop over them would take Octave longer than the solve.
global M_ oo_
[engine, is_octave] = modmacro.engine();
lines = {};
try
    if isfield(M_, 'params')
        lines = [parameters(M_), scalars(M_)];
    end
    if strcmp(outcome.verdict, 'solved')
        lines = [lines, results(M_, oo_)];
    end
catch problem
    outcome.warnings{end + 1} = ['its summary lacks the results: ' problem.message];
end
head = '{"version":1';
if ~isempty(outcome.verdict)
    head = [head ',"verdict":"' outcome.verdict '"'];
end
if exist('dynare_version', 'file')
    head = [head ',"solver":' texts({['Dynare ' dynare_version() ', ' engine]})];
end
if ~isempty(outcome.message)
    head = [head ',"message":' texts({outcome.message})];
end
head = [head ',"warnings":[' texts(outcome.warnings) ']'];
text = [head, each(',\n%s', lines), sprintf('\n}\n')];
if ~is_octave
    text = unicode2native(text, 'UTF-8');
elseif any(double(text) > 127)
    text = feval('__u8_validate__', text, 'unicode'); % bytes that are no UTF-8 become Latin-1
end
file = fopen(path, 'w');
if file < 0 || fwrite(file, text) ~= numel(text) || fclose(file) ~= 0
    error('modmacro: cannot write %s', path);
end
end

% The small members come first, so that most readers can stop early.
function lines = results(M, oo)
variables = M.endo_names(1:M.orig_endo_nbr);
shocks = {};
if M.exo_nbr > 0
    shocks = M.exo_names;
end
lines = [estimates(oo), ...
         numbers('steady', variables, steady_state(oo)), ...
         {['"variables":[' texts(variables) ']'], ['"shocks":[' texts(shocks) ']']}];
[small, large] = moments(M, oo);
lines = [lines, small, labels(M), responses(variables, shocks, modmacro.field(oo, 'irfs')), ...
         large, paths(M, oo, shocks)];
end

% ---- JSON. Each member is a cell with one text, or with none when there is nothing to write.

function text = each(format, values)
text = '';
if ~isempty(values)
    text = sprintf(format, values{:});
end
end

% Strings, with commas between them.
function text = texts(values)
values = strrep(strrep(values, '\', '\\'), '"', '\"');
if any(double([values{:}]) < 32)
    for i = 1:numel(values)
        values{i}(double(values{i}) < 32) = ' ';
    end
end
text = each('"%s",', values);
text = text(1:end - 1);
end

function values = reals(values)
values = full(double(values));
if ~isreal(values)
    values(imag(values) ~= 0) = NaN;
    values = real(values);
end
values(isnan(values)) = NaN; % Octave's NA
end

% JSON has no words for these, so they become strings.
function text = quoted(text, values)
if ~all(isfinite(values(:)))
    text = regexprep(text, '(?<=^|[:,])(NaN|-?Inf)', '"$1"');
end
end

function member = object(key, text)
member = {};
if ~isempty(text)
    member = {['"' key '":{' text(1:end - 1) '}']};
end
end

% A number for each name. Values past the last name are those of auxiliary variables.
function member = numbers(key, names, values)
member = {};
if numel(values) >= numel(names)
    values = reals(values(1:numel(names)));
    pairs = [names(:)'; num2cell(values(:)')];
    member = object(key, quoted(each('"%s":%.17g,', pairs), values));
end
end

% An array for each name, on a line of its own. VALUES is a cell of vectors.
function text = rows_of(names, values)
text = '';
if isempty(values)
    return
end
counts = cellfun('prodofsize', values(:)');
if ~all(cellfun('size', values, 1) == 1 & cellfun('isclass', values, 'double') & ...
        cellfun('ndims', values) == 2) || issparse([values{:}])
    values = cellfun(@(row) full(double(row(:).')), values, 'UniformOutput', false);
end
values = reals([values{:}]);
digits = '';
if ~isempty(values)
    digits = quoted(sprintf('%.17g,', values), values);
end
% Each number has a comma after it. The text is cut at the last one of each row, which is dropped.
commas = [0, find(digits == ',')];
ends = commas(1 + cumsum(counts));
digits(ends(counts > 0)) = [];
rows = mat2cell(digits(:)', 1, diff([0, ends]) - (counts > 0));
text = each('\n "%s":[%s],', [names(:)'; rows]);
end

% ---- The members

% A sweep may set the size of a shock as it sets a parameter.
function member = parameters(M)
names = M.param_names(:);
values = M.params(:);
if M.exo_nbr > 0
    names = [names; cellfun(@(name) ['stderr ' name], M.exo_names(:), 'UniformOutput', false)];
    values = [values; sqrt(diag(M.Sigma_e))];
end
member = numbers('parameters', names, values);
end

function member = scalars(M)
names = evalin('base', 'who');
names = names(~ismember(names, [M.param_names(:); {'ans'; 'info'; 'tic0'}]));
values = evalin('base', ['{' each('%s,', names) '}']);
is_scalar = cellfun(@(value) (isnumeric(value) || islogical(value)) && isscalar(value), values);
values = cellfun(@(value) full(double(value)), values(is_scalar));
member = numbers('scalars', names(is_scalar), values);
end

% stoch_simul finds one of its own, and leaves oo_.steady_state as it was.
function values = steady_state(oo)
values = oo.steady_state;
found = modmacro.field(oo, 'dr', 'ys');
if ~isequal(values, found) && ~modmacro.is_steady(isempty(found))
    values = found;
end
end

function lines = estimates(oo)
lines = {};
if ~any(isfield(oo, {'posterior_mode', 'mle_mode', 'MarginalDensity', 'posterior', 'posterior_mean'}))
    return
end
mode = modmacro.field(oo, 'posterior_mode');
if isempty(mode)
    mode = modmacro.field(oo, 'mle_mode');
end
densities = {'laplace', modmacro.field(oo, 'MarginalDensity', 'LaplaceApproximation')
             'harmonic_mean', modmacro.field(oo, 'MarginalDensity', 'ModifiedHarmonicMean')
             'at_mode', modmacro.field(oo, 'posterior', 'optimization', 'log_density')};
densities = densities(cellfun('prodofsize', densities(:, 2)) == 1, :);
lines = [estimate('mode', mode), estimate('posterior_mean', modmacro.field(oo, 'posterior_mean')), ...
         numbers('log_density', densities(:, 1), [densities{:, 2}])];
end

% The names are those of the estimated_params block.
function member = estimate(key, groups)
kinds = {'parameters', ''; 'shocks_std', 'stderr '; 'measurement_errors_std', 'stderr '
         'shocks_corr', 'corr '; 'measurement_errors_corr', 'corr '};
names = {};
values = [];
for i = 1:size(kinds, 1)
    group = modmacro.field(groups, kinds{i, 1});
    if isstruct(group)
        names = [names; strcat(kinds(i, 2), fieldnames(group))];
        values = [values; cell2mat(struct2cell(group))];
    end
end
member = numbers(key, names, values);
end

% Under nomoments, those in oo_ are of an earlier stoch_simul, whose variables are not known.
function [small, large] = moments(M, oo)
global options_
small = {};
large = {};
names = modmacro.field(oo, 'var_list');
count = numel(names);
covariance = modmacro.field(oo, 'var');
if ~count || ~isequal(size(covariance), [count count]) || options_.nomoments
    return
end
small = [numbers('mean', names, modmacro.field(oo, 'mean')), ...
         numbers('variance', names, diag(covariance))];
shares = modmacro.field(oo, 'variance_decomposition');
if isequal(size(shares), [count M.exo_nbr]) && ~options_.nodecomposition
    large = object('share', rows_of(names, num2cell(shares, 2)));
end
lags = modmacro.field(oo, 'autocorr');
lags = lags(1:min(end, options_.ar));
if ~isempty(lags) && all(cellfun('size', lags, 1) == count) && ~options_.nocorr
    lags = cellfun(@diag, lags, 'UniformOutput', false);
    large = [large, object('autocorr', rows_of(names, num2cell([lags{:}], 2)))];
end
triangle = arrayfun(@(i) covariance(i, 1:i), 1:count, 'UniformOutput', false);
large = [large, object('covariance', rows_of(names, triangle))];
end

function lines = labels(M)
long_names = '';
units = '';
for kind = {'endo', 'exo', 'param'}
    names = modmacro.field(M, [kind{1} '_names']);
    if strcmp(kind{1}, 'endo')
        names = names(1:M.orig_endo_nbr);
    end
    long_names = [long_names, label_pairs(names, modmacro.field(M, [kind{1} '_names_long']))];
    unit = modmacro.field(M, [kind{1} '_partitions'], 'units');
    if isempty(unit)
        unit = modmacro.field(M, [kind{1} '_partitions'], 'unit');
    end
    units = [units, label_pairs(names, unit)];
end
lines = [object('long_names', long_names), object('units', units)];
end

function text = label_pairs(names, values)
text = '';
count = min(numel(names), numel(values));
if count
    is_same = strcmp(reshape(values(1:count), 1, []), reshape(names(1:count), 1, []));
    for i = find(~is_same)
        if ~isempty(values{i})
            text = [text '"' names{i} '":' texts(values(i)) ','];
        end
    end
end
end

function member = responses(variables, shocks, irfs)
member = {};
if ~isstruct(irfs) || isempty(shocks)
    return
end
pairs = 0:numel(variables) * numel(shocks) - 1;
pairs = [reshape(variables(1 + mod(pairs, numel(variables))), 1, [])
         reshape(shocks(1 + floor(pairs / numel(variables))), 1, [])];
fields = joined(pairs, '_');
is_there = isfield(irfs, fields);
values = cellfun(@(name) irfs.(name), fields(is_there), 'UniformOutput', false);
keys = joined(pairs, ',');
member = object('irf', rows_of(keys(is_there), values));
end

% Each column of PAIRS has two names, and becomes one text with a character between them.
function names = joined(pairs, between)
names = mat2cell(sprintf(['%s' between '%s'], pairs{:}), 1, sum(cellfun('length', pairs)) + 1);
end

% Period 1 is the first that is simulated, so the initial conditions are at 0 and before.
function lines = paths(M, oo, shocks)
names = M.endo_names(1:M.orig_endo_nbr);
values = modmacro.field(oo, 'endo_simul');
piecewise = modmacro.field(oo, 'occbin', 'simul', 'piecewise');
lines = {};
if ~isempty(piecewise)
    values = piecewise(:, 1:numel(names)).';
    first = 1;
elseif isfield(oo, 'deterministic_simulation') && size(values, 2) == size(oo.exo_simul, 1)
    values = [values(1:numel(names), :); oo.exo_simul.'];
    names = [names(:); shocks(:)];
    first = 1 - M.maximum_lag;
elseif ~isempty(values) && size(values, 2) == size(oo.exo_simul, 1) + 1 % by extended_path
    values = values(1:numel(names), :);
    first = 0;
else
    return
end
time = sprintf('%d,', first + (0:size(values, 2) - 1));
lines = [{['"time":[' time(1:end - 1) ']']}, object('path', rows_of(names, num2cell(values, 2)))];
end
