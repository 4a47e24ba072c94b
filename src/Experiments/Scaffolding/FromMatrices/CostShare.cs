using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>One agent's share of a whole cost.</summary>
/// <param name="Set">The agents that it is over, in ascending order.</param>
/// <param name="Form">A positive semi-definite form over each of those agents' states and inputs in turn.</param>
internal sealed record CostShare(int[] Set, Matrix Form)
{
    /// <summary>What is left of an entry is rounding if it is under this share of the diagonal.</summary>
    public const double Rounding = 1e-12;

    /// <summary>Shares that sum to the cost, by whichever method needs the fewer cost edges.</summary>
    public static CostShare[] Split(Matrix cost, Partition signals, CancellationToken cancellation)
    {
        var byPairs = new PairwiseSplit(cost, signals).TrySplit();
        int bound = byPairs?.Sum(share => share.Set.Length - 1) ?? int.MaxValue;
        return new EliminationSplit(cost, signals).TrySplit(bound, cancellation)
            ?? byPairs
            ?? throw new InvalidInputException(
                $"The cost joins so many agents that their shares pass the limit of {EliminationSplit.MostEntries} entries. Use "
                    + "fewer, larger agents, or set the negligible entries of Q, R and N to 0."
            );
    }

    /// <summary>The other agents that the cost joins to an agent.</summary>
    public static int[] Neighbours(Matrix cost, Partition signals, int agent) =>
        [.. Enumerable.Range(0, signals.Agents).Where(other => other != agent && !cost.IsZeroAt(signals[agent], signals[other]))];
}
