using MalspiGen.Models;
using MalspiGen.Scheduling;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>A plant's exact figures, each left out when it would take longer than the learning that it scores.</summary>
internal sealed class ExactScores(Plant plant)
{
    // In the units of ClosedPieces.Work: one piece of 310, 200 and 160 states.
    private const double CostWork = 3e7,
        OptimumWork = 8e6,
        RiccatiStates = 160;

    private readonly ClosedPieces pieces = new(plant.Network);

    /// <summary>Infinite for an unstable gain.</summary>
    public double[]? Costs(IEnumerable<Gain> gains, LearningSettings settings, CancellationToken cancellation)
    {
        // Starting threads costs more than a small network's sums.
        double work = pieces.Work;
        using var pool = new WorkerPool(work > 1e5 ? settings.EffectiveThreads : 1, cancellation);
        return work <= CostWork ? [.. gains.Select(gain => pieces.Cost(plant.Model, gain, pool))] : null;
    }

    public double? Structured(Gain start) =>
        pieces.Work <= OptimumWork ? ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant, start)) : null;

    public double? Riccati(Gain start) =>
        plant.Network.StateCount <= RiccatiStates ? Results.Summary.Finite(ExactAnalysis.RiccatiCost(plant, start)) : null;
}
