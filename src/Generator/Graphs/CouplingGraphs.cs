namespace MalspiGen.Generator.Graphs;

/// <summary>The state, observation and cost sets of every agent, as edges are added.</summary>
internal sealed class CouplingGraphs
{
    private readonly HashSet<int>[][] graphs;

    public CouplingGraphs(int agents)
    {
        graphs =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => Enumerable.Range(0, agents).Select(agent => new HashSet<int> { agent }).ToArray()),
        ];
        Entries = 3 * agents;
    }

    public int Entries { get; private set; }

    /// <summary>Adds edges, and stops early once there are more than can be stored.</summary>
    public void Add(Coupling coupling, Direction direction, IEnumerable<(int From, int To)> edges)
    {
        var chosen = graphs.Where((_, graph) => coupling.HasFlag((Coupling)(1 << graph))).ToList();
        foreach (var (from, to) in edges.TakeWhile(_ => Entries <= Limits.SetEntries))
        {
            foreach (var sets in chosen)
            {
                Entries +=
                    (direction != Direction.Reverse && sets[to].Add(from) ? 1 : 0)
                    + (direction != Direction.Forward && sets[from].Add(to) ? 1 : 0);
            }
        }
    }

    public int[][] Sets(Coupling coupling) => [.. graphs[(int)coupling / 2].Select(set => set.OrderBy(agent => agent).ToArray())];
}
