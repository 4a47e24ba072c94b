using MalspiGen.CompilerServices;
using MalspiGen.Scheduling;

namespace MalspiGen.Models;

/// <summary>J of a whole network of any size, and its gradient: exact where that is cheap, and otherwise probed.</summary>
internal sealed class NetworkCost
{
    // One piece of 128 states takes a millisecond or two, and so does as much again for each hundred agents.
    private const double AffordableWork = 128 * 128 * 128;

    // Few agents with many states each are coupled too densely for probing to gain anything.
    private const int FewAgents = 100;

    /// <summary>The most states for which solving the whole network many times over is affordable.</summary>
    public const int MostDenseStates = 320;

    // A probe's time grows with the steps that a response lasts, and a solve's only with their logarithm.
    private const int LongResponse = 2000;

    private readonly SubsystemCost pieces;
    private readonly ImpulseProbe? probe;
    private readonly bool canSolve;
    private readonly WorkerPool pool;

    public NetworkCost(Network network, WorkerPool pool, KernelTables? kernels = null)
    {
        this.pool = pool;
        pieces = new(network, kernels);
        bool isAffordable =
            pieces.Work <= AffordableWork * Math.Max(1, network.AgentCount / 100.0)
            || (network.AgentCount <= FewAgents && network.StateCount <= MostDenseStates);
        canSolve = network.StateCount <= MostDenseStates;
        probe = isAffordable ? null : new(network, kernels ?? KernelTables.None);
    }

    /// <summary>Never probes.</summary>
    public NetworkCost(SubsystemCost pieces, WorkerPool pool)
    {
        this.pool = pool;
        this.pieces = pieces;
    }

    public WorkerPool Pool => pool;

    /// <summary>Null once it has met a slow loop on a network that can be solved, as when that is sampled fast.</summary>
    private ImpulseProbe? Probe => canSolve && probe?.LongestResponse > LongResponse ? null : probe;

    /// <summary>J; infinite if the gain does not stabilize the model, and perhaps also if J is above the bound.</summary>
    public double Of(LinearModel model, Gain gain, double bound = double.PositiveInfinity) =>
        Probe?.Cost(model, gain, bound, pool) ?? pieces.Cost(model, gain, pool);

    /// <summary>Writes J and its derivatives; false if the gain does not stabilize the model.</summary>
    public bool TryDifferentiate(LinearModel model, Gain gain, CostGradient result)
    {
        if (Probe is not { } probe)
        {
            return pieces.TryDifferentiate(model, gain, result, pool);
        }

        bool isStable = probe.TryDifferentiate(model, gain, double.PositiveInfinity, result, pool);
        if (isStable)
        {
            probe.WriteCurvatures(result, pool);
        }

        return isStable;
    }

    /// <summary>
    /// The same for a trial step from a known point; false if it costs more. A probe keeps that point's curvatures.
    /// </summary>
    public bool TryDifferentiateNear(CostGradient known, LinearModel model, Gain gain, CostGradient result)
    {
        if (Probe is not { } probe)
        {
            return pieces.TryDifferentiate(model, gain, result, pool) && result.Cost < known.Cost;
        }

        known.AllCurvatures.CopyTo(result.AllCurvatures);
        return probe.TryDifferentiate(model, gain, known.Cost, result, pool) && result.Cost < known.Cost;
    }
}
