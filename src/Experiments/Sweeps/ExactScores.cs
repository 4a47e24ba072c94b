using MalspiGen.Analysis;
using MalspiGen.CompilerServices;
using MalspiGen.Extending;
using MalspiGen.Models;
using MalspiGen.Scheduling;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>A plant's exact figures, each left out when it would take longer than the learning that it scores.</summary>
internal sealed class ExactScores(Plant plant, KernelTables kernels)
{
    // In the units of SubsystemCost.Work: one piece of 310, 200 and 160 states.
    private const double CostWork = 3e7;
    private const double OptimumWork = 8e6;
    private const double RiccatiStates = 160;

    private readonly SubsystemCost pieces = new(plant.Model.Network, kernels);

    /// <summary>Infinite for an unstable gain. Several threads may ask at once.</summary>
    public double[]? Costs(IReadOnlyList<Gain> gains, WorkerPool pool)
    {
        if (pieces.Work > CostWork)
        {
            return null;
        }

        var own = new SubsystemCost(pieces);
        var costs = new double[gains.Count];
        for (int step = 0; step < costs.Length; step++)
        {
            bool isSame = step > 0 && gains[step].HasSameValues(gains[step - 1]);
            costs[step] = isSame
                ? costs[step - 1]
                : own.Cost(plant.Model.WithoutUnusedIntegrators(gains[step]), gains[step], pool);
        }

        return costs;
    }

    /// <summary>How far an iteration's estimates lie from the true values.</summary>
    public TraceAccuracy? Accuracy(IterationTrace trace, WorkerPool pool) =>
        pieces.Work > CostWork ? null : TraceAccuracy.Of(trace, plant, new(new SubsystemCost(pieces), pool));

    /// <summary>
    /// The costs of a structured optimum and of the unconstrained one. Without a stabilizing gain to descend from there are none.
    /// </summary>
    public (double? Structured, double? Riccati) Optima(Gain initial, WorkerPool pool)
    {
        if (
            pieces.Work > OptimumWork
            || ExactAnalysis.FindStart(plant, initial, new(plant.Model.Network, pool, kernels)) is not { } start
        )
        {
            return (null, null);
        }

        double structured = ExactAnalysis.Descend(plant.Model.WithoutUnusedIntegrators(start), start.Clone(), new(pieces, pool));
        bool isSmall = plant.Model.Network.StateCount <= RiccatiStates;
        return (structured, isSmall ? Results.Summary.Finite(ExactAnalysis.RiccatiCost(plant, start)) : null);
    }
}
