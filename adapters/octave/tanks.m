function tanks()
% TANKS  Two water tanks joined by a pipe, each with a pump and a drain. It has the graphs of the scenario Heaters.
%
%   malspi run Heaters --signals adapters/octave/tanks.signals.json \
%     --simulator "octave-cli --quiet --path adapters/octave --eval tanks"
%
%   The signals define the costs and the pumps' limits, so a step returns only the levels.

  malspi_serve(@() [40; 30] + randn(2, 1), @step);
end

function levels = step(levels, pumps)
% One second, with levels in centimetres and pumps in percent. Flows follow Torricelli's law.
  head = levels(1) - levels(2);
  pipe = 0.1 * sign(head) * sqrt(abs(head));
  drains = 0.25 * sqrt(levels);
  levels = max(0, levels + 0.04 * pumps - drains + [-pipe; pipe] + 0.3 * randn(2, 1));
end
