using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>Drives an environment under a gain, to collect a rollout or to measure a cost.</summary>
internal sealed class Sampler
{
    private readonly Network network;
    private readonly Preprocessor? preprocessor;
    private readonly Lazy<Stepper> stepping;
    private readonly int seed;

    /// <param name="network">The network.</param>
    /// <param name="environment">The system.</param>
    /// <param name="seed">The run's seed.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <param name="preprocessor">Null when the environment's states and inputs are the learner's own.</param>
    public Sampler(
        Network network,
        IEnvironment environment,
        int seed,
        CancellationToken cancellation,
        Preprocessor? preprocessor = null
    )
    {
        this.network = network.Augmented;
        this.preprocessor = preprocessor;
        this.seed = seed;
        Exploration = new double[network.InputCount];
        stepping = new(() =>
            new(this.network, environment, preprocessor, cancellation)
            {
                Exploration = Exploration,
                Dither = NoiseKind == NoiseKind.Counted ? new CounterNoise(network.InputCount) : new GaussianSource(0),
                Record = Record,
            });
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

    public NoiseKind NoiseKind { get; init; }

    /// <summary>A quicker way through the environment's episodes, if it has one. It cannot record them.</summary>
    public IFastSimulation? Fast { get; init; }

    /// <summary>What the last rollout cost in all, without weights on summed errors.</summary>
    public double LastCost { get; private set; }

    /// <summary>The steps that have been taken to measure gains.</summary>
    public long MeasuredSteps { get; private set; }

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
        int explorationSeed = GaussianSource.Derive(seed, (int)Purpose.Exploration, iteration);
        if (Fast?.TryCollect(new(gain, episode, restarts), explorationSeed, Exploration, limits, rollout) == true)
        {
            LastCost = Fast.TotalCost;
            return;
        }

        CollectByStep(new(gain, episode, restarts), explorationSeed, limits, rollout);
        LastCost = 0;
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            LastCost += Vectors.Sum(rollout.Costs.Row(agent));
        }

        if (network.HasIntegrators)
        {
            rollout.SeparateNextStates();
            preprocessor!.FinishSums(rollout);
        }
    }

    /// <summary>Runs without exploration, in new episodes for as long as the environment ends them.</summary>
    /// <remarks>Every measurement of a run meets the same noise, so that their differences come from the gains.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Measurement Measure(Gain gain, int steps, ReadOnlySpan<double> limits)
    {
        int episode = GaussianSource.Derive(seed, (int)Purpose.Measurement, 0);
        bool stopsEarly = BoundsEpisodes && limits.IsEmpty;
        var blocks = new double[Math.Min(Measurement.BlockCount, steps)];
        if (Fast?.TryMeasure(new(gain, episode, stopsEarly), steps, limits, blocks) == true)
        {
            MeasuredSteps += steps;
            return new(Vectors.Sum(blocks) / steps / network.AgentCount, blocks);
        }

        Array.Clear(blocks);
        var stepper = stepping.Value;
        stepper.Runaway.Start(stepper.Start(gain, episode, isScoring: true), stopsEarly);
        double total = 0;
        int time = 0;
        int later = 0;
        for (int first = 0; first < steps;)
        {
            if (stepper.HasEnded)
            {
                stepper.Runaway.Restart(
                    stepper.Start(gain, GaussianSource.Derive(episode, (int)Purpose.Measurement, ++later), isScoring: true)
                );
                time = 0;
            }

            int wanted = Math.Min(Stepper.Burst, steps - first);
            int done = stepper.Advance(time, wanted, explore: false, limits);
            MeasuredSteps += done;
            if (done < wanted && !stepper.HasEnded)
            {
                return Measurement.BlownUp;
            }

            for (int step = 0; step < done; step++)
            {
                double before = total;
                foreach (double cost in stepper.Costs.Row(step))
                {
                    total += cost;
                }

                blocks[Measurement.BlockOf(first + step, steps)] += total - before + SumCosts(stepper.States.Row(step));
            }

            stepper.States.Row(done).CopyTo(stepper.States.Row(0));
            first += done;
            time += done;
        }

        return new(total / steps / network.AgentCount, blocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CollectByStep(Episode first, int explorationSeed, ReadOnlySpan<double> limits, Rollout rollout)
    {
        var (gain, episode, restarts) = first;
        var stepper = stepping.Value;
        stepper.Dither.Reseed(explorationSeed);
        stepper.Runaway.Start(stepper.Start(gain, episode), restarts);
        rollout.Clear();
        int time = 0;
        int later = 0;
        while (rollout.Count < rollout.Capacity && !rollout.WasCutShort)
        {
            int wanted = Math.Min(Stepper.Burst, rollout.Capacity - rollout.Count);
            int done = stepper.Advance(time, wanted, explore: true, limits);
            rollout.AppendSteps(
                stepper.States.RowRange(0, done + 1),
                stepper.Inputs.RowRange(0, done),
                stepper.Costs.RowRange(0, done),
                time
            );
            stepper.States.Row(done).CopyTo(stepper.States.Row(0));
            time += done;

            if (stepper.HasEnded)
            {
                Record?.Invoke(stepper.LastOfEpisode());
            }

            // An episode that gives no sample at all would be repeated for ever.
            bool hasRunAway = done < wanted && !stepper.HasEnded;
            rollout.WasCutShort = hasRunAway && !(restarts && rollout.Restarts < rollout.Capacity);
            if ((hasRunAway || stepper.HasEnded) && !rollout.WasCutShort && rollout.Count < rollout.Capacity)
            {
                rollout.Restarts += hasRunAway ? 1 : 0;
                rollout.SeparateNextStates();
                stepper.Runaway.Restart(stepper.Start(gain, GaussianSource.Derive(episode, (int)Purpose.Episode, ++later)));
                time = 0;
            }
        }

        if (Record is not null && !rollout.WasCutShort && !stepper.HasEnded)
        {
            stepper.Advance(time, 1, explore: true, limits: []);
        }
    }

    private double SumCosts(ReadOnlySpan<double> state)
    {
        double total = 0;
        for (int agent = 0; agent < network.AgentCount && network.HasIntegrators; agent++)
        {
            total += preprocessor!.SumCost(agent, state);
        }

        return total;
    }
}
