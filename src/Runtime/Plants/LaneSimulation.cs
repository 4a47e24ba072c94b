using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Plants;

/// <summary>Simulates whole episodes on generated kernels, a window of steps at a time, with the tiles side by side.</summary>
internal sealed class LaneSimulation : IFastSimulation
{
    // Every measurement of a run meets the same noise. Sequential noise is slow to draw, so it is kept, up to this many doubles.
    private const long MostKept = 1 << 21;

    private readonly TiledPlant plant;
    private readonly InitialState start;
    private readonly WorkerPool pool;
    private readonly TileRun[] tiles;
    private readonly RunawayDetector runaway = new();
    private readonly EpisodePlan plan;
    private readonly Action<int, Workspace> runTile;
    private (int Seed, Matrix Noise) kept;

    public LaneSimulation(TiledPlant plant, InitialState start, WorkerPool pool)
    {
        this.plant = plant;
        this.start = start;
        this.pool = pool;
        plan = new(plant.Network.StateCount);
        tiles = [.. plant.Tiles.Select(tile => new TileRun(tile, plan, plant.Window, plant.Noise))];
        runTile = (tile, workspace) => tiles[tile].RunWindow(workspace);
    }

    public double TotalCost { get; private set; }

    public bool TryCollect(
        Episode episode,
        int explorationSeed,
        double[] exploration,
        ReadOnlySpan<double> limits,
        Rollout rollout
    )
    {
        rollout.StartTrajectory();
        plan.ExplorationSource.Reseed(explorationSeed);
        plan.Collection = (rollout, explorationSeed, exploration);
        plan.KeptNoise = default;
        return TryRun(episode, rollout.Capacity, limits, blocks: null);
    }

    public bool TryMeasure(Episode episode, int steps, ReadOnlySpan<double> limits, double[] blocks)
    {
        int width = plant.Tiles[0].Layout.States.Count;
        bool isDrawn = kept.Seed == episode.Seed && kept.Noise.Rows == steps;
        bool mayKeep = plant.Noise == NoiseKind.Sequential && (long)steps * width <= MostKept;
        plan.Collection = null;
        plan.KeptNoise = isDrawn ? (kept.Noise, true) : (mayKeep ? Matrix.Pinned(steps, width) : default, false);
        bool isDone = TryRun(episode, steps, limits, blocks);
        kept = isDone ? (episode.Seed, plan.KeptNoise.Rows) : kept;
        return isDone;
    }

    private bool TryRun(Episode episode, int steps, ReadOnlySpan<double> limits, double[]? blocks)
    {
        plan.Episode = episode;
        plan.Steps = steps;
        TotalCost = 0;
        Array.Fill(plan.Limits, RunawayDetector.Overflowing);
        limits.CopyTo(plan.Limits);
        plan.NoiseSource.Reseed(episode.Seed);
        start.Draw(plan.NoiseSource, plan.States);
        runaway.Start(Vectors.MaxAbs(plan.States), episode.StopsEarly);
        for (long first = 0; first < steps; first += plant.Window)
        {
            plan.Window = (int)first..(int)Math.Min(first + plant.Window, steps);
            pool.For(tiles.Length, runTile);
            plan.Exchange();
            if (!TryFinishWindow(blocks))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Joins the tiles' magnitudes and costs, in one fixed order.</summary>
    private bool TryFinishWindow(double[]? blocks)
    {
        var (first, length) = plan.Window.GetOffsetAndLength(plan.Steps);
        double[] magnitudes = tiles[0].Magnitudes;
        double[] totals = tiles[0].Totals;
        foreach (var tile in tiles.AsSpan(1))
        {
            for (int step = 0; step < length; step++)
            {
                magnitudes[step] = Math.Max(magnitudes[step], tile.Magnitudes[step]);
                totals[step] += tile.Totals[step];
            }
        }

        TotalCost += Vectors.Sum(totals.AsSpan(0, length));
        bool isWithin = Array.TrueForAll(tiles, static tile => tile.IsWithinBounds);
        for (int step = 0; isWithin && step < length; step++)
        {
            isWithin = !runaway.HasRunAway(first + step, magnitudes[step]);
            blocks?[Measurement.BlockOf(first + step, plan.Steps)] += totals[step];
        }

        return isWithin;
    }
}
