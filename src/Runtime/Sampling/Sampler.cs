using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>Drives an environment under a gain, to collect a rollout or to measure a cost.</summary>
internal sealed class Sampler(Network network, IEnvironment environment, int seed, CancellationToken cancellation)
{
    // Samples are kept by time for a cache line's worth of steps, then turned into the rollout's rows.
    private const int Burst = 8;

    // Whatever the limits, a state this many times larger than any in the opening steps has run away.
    private const int OpeningSteps = 16;
    private const double RunawayGrowth = 1e6,
        Overflowing = 1e60;

    private readonly SparseRows feedback = new(network.StateCount);
    private readonly GaussianSource dither = new(0);
    private readonly double[] spreads = new double[network.InputCount];
    private readonly Matrix states = new(Burst + 1, network.StateCount),
        inputs = new(Burst, network.InputCount),
        costs = new(Burst, network.AgentCount);
    private double ceiling,
        opening;

    private enum Purpose
    {
        Episode,
        Exploration,
        Measurement,
    }

    /// <summary>Fills the rollout, unless a state passes its limit first.</summary>
    /// <exception cref="EnvironmentFailure">The environment threw, or returned a number that is not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect(Gain gain, double exploration, int iteration, ReadOnlySpan<double> limits, Rollout rollout)
    {
        dither.Reseed(GaussianSource.Derive(seed, (int)Purpose.Exploration, iteration));
        spreads.AsSpan().Fill(exploration);
        Start(gain, GaussianSource.Derive(seed, (int)Purpose.Episode, iteration));
        (rollout.Count, rollout.WasCutShort) = (0, false);
        while (rollout.Count < rollout.Capacity && !rollout.WasCutShort)
        {
            int first = rollout.Count,
                wanted = Math.Min(Burst, rollout.Capacity - first),
                done = Advance(first, wanted, explore: true, limits);
            (rollout.Count, rollout.WasCutShort) = (first + done, done < wanted);
            states.RowRange(0, done).TransposeTo(rollout.States.Block(0, first, states.Columns, done));
            inputs.RowRange(0, done).TransposeTo(rollout.Inputs.Block(0, first, inputs.Columns, done));
            costs.RowRange(0, done).TransposeTo(rollout.Costs.Block(0, first, costs.Columns, done));
            states.Row(done).CopyTo(states.Row(0));
        }

        if (rollout.Count > 0)
        {
            rollout.NextStates.SetColumn(rollout.Count - 1, states.Row(0));
        }
    }

    /// <summary>Takes one more step after a whole rollout, to give its last state a complete row in a log; null if that blows up.</summary>
    public Transition? Close(Rollout rollout) =>
        !rollout.WasCutShort && Advance(rollout.Count, 1, explore: true, limits: []) == 1
            ? new(states.Row(0).ToArray(), inputs.Row(0).ToArray(), costs.Row(0).ToArray(), states.Row(1).ToArray())
            : null;

    /// <summary>The average stage cost per agent without exploration; infinite if a state passes its limit.</summary>
    /// <remarks>Every measurement of a run meets the same noise, so that their differences come from the gains.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Measure(Gain gain, int steps, ReadOnlySpan<double> limits)
    {
        Start(gain, GaussianSource.Derive(seed, (int)Purpose.Measurement, 0));
        double total = 0;
        for (int first = 0; first < steps; first += Burst)
        {
            int wanted = Math.Min(Burst, steps - first);
            if (Advance(first, wanted, explore: false, limits) < wanted)
            {
                return double.PositiveInfinity;
            }

            for (int step = 0; step < wanted; step++)
            {
                foreach (double cost in costs.Row(step))
                {
                    total += cost;
                }
            }

            states.Row(wanted).CopyTo(states.Row(0));
        }

        return total / steps / network.AgentCount;
    }

    private static bool Exceeds(ReadOnlySpan<double> state, ReadOnlySpan<double> limits)
    {
        bool exceeds = false;
        for (int k = 0; k < limits.Length; k++)
        {
            exceeds |= Math.Abs(state[k]) > limits[k];
        }

        return exceeds;
    }

    private void Start(Gain gain, int episode)
    {
        gain.WriteTo(feedback, network);
        states.Row(0).Clear();
        try
        {
            environment.Reset(episode, states.Row(0));
        }
        catch (Exception exception) when (!cancellation.IsCancellationRequested)
        {
            throw new EnvironmentFailure(exception);
        }

        (ceiling, opening) = (Overflowing, Magnitude(states.Row(0), "state"));
    }

    /// <summary>Takes up to <paramref name="count"/> steps from the state in row 0, and returns how many stayed within bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Advance(int time, int count, bool explore, ReadOnlySpan<double> limits)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int step = 0; step < count; step++)
        {
            Span<double> input = inputs.Row(step),
                state = states.Row(step + 1);
            feedback.Multiply(states.Row(step), input);
            if (explore)
            {
                dither.AddNoise(input, spreads);
            }

            if (!(Vectors.MaxAbs(input) <= Overflowing))
            {
                return step;
            }

            states.Row(step).CopyTo(state);
            try
            {
                environment.Step(input, state, costs.Row(step));
            }
            catch (Exception exception) when (!cancellation.IsCancellationRequested)
            {
                throw new EnvironmentFailure(exception);
            }

            double magnitude = Magnitude(state, "state");
            Magnitude(costs.Row(step), "cost");
            if (magnitude > ceiling || Exceeds(state, limits))
            {
                return step;
            }

            if (time + step < OpeningSteps || opening == 0)
            {
                opening = Math.Max(opening, magnitude);
            }
            else
            {
                ceiling = Math.Min(RunawayGrowth * opening, Overflowing);
            }
        }

        return count;
    }

    private double Magnitude(ReadOnlySpan<double> values, string kind) =>
        Vectors.MaxAbs(values) is var largest && double.IsFinite(largest) ? largest : throw NotFinite(values.ToArray(), kind);

    private EnvironmentFailure NotFinite(double[] values, string kind)
    {
        int index = Array.FindIndex(values, value => !double.IsFinite(value));
        int agent =
            kind == "cost" ? index : Enumerable.Range(0, network.AgentCount).Last(agent => network.StateOffset(agent) <= index);
        return new($"The environment returned {(double.IsNaN(values[index]) ? "NaN" : "infinity")} in agent {agent}'s {kind}.");
    }
}
