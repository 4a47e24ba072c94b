using MalspiGen.Generator.Graphs;

namespace MalspiGen.Generator.Planning;

/// <summary>Works out each agent's indirect gradient: which blocks of which critics' slopes it sums.</summary>
/// <remarks>The runtime's <c>CriticSlopes</c> describes the slopes, and its <c>GainLayout</c> the columns of a K_i.</remarks>
internal sealed class GradientPlanner
{
    private readonly AgentSizes sizes;
    private readonly DependenceSets sets;
    private readonly int[] states;

    // For each agent, the first agent with the same value set, and for those the agents that its slopes have columns for.
    private readonly int[] owners;
    private readonly int[]?[] seen;

    private GradientPlanner(AgentSizes sizes, DependenceSets sets)
    {
        this.sizes = sizes;
        this.sets = sets;
        states = sizes.AugmentedStates(sets.Observation);
        seen = new int[states.Length][];
        owners = new int[states.Length];
        Dictionary<int[], int> firstWith = new(new SetComparer());
        for (int agent = 0; agent < owners.Length; agent++)
        {
            int[] set = sets.Value[agent];
            owners[agent] = firstWith.TryGetValue(set, out int first) ? first : firstWith[set] = agent;
        }
    }

    /// <summary>
    /// A method for each agent with inputs, or in a large network for each form. Those that serve the fewest agents are left
    /// out if the code would be too long, and all are if the network has no pattern.
    /// </summary>
    public static List<GradientMethod> Plan(AgentSizes sizes, DependenceSets sets, CancellationToken cancellation)
    {
        var planner = new GradientPlanner(sizes, sets);
        bool isListed = sizes.Inputs.Length <= Limits.ListedAgents;
        Dictionary<(GradientForm Form, int Agent), List<int>> served = [];
        for (int agent = 0; agent < sizes.Inputs.Length; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (served.Count > Limits.GradientLines)
            {
                return [];
            }

            if (sizes.Inputs[agent] > 0 && planner.FormOf(agent) is { } form)
            {
                var key = (form, isListed ? agent : 0);
                (served.TryGetValue(key, out var agents) ? agents : served[key] = []).Add(agent);
            }
        }

        List<GradientMethod> methods = [];
        int lines = 0;
        foreach (var entry in served.OrderByDescending(entry => entry.Value.Count).ThenBy(entry => entry.Value[0]))
        {
            var progressions = Cover(entry.Value);
            int own = progressions.Count + entry.Key.Form.Blocks.Sum(block => block.Runs.Count);
            if (lines + own <= Limits.GradientLines)
            {
                lines += own;
                methods.Add(new(entry.Key.Form, progressions, planner.CriticsOf(entry.Value[0])));
            }
        }

        return [.. methods.OrderBy(method => method.FirstAgent)];
    }

    private static List<Progression> Cover(List<int> agents)
    {
        List<Progression> progressions = [];
        for (int first = 0, count; first < agents.Count; first += count)
        {
            int step = first + 1 < agents.Count ? agents[first + 1] - agents[first] : 1;
            count = 1;
            while (first + count < agents.Count && agents[first + count] == agents[first] + (count * step))
            {
                count++;
            }

            progressions.Add(new(agents[first], step, count));
        }

        return progressions;
    }

    /// <summary>The sizes of the members that come before an agent.</summary>
    private static int Offset(int[] set, int[] counts, int agent)
    {
        int offset = 0;
        for (int position = 0; position < set.Length && set[position] < agent; position++)
        {
            offset += counts[set[position]];
        }

        return offset;
    }

    private List<int[]> CriticsOf(int agent) => [.. sets.Gradient[agent].GroupBy(j => owners[j]).Select(same => same.ToArray())];

    /// <summary>Null if a critic is so large that its solve leaves the sum nothing to gain.</summary>
    private GradientForm? FormOf(int agent)
    {
        List<SlopeBlock> blocks = [];
        foreach (int owner in sets.Gradient[agent].Select(j => owners[j]).Distinct())
        {
            if (SeenBy(owner) is not { } columns)
            {
                return null;
            }

            int stride = KernelLayout.Stride(Offset(columns, states, int.MaxValue));
            SlopeBlock block = new(1, stride, Offset(sets.Value[owner], sizes.Inputs, agent), new(Runs(agent, columns)));
            if (blocks.Count > 0 && blocks[^1] with { Count = 1 } == block)
            {
                blocks[^1] = block with { Count = blocks[^1].Count + 1 };
            }
            else
            {
                blocks.Add(block);
            }
        }

        return new(sizes.Inputs[agent], blocks[0].Runs.Sum(run => run.Length), new(blocks));
    }

    /// <summary>The value set, and whatever its members with inputs observe. Null if that has too many states.</summary>
    private int[]? SeenBy(int owner)
    {
        int[] members = sets.Value[owner];
        if (seen[owner] is null)
        {
            var observed = members.Where(member => sizes.Inputs[member] > 0).SelectMany(member => sets.Observation[member]);
            int[] agents = [.. members.Union(observed).Take(Limits.GradientStates + 1).OrderBy(agent => agent)];
            seen[owner] = agents.Sum(agent => (long)states[agent]) <= Limits.GradientStates ? agents : [];
        }

        return seen[owner] is { Length: > 0 } known ? known : null;
    }

    /// <summary>K_i multiplies the observed states, the same one step ago and so on, and then the agent's own memory.</summary>
    private List<ColumnRun> Runs(int agent, int[] columns)
    {
        List<ColumnRun> runs = [];
        for (int lag = 0; lag <= sizes.PastStates[agent]; lag++)
        {
            foreach (int observed in sets.Observation[agent])
            {
                Add(Offset(columns, states, observed) + (lag * sizes.States[observed]), sizes.States[observed]);
            }
        }

        int memory = sizes.OwnMemory(agent);
        Add(Offset(columns, states, agent) + states[agent] - memory, memory);
        return runs;

        void Add(int column, int length)
        {
            var last = runs.LastOrDefault();
            if (runs.Count > 0 && last.SlopeColumn + last.Length == column)
            {
                runs[^1] = last with { Length = last.Length + length };
            }
            else if (length > 0)
            {
                runs.Add(new(last.GainColumn + last.Length, column, length));
            }
        }
    }

    private sealed class SetComparer : IEqualityComparer<int[]>
    {
        public bool Equals(int[] x, int[] y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] set) => set.Aggregate(0, (hash, member) => unchecked((hash * 1_000_003) + member));
    }
}
