namespace MalspiGen.Generator.Graphs;

/// <summary>The state, observation and cost graphs, as edges are added. Self-edges are implied.</summary>
internal sealed class CouplingGraphs(int agents)
{
    private readonly Dictionary<Coupling, HashSet<(int From, int To)>> graphs = new()
    {
        [Coupling.State] = [],
        [Coupling.Observation] = [],
        [Coupling.Cost] = [],
    };

    /// <summary>The members of all three kinds of set.</summary>
    public int Entries { get; private set; } = 3 * agents;

    /// <summary>Adds edges, and stops early once there are more than can be stored.</summary>
    public void Add(Coupling coupling, Direction direction, IEnumerable<(int From, int To)> edges)
    {
        var chosen = graphs.Where(graph => coupling.HasFlag(graph.Key)).Select(graph => graph.Value).ToList();
        foreach (var (from, to) in edges.TakeWhile(_ => Entries <= Limits.SetEntries).Where(edge => edge.From != edge.To))
        {
            foreach (var graph in chosen)
            {
                if (direction != Direction.Reverse && graph.Add((from, to)))
                {
                    Entries++;
                }

                if (direction != Direction.Forward && graph.Add((to, from)))
                {
                    Entries++;
                }
            }
        }
    }

    /// <summary>Each agent with its in-neighbours in one graph, in ascending order.</summary>
    public int[][] Sets(Coupling coupling)
    {
        var inDegrees = new int[agents];
        foreach (var edge in graphs[coupling])
        {
            inDegrees[edge.To]++;
        }

        var sets = new int[agents][];
        for (int agent = 0; agent < agents; agent++)
        {
            sets[agent] = new int[1 + inDegrees[agent]];
            sets[agent][0] = agent;
        }

        foreach (var (from, to) in graphs[coupling])
        {
            sets[to][inDegrees[to]] = from;
            inDegrees[to]--;
        }

        Array.ForEach(sets, Array.Sort);
        return sets;
    }
}
