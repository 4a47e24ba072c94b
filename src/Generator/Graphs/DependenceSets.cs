namespace MalspiGen.Generator.Graphs;

/// <summary>All six sets of every agent, each in ascending order.</summary>
/// <param name="State">I_S.</param>
/// <param name="Observation">I_O.</param>
/// <param name="Cost">I_C.</param>
/// <param name="Value">I_Q.</param>
/// <param name="Gradient">I_GD.</param>
/// <param name="Direct">I_Q̂.</param>
/// <param name="IsApproximate">Whether the limit on hops left an agent out of any I_Q.</param>
internal sealed record DependenceSets(
    int[][] State,
    int[][] Observation,
    int[][] Cost,
    int[][] Value,
    int[][] Gradient,
    int[][] Direct,
    bool IsApproximate
)
{
    /// <summary>Derives the last three, or returns null as soon as they prove too large to store.</summary>
    public static DependenceSets? Derive(CouplingGraphs graphs, int? hops, CancellationToken cancellation)
    {
        int budget = Limits.SetEntries - graphs.Entries;
        if (budget < 0)
        {
            return null;
        }

        int[][] state = graphs.Sets(Coupling.State),
            observation = graphs.Sets(Coupling.Observation),
            cost = graphs.Sets(Coupling.Cost);
        int count = state.Length;
        var union = new SetBuilder(count);
        int[][] value = new int[count][],
            direct = new int[count][];
        List<int>[] gradient = [.. state.Select(_ => new List<int>())];
        bool approximate = false;
        for (int agent = 0; agent < count && budget >= 0; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            approximate |= SearchUpstream(union, cost[agent], state, observation, hops, out value[agent]);
            Array.ForEach(value[agent], member => gradient[member].Add(agent));
            budget -= 2 * value[agent].Length;
        }

        for (int agent = 0; agent < count && budget >= 0; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            union.Clear();
            gradient[agent].ForEach(dependent => union.Add(value[dependent]));
            direct[agent] = union.Sorted(union.Count);
            budget -= union.Count;
        }

        return budget < 0
            ? null
            : new(state, observation, cost, value, [.. gradient.Select(set => set.ToArray())], direct, approximate);
    }

    /// <summary>Searches breadth first against the edges, one level further than allowed, and says whether that level held anyone.</summary>
    private static bool SearchUpstream(
        SetBuilder found,
        int[] start,
        int[][] state,
        int[][] observation,
        int? hops,
        out int[] set
    )
    {
        found.Clear();
        found.Add(start);
        for (int hop = 0, next = 0; ; hop++)
        {
            int reached = found.Count;
            for (; next < reached; next++)
            {
                found.Add(state[found[next]]);
                found.Add(observation[found[next]]);
            }

            if (found.Count == reached || hop == hops)
            {
                set = found.Sorted(reached);
                return found.Count > reached;
            }
        }
    }

    /// <summary>A set of agents in order of arrival, which costs nothing for the agents that are not in it.</summary>
    private sealed class SetBuilder(int agents)
    {
        private readonly int[] members = new int[agents],
            joinedIn = new int[agents];
        private int round;

        public int Count { get; private set; }

        public int this[int position] => members[position];

        public void Clear() => (Count, round) = (0, round + 1);

        public void Add(int[] set)
        {
            for (int k = 0; k < set.Length && Count < members.Length; k++)
            {
                if (joinedIn[set[k]] != round)
                {
                    (joinedIn[set[k]], members[Count++]) = (round, set[k]);
                }
            }
        }

        public int[] Sorted(int firstArrivals)
        {
            int[] sorted = members.AsSpan(0, firstArrivals).ToArray();
            Array.Sort(sorted);
            return sorted;
        }
    }
}
