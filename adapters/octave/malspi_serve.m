function malspi_serve(reset, step)
% MALSPI_SERVE  Serves a step function to `malspi run --simulator`, until the input closes.
%
%   s = reset() starts an episode, after the random numbers have been seeded.
%   s = step(s, u) applies the column of inputs u for one time step.
%
%   s is the vector of states, or a struct with the field `state`. The struct may also have `costs`, `inputs` (those really
%   applied) and `done`. Its other fields are yours, for what no sensor shows.

  while true
    try
      % Unlike fgetl, this returns without waiting for the first character of the next line.
      line = input('', 's');
    catch
      return;
    end
    request = jsondecode(line);
    if isfield(request, 'reset')
      rng(request.reset);
      s = quietly(reset);
    else
      s = quietly(step, s, request.inputs(:));
    end
    fprintf(1, '%s\n', jsonencode(reply_for(s)));
    fflush(stdout);
  end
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
  reply = struct();
  for name = {'state', 'costs', 'inputs', 'done'}
    if isfield(s, name{1})
      reply.(name{1}) = s.(name{1})(:);
    end
  end
end
