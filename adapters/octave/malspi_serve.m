function malspi_serve(reset, step)
% MALSPI_SERVE  Serves a step function to `malspi run --simulator`, until the input closes.
%
%   s = reset() starts an episode, after the random numbers have been seeded.
%   s = step(s, u) applies the column of inputs u for one time step.
%
%   s is the vector of states, or a struct with the field `state`. The struct may also have `costs`, `inputs` (those really
%   applied) and `done`. Its other fields are yours, for what no sensor shows.
%
%   Example: malspi_serve(@() randn(2, 1), @(x, u) A * sin(x) + B * u + 0.1 * randn(2, 1));
%
%   It needs Octave 7, and does not run in MATLAB. Print nothing before calling it. What the two functions print goes to
%   standard error. Numbers keep all 17 digits, and a complex number or a matrix ends the run. rand, randn, rande, randg and
%   randp are all seeded.

  while true
    try
      % Unlike fgetl, this returns without waiting for the first character of the next line.
      line = input('', 's');
    catch
      return;
    end
    % jsondecode and jsonencode both round, so the numbers are read and written as text.
    [key, rest] = strtok(line, ':');
    numbers = sscanf(regexprep(rest, '[][:,}]', ' '), '%f');
    if isempty(strfind(key, 'reset'))
      s = quietly(step, s, numbers(:));
    else
      seed_generators(numbers);
      s = quietly(reset);
    end
    fprintf(1, '%s\n', reply_for(s));
    fflush(stdout);
  end
end

function seed_generators(seed)
% rng seeds only rand and randn. Each of the others gets a stream of its own.
  rng(seed);
  rande('state', [seed; 1]);
  randg('state', [seed; 2]);
  randp('state', [seed; 3]);
end

function result = quietly(callback, varargin)
% Calls the user's function, and moves what it prints to standard error.
  failure = [];
  printed = evalc('try, result = callback(varargin{:}); catch failure, end');
  fprintf(2, '%s', printed);
  if ~isempty(failure)
    rethrow(failure);
  end
end

function reply = reply_for(s)
  if ~isstruct(s)
    s = struct('state', s);
  end
  fields = {};
  for name = {'state', 'costs', 'inputs', 'done'}
    if isfield(s, name{1})
      fields{end + 1} = ['"', name{1}, '":', json_for(s.(name{1}), name{1})];
    end
  end
  reply = ['{', strjoin(fields, ','), '}'];
end

function text = json_for(value, name)
  if ~isnumeric(value) && ~islogical(value)
    error('''%s'' is a %s, but it must hold numbers.', name, class(value));
  elseif any(imag(value(:)) ~= 0)
    error('''%s'' is complex, as the root or the logarithm of a negative number is. Keep it real.', name);
  elseif nnz(size(value) > 1) > 1
    error('''%s'' is a matrix, which could be read by rows or by columns. Give a vector, agent after agent.', name);
  end
  text = sprintf('%.17g,', full(double(real(value))));
  text = text(1:end - 1);
  if ~isscalar(value)
    text = ['[', text, ']'];
  end
end
