using System.Numerics;
using System.Runtime.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Plants;

/// <summary>
/// One tile's part in a simulation. It draws, steps, checks and stores a burst at a time, while that is in the cache.
/// </summary>
internal sealed class TileRun
{
    // A burst is as long as fits this many doubles, within these bounds.
    private const int BurstRoom = 1 << 15;
    private const int ShortestBurst = 8;
    private const int LongestBurst = 32;

    // A cost beyond this may come from inputs that have overflowed.
    private const double HugeCost = 1e100;

    private readonly LanePlant plant;
    private readonly LaneLayout layout;
    private readonly EpisodePlan plan;
    private readonly LaneNoise processNoise;
    private readonly LaneNoise explorationNoise;
    private readonly Matrix gain;
    private readonly double[] limits;
    private readonly double[] levels;

    public TileRun(LanePlant plant, EpisodePlan plan, int window, NoiseKind noise)
    {
        this.plant = plant;
        this.plan = plan;
        layout = plant.Layout;
        processNoise = new(noise, layout.States);
        explorationNoise = new(noise, layout.Inputs);
        gain = Matrix.Pinned(1, plant.GainLength);
        limits = new double[layout.States.Mask.Length];
        levels = new double[layout.Inputs.NoiseKeys.Length];
        Magnitudes = new double[window];
        Totals = new double[window];
    }

    /// <summary>After each step of the last window, the largest of the tile's own states.</summary>
    public double[] Magnitudes { get; }

    /// <summary>For each step of the last window, what the tile's own agents paid.</summary>
    public double[] Totals { get; }

    public bool IsWithinBounds { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunWindow(Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (first, length) = plan.Window.GetOffsetAndLength(plan.Steps);
        if (first == 0)
        {
            StartEpisode();
        }

        int room = Math.Min(BurstRoom / layout.Width, length + ShortestBurst - 1);
        int burst = Math.Clamp(room / ShortestBurst * ShortestBurst, ShortestBurst, LongestBurst);
        var buffers = new Buffers(layout, burst, workspace);
        var state = buffers.Path.Row(0)[..layout.States.Count];
        layout.States.Gather(plan.States, state);
        IsWithinBounds = true;
        for (int done = 0; done < length && IsWithinBounds; done += burst)
        {
            int steps = Math.Min(burst, length - done);
            var path = buffers.Path.RowRange(0, steps + 1);
            var costs = buffers.Costs.RowRange(0, steps);
            Step(first + done, path, buffers, workspace);
            plant.WriteCosts(path, buffers.Zeros, costs);
            for (int step = 0; step < steps; step++)
            {
                Totals[done + step] = Vectors.Dot(costs.Row(step), layout.Costs.Mask);
            }

            IsWithinBounds = Check(path.Block(1, 0, steps, state.Length), Magnitudes.AsSpan(done))
                && Vectors.SumAbs(Totals.AsSpan(done, steps)) <= HugeCost;
            if (plan.Collection is { Rollout: var rollout })
            {
                Store(first + done, path, costs, rollout);
            }

            path.Row(steps)[..state.Length].CopyTo(state);
        }

        int[] owned = layout.States.Owned;
        for (int slot = 0; slot < owned.Length; slot++)
        {
            if (owned[slot] >= 0)
            {
                plan.NextStates[owned[slot]] = state[slot];
            }
        }
    }

    private void StartEpisode()
    {
        plant.PackGain(plan.Episode.Gain, gain.Row(0));
        layout.States.Gather(plan.Limits, limits);
        if (plan.Collection is { } collection)
        {
            layout.Inputs.Gather(collection.Levels, levels);
        }
    }

    private void Step(int time, Matrix path, in Buffers buffers, Workspace workspace)
    {
        int steps = path.Rows - 1;
        var (kept, isDrawn) = plan.KeptNoise;
        var noise = kept.Rows > 0 ? kept.RowRange(time, steps) : buffers.Noise.RowRange(0, steps);
        if (!isDrawn)
        {
            processNoise.Draw(plan.Episode.Seed, plan.NoiseSource, time, plant.Deviations, noise, workspace);
        }

        var exploration = buffers.Zeros;
        if (plan.Collection is { } collection)
        {
            exploration = buffers.Exploration.RowRange(0, steps);
            explorationNoise.Draw(collection.Seed, plan.ExplorationSource, time, levels, exploration, workspace);
        }

        plant.Advance(path, gain, exploration, noise);
    }

    /// <summary>Writes the largest owned state of each row; false if any passed its limit or is no number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Check(Matrix states, Span<double> magnitudes)
    {
        ref double mask = ref layout.States.Mask[0];
        ref double limit = ref limits[0];
        var isWithin = Vector<long>.AllBitsSet;
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        for (int step = 0; step < states.Rows; step++)
        {
            ref double row = ref states[step, 0];
            var largest = Vector<double>.Zero;
            for (nuint slot = 0; slot < (nuint)states.Columns; slot += (nuint)Vector<double>.Count)
            {
                var size = Vector.Abs(Vector.LoadUnsafe(ref row, slot)) * Vector.LoadUnsafe(ref mask, slot);
                isWithin &= Vector.LessThanOrEqual(size, Vector.LoadUnsafe(ref limit, slot));
                largest = Vector.MaxNative(largest, size);
            }

            largest.CopyTo(lanes);
            double magnitude = 0;
            foreach (double lane in lanes)
            {
                magnitude = double.MaxNative(magnitude, lane);
            }

            magnitudes[step] = magnitude;
        }

        return isWithin == Vector<long>.AllBitsSet;
    }

    private void Store(int time, Matrix path, Matrix costs, Rollout rollout)
    {
        int states = time + costs.Rows == plan.Steps ? path.Rows : costs.Rows;
        layout.States.Store(path.Block(0, 0, states, layout.States.Count), rollout.States, time);
        layout.Inputs.Store(path.Block(0, layout.States.Count, costs.Rows, layout.Inputs.Count), rollout.Inputs, time);
        layout.Costs.Store(costs, rollout.Costs, time);
    }

    /// <summary>A row for each step of a burst, in the caller's workspace scope. Spare lanes must hold no stale NaN.</summary>
    private readonly struct Buffers(LaneLayout layout, int burst, Workspace workspace)
    {
        public Matrix Path { get; } = workspace.TakeZeros(burst + 1, layout.Width);

        public Matrix Noise { get; } = workspace.TakeZeros(burst, layout.States.Count);

        public Matrix Exploration { get; } = workspace.TakeZeros(burst, layout.Inputs.Count);

        public Matrix Costs { get; } = workspace.TakeZeros(burst, layout.Costs.Count);

        /// <summary>One row, repeated.</summary>
        public Matrix Zeros { get; } = workspace.TakeZeros(1, layout.Width).Reshaped(0, burst, layout.Width, stride: 0);
    }
}
