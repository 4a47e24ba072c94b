using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>
/// Splits any positive semi-definite cost by Cholesky's method: an agent's share is its own columns of the factor.
/// </summary>
/// <remarks>
/// Agents are eliminated by minimum degree, which adds no edge on a tree and few elsewhere. Columns that fit in an earlier
/// agent's set join its share, so a group that is joined all round is in one set only.
/// </remarks>
internal sealed class EliminationSplit(Matrix cost, Partition signals)
{
    /// <summary>The entries of all the shares together.</summary>
    public const long MostEntries = 20_000_000;

    private readonly Matrix schurComplement = cost.Clone();

    /// <summary>Null unless it needs fewer edges than the bound, and keeps within the limit.</summary>
    public CostShare[]? TrySplit(int bound, CancellationToken cancellation)
    {
        var agents = Enumerable.Range(0, signals.Agents);
        var neighbours = agents.ToDictionary(agent => agent, agent => CostShare.Neighbours(cost, signals, agent).ToHashSet());
        var shares = new CostShare[signals.Agents];
        List<CostShare>[] holders = [.. agents.Select(_ => new List<CostShare>())];
        long entries = 0;
        while (neighbours.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            int agent = neighbours.MinBy(pair => (pair.Value.Count, -pair.Key)).Key;
            neighbours.Remove(agent, out var joined);
            foreach (int other in joined!)
            {
                neighbours[other].Remove(agent);
            }

            int[] others = [.. joined.Where(other => !schurComplement.IsZeroAt(signals[agent], signals[other]))];
            var host = others is []
                ? null
                : holders[agent].Find(share => others.All(other => Array.BinarySearch(share.Set, other) >= 0));
            int[] set = host is null ? [.. others.Append(agent).Order()] : [agent];
            int size = signals.Of(set).Length;
            entries += (long)size * size;
            bound -= set.Length - 1;
            if (bound <= 0 || entries > MostEntries)
            {
                return null;
            }

            shares[agent] = new(set, new(size, size));
            Eliminate(signals[agent], host ?? shares[agent]);
            foreach (int member in set.Where(member => member != agent))
            {
                holders[member].Add(shares[agent]);
                neighbours[member].UnionWith(others.Where(other => other != member));
            }
        }

        return shares;
    }

    /// <summary>
    /// Moves a term of rank one from the Schur complement to a share for each of an agent's signals, the largest pivot first.
    /// </summary>
    private void Eliminate(int[] own, CostShare share)
    {
        int[] over = signals.Of(share.Set);
        var pivots = own.Where(signal => cost[signal, signal] > 0).ToList();
        while (pivots.Count > 0)
        {
            int pivot = pivots.MaxBy(signal => schurComplement[signal, signal] / cost[signal, signal]);
            pivots.Remove(pivot);
            double diagonal = schurComplement[pivot, pivot];
            if (diagonal <= CostShare.Rounding * cost[pivot, pivot])
            {
                break;
            }

            double[] column = [.. over.Select(signal => IsRounding(signal, pivot) ? 0 : schurComplement[signal, pivot])];
            for (int i = 0; i < over.Length; i++)
            {
                for (int j = 0; column[i] != 0 && j < over.Length; j++)
                {
                    double entry = column[i] * column[j] / diagonal;
                    share.Form[i, j] += entry;
                    schurComplement[over[i], over[j]] -= entry;
                }
            }
        }

        bool IsRounding(int i, int j) =>
            Math.Abs(schurComplement[i, j]) <= CostShare.Rounding * Math.Sqrt(cost[i, i] * cost[j, j]);
    }
}
