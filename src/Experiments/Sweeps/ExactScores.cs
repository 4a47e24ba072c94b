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

    private readonly ClosedPieces pieces = new(plant.Model.Network);

    /// <summary>Infinite for an unstable gain.</summary>
    public double[]? Costs(IEnumerable<Gain> gains, LearningSettings settings, CancellationToken cancellation)
    {
        // Starting threads costs more than a small network's sums.
        double work = pieces.Work;
        using var pool = new WorkerPool(work > 1e5 ? settings.EffectiveThreads : 1, cancellation);
        return work <= CostWork ? [.. gains.Select(gain => pieces.Cost(plant.Model.WithoutIdleSums(gain), gain, pool))] : null;
    }

    /// <summary>
    /// The costs of a structured optimum and of the unconstrained one. Without a stabilizing gain to descend from there are none.
    /// </summary>
    public (double? Structured, double? Riccati) Optima(Gain initial)
    {
        if (pieces.Work > OptimumWork || ExactAnalysis.FindStart(plant, initial) is not { } start)
        {
            return (null, null);
        }

        double structured = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant, start));
        bool isSmall = plant.Model.Network.StateCount <= RiccatiStates;
        return (structured, isSmall ? Results.Summary.Finite(ExactAnalysis.RiccatiCost(plant, start)) : null);
    }
}
