using MalspiGen.Sampling;

namespace MalspiGen.Plants;

/// <summary>
/// A range of agents, with the ghosts: all others whose present states can reach its costs or states within a window.
/// </summary>
/// <param name="Owned">The range.</param>
/// <param name="Members">The range and the ghosts, ascending.</param>
internal sealed record Tile(Range Owned, int[] Members)
{
    public bool Owns(int agent) => agent >= Owned.Start.Value && agent < Owned.End.Value;
}

/// <summary>
/// Overlapped tiling: cuts a network into tiles that can each be simulated alone for a window of steps, within one core's cache.
/// </summary>
/// <param name="Tiles">The tiles.</param>
/// <param name="Window">The steps between two exchanges of states.</param>
internal sealed record Tiling(Tile[] Tiles, int Window)
{
    private const int SmallestTile = 64;

    // The window when ghosts grow with it, and when they do not.
    private const int ShortWindow = 16;
    private const int LongWindow = 512;

    public static Tiling Of(Network network, NoiseKind noise)
    {
        int count = network.AgentCount;
        var marks = new int[count];
        int mark = 0;
        for (long size = SmallestTile; size < count && noise == NoiseKind.Counted; size *= 2)
        {
            long parts = (count + size - 1) / size;
            List<Tile> tiles = [];
            bool areClosed = true;
            for (int part = 0; part < parts && tiles.Count == part; part++)
            {
                var owned = (int)((long)part * count / parts)..(int)((part + 1L) * count / parts);
                if (FindMembers(network, owned, marks, ++mark) is var (members, isClosed))
                {
                    tiles.Add(new(owned, members));
                    areClosed &= isClosed;
                }
            }

            // The smallest tiles suit the cache best, but would have too many ghosts if those grew with the window.
            if (tiles.Count == parts && (areClosed || size > SmallestTile))
            {
                return new([.. tiles], areClosed ? LongWindow : ShortWindow);
            }
        }

        return new([new(..count, [.. Enumerable.Range(0, count)])], LongWindow);
    }

    /// <summary>A search against the edges, one step at a time; null if the ghosts come to half of the range.</summary>
    private static (int[] Members, bool IsClosed)? FindMembers(Network network, Range owned, int[] marks, int mark)
    {
        var (first, length) = owned.GetOffsetAndLength(network.AgentCount);
        List<int> members = [];
        for (int agent = first; agent < first + length; agent++)
        {
            AddWithObserved(network.CostMembers(agent));
        }

        int expanded = 0;
        for (int step = 0; step < ShortWindow && 2 * members.Count <= 3 * length; step++)
        {
            for (int reached = members.Count; expanded < reached; expanded++)
            {
                AddWithObserved(network.Drivers(members[expanded]));
            }
        }

        members.Sort();
        return 2 * members.Count <= 3 * length ? ([.. members], expanded == members.Count) : null;

        // An agent's inputs follow from the states that it observes, its own among them.
        void AddWithObserved(ReadOnlySpan<int> agents)
        {
            foreach (int agent in agents)
            {
                foreach (int seen in network.Observed(agent))
                {
                    if (marks[seen] != mark)
                    {
                        marks[seen] = mark;
                        members.Add(seen);
                    }
                }
            }
        }
    }
}
