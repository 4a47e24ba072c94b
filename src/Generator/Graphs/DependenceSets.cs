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

        int[][] state = graphs.Sets(Coupling.State);
        int[][] observation = graphs.Sets(Coupling.Observation);
        int[][] cost = graphs.Sets(Coupling.Cost);
        int count = state.Length;
        var union = new SparseSet(count);
        var value = new int[count][];
        bool isApproximate = false;
        for (int agent = 0; agent < count; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            int withinHops = FindAncestors(union, cost[agent], state, observation, hops);
            value[agent] = union.Sorted(withinHops);
            isApproximate |= union.Count > withinHops;

            // Each member of a value set is also a member of one gradient set.
            budget -= 2 * withinHops;
            if (budget < 0)
            {
                return null;
            }
        }

        int[][] gradient = Transpose(value);
        var direct = new int[count][];
        for (int agent = 0; agent < count; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            union.Clear();
            foreach (int dependent in gradient[agent])
            {
                union.Add(value[dependent]);
            }

            direct[agent] = union.Sorted(union.Count);
            budget -= union.Count;
            if (budget < 0)
            {
                return null;
            }
        }

        return new(state, observation, cost, value, gradient, direct, isApproximate);
    }

    /// <summary>
    /// Breadth-first search against the edges. It goes one level further than allowed, to show whether the limit matters, and
    /// returns how many agents it had found before that level.
    /// </summary>
    private static int FindAncestors(SparseSet found, int[] start, int[][] state, int[][] observation, int? hops)
    {
        found.Clear();
        found.Add(start);
        int next = 0;
        for (int hop = 0; ; hop++)
        {
            int reached = found.Count;
            for (; next < reached; next++)
            {
                found.Add(state[found[next]]);
                found.Add(observation[found[next]]);
            }

            if (found.Count == reached || hop == hops)
            {
                return reached;
            }
        }
    }

    /// <summary>For each agent, the agents whose sets hold it.</summary>
    private static int[][] Transpose(int[][] sets)
    {
        var sizes = new int[sets.Length];
        foreach (int[] set in sets)
        {
            foreach (int member in set)
            {
                sizes[member]++;
            }
        }

        int[][] transposed = Array.ConvertAll(sizes, size => new int[size]);
        for (int agent = sets.Length - 1; agent >= 0; agent--)
        {
            foreach (int member in sets[agent])
            {
                sizes[member]--;
                transposed[member][sizes[member]] = agent;
            }
        }

        return transposed;
    }

    /// <summary>A set of agents in order of arrival, which costs nothing for the agents that are not in it.</summary>
    private sealed class SparseSet(int agents)
    {
        private readonly int[] members = new int[agents];
        private readonly int[] generations = new int[agents];
        private int generation;

        public int Count { get; private set; }

        public int this[int position] => members[position];

        public void Clear()
        {
            Count = 0;
            generation++;
        }

        public void Add(int[] set)
        {
            for (int k = 0; k < set.Length && Count < members.Length; k++)
            {
                if (generations[set[k]] != generation)
                {
                    generations[set[k]] = generation;
                    members[Count] = set[k];
                    Count++;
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
