using MalspiGen.Scheduling;

namespace MalspiGen.Models;

/// <summary>J of a whole network of any size: exact where that is cheap, and otherwise probed.</summary>
internal sealed class NetworkCost
{
    // One piece of 128 states takes a millisecond or two, and so does as much again for each hundred agents.
    private const double AffordableWork = 128 * 128 * 128;

    private readonly ClosedPieces pieces;
    private readonly ImpulseProbe? probe;
    private readonly WorkerPool pool;

    public NetworkCost(Network network, WorkerPool pool)
    {
        (pieces, this.pool) = (new ClosedPieces(network), pool);
        probe = pieces.Work > AffordableWork * Math.Max(1, network.AgentCount / 100.0) ? new ImpulseProbe(network) : null;
    }

    /// <summary>Infinite if the gain does not stabilize the model.</summary>
    public double Of(LinearModel model, Gain gain) => probe?.Cost(model, gain) ?? pieces.Cost(model, gain, pool);
}
