using System.Runtime.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Plants;

/// <summary>Simulates whole episodes on generated kernels, a burst of steps at a time.</summary>
/// <remarks>
/// It is a pipeline: while one burst is stepped, the noise of the next is drawn, and the one before is costed, checked and stored.
/// On a large network those jobs run on different threads. Even and odd bursts have their own buffers.
/// </remarks>
internal sealed class LaneSimulation : IFastSimulation
{
    private const int Jobs = 4;

    // A burst is as long as fits this many doubles, within these bounds.
    private const int BurstRoom = 1 << 17;
    private const int ShortestBurst = 8;
    private const int LongestBurst = 32;

    // Below this many slots, handing jobs to other threads takes longer than they do.
    private const int FewestShared = 256;

    // Every measurement of a run meets the same noise, which is kept if it is at most this many doubles.
    private const long MostKept = 1 << 24;

    private readonly LanePlant plant;
    private readonly LaneLayout layout;
    private readonly InitialState start;
    private readonly WorkerPool pool;
    private readonly LaneNoise processNoise;
    private readonly LaneNoise explorationNoise;
    private readonly RunawayDetector runaway = new();
    private readonly int burst;
    private readonly Matrix[] paths;
    private readonly Matrix[] noises;
    private readonly Matrix[] explorations;
    private readonly Matrix gain;
    private readonly Matrix zeros;
    private readonly double[] limits;
    private readonly Action<int, Workspace> doJob;
    private readonly Action<int, Workspace> doAllJobs;
    private (int Seed, Matrix Noise) kept;
    private Order order;
    private int stage;
    private bool hasFailed;

    public LaneSimulation(LanePlant plant, InitialState start, WorkerPool pool)
    {
        this.plant = plant;
        this.start = start;
        this.pool = pool;
        layout = plant.Layout;
        processNoise = new(layout.StateSlots);
        explorationNoise = new(layout.InputSlots);
        burst = Math.Clamp(BurstRoom / layout.Width / ShortestBurst * ShortestBurst, ShortestBurst, LongestBurst);

        // An operand may be loaded from the last slot, with a whole vector.
        paths = [Matrix.Pinned(burst + 1, layout.Width + layout.Lanes), Matrix.Pinned(burst + 1, layout.Width + layout.Lanes)];
        noises = [Matrix.Pinned(burst, layout.StateWidth), Matrix.Pinned(burst, layout.StateWidth)];
        explorations = [Matrix.Pinned(burst, layout.InputWidth), Matrix.Pinned(burst, layout.InputWidth)];
        gain = Matrix.Pinned(1, plant.GainLength);
        zeros = Matrix.Pinned(1, layout.Width).Reshaped(0, burst, layout.Width, stride: 0);
        limits = new double[layout.StateWidth + layout.InputWidth];
        doJob = DoJob;
        doAllJobs = (_, workspace) =>
        {
            for (int job = 0; job < Jobs; job++)
            {
                DoJob(job, workspace);
            }
        };
    }

    public bool TryCollect(Episode episode, int explorationSeed, double[] exploration, ReadOnlySpan<double> limits, Rollout rollout)
    {
        explorationNoise.Source.Reseed(explorationSeed);
        rollout.StartTrajectory();
        order = new() { Steps = rollout.Capacity, Exploration = exploration, Rollout = rollout, DrawsNoise = true };
        return TryRun(episode, limits);
    }

    public bool TryMeasure(Episode episode, int steps, ReadOnlySpan<double> limits, double[] blocks)
    {
        bool isKept = kept.Seed == episode.Seed && kept.Noise.Rows == steps;
        var noise = isKept ? kept.Noise : (long)steps * layout.StateWidth <= MostKept ? Matrix.Pinned(steps, layout.StateWidth) : default;
        order = new() { Steps = steps, Blocks = blocks, Noise = noise, DrawsNoise = !isKept };
        bool isDone = TryRun(episode, limits);
        kept = isDone ? (episode.Seed, noise) : kept;
        return isDone;
    }

    private bool TryRun(Episode episode, ReadOnlySpan<double> stateLimits)
    {
        Array.Fill(limits, RunawayDetector.Overflowing);
        for (int state = 0; state < stateLimits.Length; state++)
        {
            limits[layout.StateSlots[state]] = Math.Min(stateLimits[state], RunawayDetector.Overflowing);
        }

        plant.PackGain(episode.Gain, gain.Row(0));
        runaway.Start(Reset(episode.Seed), episode.StopsEarly);
        hasFailed = false;
        bool isShared = layout.Width >= FewestShared;
        for (stage = -1; !hasFailed && (long)(stage - 1) * burst < order.Steps; stage++)
        {
            pool.For(isShared ? Jobs : 1, isShared ? doJob : doAllJobs);
        }

        // An episode that overflowed can leave NaN in the spare lanes.
        if (hasFailed)
        {
            Array.ForEach(paths, static path => path.Clear());
        }

        return !hasFailed;
    }

    /// <summary>Draws the initial state, and returns its largest entry.</summary>
    private double Reset(int seed)
    {
        using var scope = pool.Workspace.Scope();
        var state = pool.Workspace.Take(layout.StateSlots.Length);
        processNoise.Source.Reseed(seed);
        start.Draw(processNoise.Source, state);
        for (int k = 0; k < state.Length; k++)
        {
            paths[0][0, layout.StateSlots[k]] = state[k];
        }

        return Vectors.MaxAbs(state);
    }

    /// <summary>The steps of a burst; 0 before the first and after the last.</summary>
    private int LengthOf(int index) => index < 0 ? 0 : (int)Math.Clamp(order.Steps - ((long)index * burst), 0, burst);

    private Matrix NoiseOf(int index) =>
        order.Noise.Rows > 0 ? order.Noise.RowRange(index * burst, LengthOf(index)) : noises[index % 2].RowRange(0, LengthOf(index));

    private void DoJob(int job, Workspace workspace)
    {
        int next = stage + 1;
        switch (job)
        {
            case 0 when LengthOf(stage) > 0:
                Step(stage);
                break;
            case 1 when LengthOf(next) > 0 && order.DrawsNoise:
                processNoise.Draw(NoiseOf(next), plant.Deviations, workspace);
                break;
            case 2 when LengthOf(stage - 1) > 0:
                hasFailed = !TryFinish(stage - 1, workspace);
                break;
            case 3 when LengthOf(next) > 0 && order.Exploration is { } levels:
                explorationNoise.Draw(explorations[next % 2].RowRange(0, LengthOf(next)), levels, workspace);
                break;
        }
    }

    private void Step(int index)
    {
        var path = paths[index % 2];
        if (index > 0)
        {
            paths[1 - (index % 2)].Row(burst)[..layout.StateWidth].CopyTo(path.Row(0));
        }

        var exploration = order.Exploration is null ? zeros : explorations[index % 2];
        plant.Advance(path.RowRange(0, LengthOf(index) + 1), gain, exploration, NoiseOf(index));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFinish(int index, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int first = index * burst;
        int steps = LengthOf(index);
        var path = paths[index % 2].RowRange(0, steps + 1);
        var inputs = path.Block(0, layout.StateWidth, steps, layout.InputWidth);
        var costs = workspace.Take(steps, layout.CostWidth);
        if (!StaysWithinBounds(first, path.Block(1, 0, steps, layout.StateWidth), inputs, workspace))
        {
            return false;
        }

        plant.WriteCosts(path, zeros, costs);
        if (order.Rollout is { } rollout)
        {
            int stored = first + steps == order.Steps ? steps + 1 : steps;
            Store(path.Block(0, 0, stored, layout.StateWidth), rollout.States, first, layout.StateOfSlot);
            Store(inputs, rollout.Inputs, first, layout.InputOfSlot);
            Store(costs, rollout.Costs, first, layout.AgentOfSlot);
            return double.IsFinite(costs.MaxAbs());
        }

        double[] blocks = order.Blocks!;
        for (int step = 0; step < steps; step++)
        {
            blocks[Measurement.BlockOf(first + step, order.Steps)] += Vectors.Sum(costs.Row(step));
        }

        return double.IsFinite(Vectors.Sum(blocks));
    }

    private static void Store(Matrix bySlot, Matrix bySignal, int first, int[] signalOfSlot) =>
        Transposition.Write(bySlot, bySignal.Block(0, first, bySignal.Rows, bySlot.Rows), signalOfSlot);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool StaysWithinBounds(int time, Matrix states, Matrix inputs, Workspace workspace)
    {
        var peaks = workspace.Take(limits.Length);
        Vectors.MaxAbsOfColumns(inputs, peaks[states.Columns..]);
        Vectors.MaxAbsOfColumns(states, peaks[..states.Columns]);
        bool isWithin = true;
        for (int slot = 0; slot < peaks.Length; slot++)
        {
            isWithin &= peaks[slot] <= limits[slot];
        }

        if (!isWithin || runaway.TryPass(time, states.Rows, Vectors.MaxAbs(peaks[..states.Columns])))
        {
            return isWithin;
        }

        for (int step = 0; step < states.Rows; step++)
        {
            if (runaway.HasRunAway(time + step, Vectors.MaxAbs(states.Row(step))))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>What is being simulated: a rollout with its exploration, or a measurement into blocks.</summary>
    private readonly record struct Order
    {
        public int Steps { get; init; }

        public double[]? Exploration { get; init; }

        public Rollout? Rollout { get; init; }

        public double[]? Blocks { get; init; }

        /// <summary>Room for the process noise of the whole episode, or an empty matrix.</summary>
        public Matrix Noise { get; init; }

        public bool DrawsNoise { get; init; }
    }
}
