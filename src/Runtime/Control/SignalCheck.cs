using static System.FormattableString;

namespace MalspiGen.Control;

/// <summary>Refuses signals that do not fit their network or cannot work.</summary>
internal static class SignalCheck
{
    // Squares of anything in this range, and of their ratios, stay finite.
    private const double Smallest = 1e-30;
    private const double Largest = 1e30;

    public static void Require(Signals signals, Network network)
    {
        RequireSizes(signals, network);
        RequirePositive(signals.SampleTime, "The sample time");
        Require(
            signals.MaxSensitivity is null or (> 1 and < Largest),
            Invariant($"maxSensitivity is {signals.MaxSensitivity}, but it must be above 1. Usual values are 1.4 to 2.")
        );
        HashSet<string> names = [];
        foreach (var signal in signals.States.Concat<Signal>(signals.Inputs))
        {
            Require(!string.IsNullOrWhiteSpace(signal.Name), "Every signal needs a name.");
            Require(names.Add(signal.Name), $"Two signals are named '{signal.Name}'. Give each a name of its own.");
            Require(signal.ColumnNumber is null or >= 1, $"Signal '{signal.Name}': column numbers count from 1.");
            RequirePositive(signal.Tolerance, $"Signal '{signal.Name}': its tolerance");
        }

        foreach (var state in signals.States)
        {
            RequireFinite(state.Target, $"Signal '{state.Name}': its target");
            RequirePositive(state.IntegralTime, $"Signal '{state.Name}': its integral time");
        }

        foreach (var input in signals.Inputs)
        {
            RequireSound(input);
        }

        RequireIntegratorsForCurrent(signals, network);
        if (signals.DefinesCosts)
        {
            RequireWeights(signals, network);
        }
    }

    private static void RequireSizes(Signals signals, Network network)
    {
        Require(
            signals.Agents?.Count == network.AgentCount,
            $"The signals describe {signals.Agents?.Count ?? 0} agent(s), but the scenario declares {network.AgentCount}."
        );
        foreach (var (index, agent) in signals.Agents!.Index())
        {
            int states = agent?.States?.Count(state => state is not null) ?? 0;
            int inputs = agent?.Inputs?.Count(input => input is not null) ?? 0;
            Require(
                states == network.States(index) && states == agent?.States?.Count,
                $"Agent {index} has {states} state signal(s), but the scenario declares {network.States(index)}."
            );
            Require(
                inputs == network.Inputs(index) && inputs == agent?.Inputs?.Count,
                $"Agent {index} has {inputs} input signal(s), but the scenario declares {network.Inputs(index)}."
            );
        }
    }

    private static void RequireSound(InputSignal input)
    {
        string owner = $"Signal '{input.Name}': its";
        RequireFinite(input.Min, $"{owner} min");
        RequireFinite(input.Max, $"{owner} max");
        RequireFinite(input.Trim, $"{owner} trim");
        RequirePositive(input.Exploration, $"{owner} exploration");
        RequirePositive(input.MoveTolerance, $"{owner} move tolerance");
        RequireFinite(input.Current?.Gain, $"{owner} current gain");
        RequirePositive(input.Current?.IntegralTime, $"{owner} current integral time");
        Require(!(input.Min > input.Max), Invariant($"{owner} min, {input.Min}, is above its max, {input.Max}."));
        Require(!(input.Min >= input.Max), Invariant($"{owner} min and max are both {input.Min}, so it cannot move."));
        Require(
            !(input.Trim < input.Min || input.Trim > input.Max),
            Invariant($"{owner} trim, {input.Trim}, is outside its limits.")
        );
    }

    private static void RequireIntegratorsForCurrent(Signals signals, Network network)
    {
        foreach (var (index, agent) in signals.Agents.Index())
        {
            var stray = agent.Inputs.Skip(network.Integrators(index)).FirstOrDefault(input => input.Current is not null);
            Require(
                stray is null,
                $"Signal '{stray?.Name}' has a current PI, but the matching state of agent {index} has no integrator. "
                    + "Raise Integrators in the scenario."
            );
        }
    }

    private static void RequireWeights(Signals signals, Network network)
    {
        var weights = SignalWeights.Of(signals, network);
        double[] stateWeights = weights.StateWeights();
        Require(stateWeights.Max() > 0, "The signals put no weight on any state. Give a state a tolerance, or an agent an S.");
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            for (int state = 0; state < network.Integrators(agent); state++)
            {
                Require(
                    stateWeights[network.StateOffset(agent) + state] > 0,
                    $"Signal '{signals.Agents[agent].States[state].Name}' has an integrator but no weight. Give it a tolerance."
                );
            }
        }
    }

    private static void RequireFinite(double? value, string name) =>
        Require(value is null or (> -Largest and < Largest), Invariant($"{name} is {value}, but it must be within ±1e30."));

    private static void RequirePositive(double? value, string name) =>
        Require(
            value is null or (> Smallest and < Largest),
            Invariant($"{name} is {value}, but it must be positive, from 1e-30 to 1e30.")
        );

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidInputException(otherwise);
        }
    }
}
