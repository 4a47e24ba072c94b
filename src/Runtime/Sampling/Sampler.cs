using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>Drives an environment under a gain, to collect a rollout or to measure a cost.</summary>
internal sealed class Sampler
{
    // Samples are kept by time for a cache line's worth of steps, then turned into the rollout's rows.
    private const int Burst = 8;

    private readonly Network network;
    private readonly IEnvironment environment;
    private readonly ConditionedEnvironment? conditioned;
    private readonly int seed;
    private readonly CancellationToken cancellation;
    private readonly SparseRows feedback;
    private readonly GaussianSource dither = new(0);
    private readonly RunawayDetector runaway = new();
    private readonly Matrix states,
        inputs,
        costs;
    private long episodes;
    private bool hasEnded;

    /// <param name="network">The network.</param>
    /// <param name="environment">The system.</param>
    /// <param name="seed">The run's seed.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <param name="conditioner">Null when the environment's states and inputs are the learner's own.</param>
    public Sampler(
        Network network,
        IEnvironment environment,
        int seed,
        CancellationToken cancellation,
        Conditioner? conditioner = null
    )
    {
        this.network = network = network.Augmented;
        this.environment = environment;
        this.seed = seed;
        this.cancellation = cancellation;
        conditioned = conditioner is null ? null : new(network, environment, conditioner);
        feedback = new(network.StateCount);
        states = new(Burst + 1, network.StateCount);
        inputs = new(Burst, network.InputCount);
        costs = new(Burst, network.AgentCount);
        Exploration = new double[network.InputCount];
    }

    private enum Purpose
    {
        Episode,
        Exploration,
        Measurement,
    }

    /// <summary>The standard deviation of the noise added to each input while collecting.</summary>
    public double[] Exploration { get; }

    /// <summary>
    /// Whether, with no limits given, an episode ends as soon as it grows exponentially, and collection goes on in a new one.
    /// </summary>
    public bool BoundsEpisodes { get; set; }

    /// <summary>What the last rollout cost in all, without weights on summed errors.</summary>
    public double LastCost { get; private set; }

    /// <summary>
    /// Sees each step that is collected, in the user's units and without its next state. One more step ends each rollout.
    /// </summary>
    public Action<Transition>? Record { get; init; }

    /// <summary>Fills the rollout with the same noise on every input.</summary>
    public void Collect(Gain gain, double exploration, int iteration, ReadOnlySpan<double> limits, Rollout rollout)
    {
        Array.Fill(Exploration, exploration);
        Collect(gain, iteration, limits, rollout);
    }

    /// <summary>Fills the rollout, unless a state passes its limit first.</summary>
    /// <exception cref="EnvironmentFailure">The environment threw, or returned a number that is not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect(Gain gain, int iteration, ReadOnlySpan<double> limits, Rollout rollout)
    {
        bool restarts = BoundsEpisodes && limits.IsEmpty;
        int episode = GaussianSource.Derive(seed, (int)Purpose.Episode, iteration);
        dither.Reseed(GaussianSource.Derive(seed, (int)Purpose.Exploration, iteration));
        runaway.Start(Start(gain, episode), restarts);
        episodes++;
        rollout.Clear();
        int time = 0;
        int later = 0;
        while (rollout.Count < rollout.Capacity && !rollout.WasCutShort)
        {
            int wanted = Math.Min(Burst, rollout.Capacity - rollout.Count);
            int done = Advance(time, wanted, explore: true, limits);
            rollout.AppendSteps(states.RowRange(0, done + 1), inputs.RowRange(0, done), costs.RowRange(0, done), time);
            states.Row(done).CopyTo(states.Row(0));
            time += done;

            if (hasEnded)
            {
                Record?.Invoke(LastOfEpisode());
            }

            // An episode that gives no sample at all would be repeated for ever.
            bool hasRunAway = done < wanted && !hasEnded;
            rollout.WasCutShort = hasRunAway && !(restarts && rollout.Restarts < rollout.Capacity);
            if ((hasRunAway || hasEnded) && !rollout.WasCutShort && rollout.Count < rollout.Capacity)
            {
                rollout.Restarts += hasRunAway ? 1 : 0;
                rollout.SeparateNextStates();
                runaway.Restart(Start(gain, GaussianSource.Derive(episode, (int)Purpose.Episode, ++later)));
                episodes++;
                time = 0;
            }
        }

        LastCost = 0;
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            LastCost += Vectors.Sum(rollout.Costs.Row(agent));
        }

        if (network.HasIntegrators)
        {
            rollout.SeparateNextStates();
            conditioned!.Conditioner.FinishSums(rollout);
        }

        if (Record is not null && !rollout.WasCutShort && !hasEnded)
        {
            Advance(time, 1, explore: true, limits: []);
        }
    }

    /// <summary>Runs without exploration, in new episodes for as long as the environment ends them.</summary>
    /// <remarks>Every measurement of a run meets the same noise, so that their differences come from the gains.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Measurement Measure(Gain gain, int steps, ReadOnlySpan<double> limits)
    {
        int episode = GaussianSource.Derive(seed, (int)Purpose.Measurement, 0);
        runaway.Start(Start(gain, episode, isScoring: true), BoundsEpisodes && limits.IsEmpty);
        var blocks = new double[Math.Min(Measurement.BlockCount, steps)];
        double total = 0;
        int time = 0;
        int later = 0;
        for (int first = 0; first < steps;)
        {
            if (hasEnded)
            {
                runaway.Restart(Start(gain, GaussianSource.Derive(episode, (int)Purpose.Measurement, ++later), isScoring: true));
                time = 0;
            }

            int wanted = Math.Min(Burst, steps - first);
            int done = Advance(time, wanted, explore: false, limits);
            if (done < wanted && !hasEnded)
            {
                return Measurement.BlownUp;
            }

            for (int step = 0; step < done; step++)
            {
                double before = total;
                foreach (double cost in costs.Row(step))
                {
                    total += cost;
                }

                blocks[(long)(first + step) * blocks.Length / steps] += total - before + SumCosts(states.Row(step));
            }

            states.Row(done).CopyTo(states.Row(0));
            first += done;
            time += done;
        }

        return new(total / steps / network.AgentCount, blocks);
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

    private double SumCosts(ReadOnlySpan<double> state)
    {
        double total = 0;
        for (int agent = 0; agent < network.AgentCount && network.HasIntegrators; agent++)
        {
            total += conditioned!.Conditioner.SumCost(agent, state);
        }

        return total;
    }

    /// <summary>Starts an episode in row 0, and returns the initial state's largest entry.</summary>
    private double Start(Gain gain, int episode, bool isScoring = false)
    {
        (environment as IScoredEnvironment)?.IsScoring = isScoring;
        gain.WriteTo(feedback, network);
        states.Row(0).Clear();
        hasEnded = false;
        try
        {
            if (conditioned is null)
            {
                environment.Reset(episode, states.Row(0));
            }
            else
            {
                conditioned.Reset(gain, episode, states.Row(0));
            }
        }
        catch (Exception exception) when (exception is not EnvironmentFailure && !cancellation.IsCancellationRequested)
        {
            throw new EnvironmentFailure(exception);
        }

        return Magnitude(states.Row(0), "state");
    }

    /// <summary>
    /// Takes up to <paramref name="count"/> steps from the state in row 0, and returns how many stayed within bounds. It
    /// also stops after a step that ends the episode.
    /// </summary>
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
                dither.AddNoise(input, Exploration);
            }

            if (!(Vectors.MaxAbs(input) <= RunawayDetector.Overflowing))
            {
                return step;
            }

            states.Row(step).CopyTo(state);
            bool isLast = Step(input, state, costs.Row(step));
            double magnitude = Magnitude(state, "state");
            Magnitude(costs.Row(step), "cost");
            if (Exceeds(state, limits) || runaway.HasRunAway(time + step, magnitude))
            {
                return step;
            }

            if (explore && Record is not null)
            {
                Record(Recorded(step));
            }

            if (isLast)
            {
                hasEnded = true;
                return step + 1;
            }
        }

        return count;
    }

    /// <summary>Returns whether the step ended its episode.</summary>
    private bool Step(Span<double> input, Span<double> state, Span<double> paid)
    {
        try
        {
            if (conditioned is null)
            {
                environment.Apply(input, state, paid);
            }
            else
            {
                conditioned.Step(input, state, paid);
            }

            return environment.HasEpisodeEnded;
        }
        catch (Exception exception) when (exception is not EnvironmentFailure && !cancellation.IsCancellationRequested)
        {
            throw new EnvironmentFailure(exception);
        }
    }

    private Transition Recorded(int step)
    {
        double[] readings = conditioned?.LastReadings ?? states.Row(step).ToArray();
        double[] commands = conditioned?.LastCommands ?? inputs.Row(step).ToArray();
        return new(readings, commands, costs.Row(step).ToArray(), default) { Episode = episodes - 1 };
    }

    /// <summary>No step can follow an episode's last state, so its row has no inputs and no costs.</summary>
    private Transition LastOfEpisode()
    {
        double[] readings = conditioned?.Readings.ToArray() ?? states.Row(0).ToArray();
        return new(readings, Missing(network.InputCount), Missing(network.AgentCount), default) { Episode = episodes - 1 };

        static double[] Missing(int count) => [.. Enumerable.Repeat(double.NaN, count)];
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
