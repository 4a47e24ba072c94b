using MalspiGen.Control;

namespace MalspiGen.Sampling;

/// <summary>
/// An environment as a controller meets it: in deviations, with limits on the inputs, with memory and anti-windup.
/// </summary>
internal sealed class PreprocessedEnvironment(Network network, IEnvironment environment, Preprocessor preprocessor)
{
    private readonly double[] excess = new double[network.InputCount];
    private readonly double[] readings = new double[network.Declared.StateCount];
    private Gain gain = null!;

    /// <summary>The present readings, in the user's units.</summary>
    public ReadOnlySpan<double> Readings => readings;

    /// <summary>The readings that the last step started from, in the user's units.</summary>
    public double[] LastReadings { get; } = new double[network.Declared.StateCount];

    /// <summary>What the last step applied, in the user's units.</summary>
    public double[] LastCommands { get; } = new double[network.InputCount];

    public void Reset(Gain played, int seed, Span<double> state)
    {
        gain = played;
        Array.Clear(readings);
        environment.Reset(seed, readings);
        preprocessor.Begin(readings, state);
    }

    /// <summary>Takes one step. The inputs are overwritten with what was really applied, less the trims.</summary>
    public void Step(Span<double> inputs, Span<double> state, Span<double> costs)
    {
        var point = preprocessor.Point;
        for (int input = 0; input < inputs.Length; input++)
        {
            double wanted = point.Trims[input] + inputs[input];
            LastCommands[input] = point.Clip(input, wanted);
            excess[input] = wanted - LastCommands[input];
        }

        readings.CopyTo(LastReadings, 0);
        environment.Apply(LastCommands, readings, costs);
        for (int input = 0; input < inputs.Length; input++)
        {
            inputs[input] = LastCommands[input] - point.Trims[input];
        }

        preprocessor.WriteCosts(state, inputs, costs);
        HoldSums(state);
        preprocessor.Advance(state, inputs, readings);
    }

    /// <summary>Takes away in advance each error that would wind its sum up.</summary>
    private void HoldSums(Span<double> state)
    {
        for (int agent = 0; agent < network.AgentCount && network.HasIntegrators; agent++)
        {
            var memory = network.Memory(agent);
            var own = state[network.StateOffset(agent)..];
            int columns = network.ObservedCount(agent);
            for (int sum = 0; sum < memory.Sums; sum++)
            {
                bool windsUp = false;
                for (int input = 0; input < memory.Inputs; input++)
                {
                    double entry = gain.Block(agent)[((input + 1) * columns) - memory.Sums + sum];
                    windsUp |= AgentController.WindsUp(excess[network.InputOffset(agent) + input], entry, own[sum]);
                }

                own[memory.FirstSum + sum] -= windsUp ? own[sum] : 0;
            }
        }
    }
}
