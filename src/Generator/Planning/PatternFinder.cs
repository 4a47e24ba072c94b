using MalspiGen.Generator.Graphs;

namespace MalspiGen.Generator.Planning;

/// <summary>Covers the agents greedily with arithmetic progressions, along which every range's ends move evenly.</summary>
/// <remarks>
/// An end that stays put is a star's hub, one that keeps pace is a neighbour on a chain or a grid, and one that moves at another
/// pace is a parent or a child in a tree. No shape is known by name, so a regular edge list is summarized too.
/// </remarks>
internal sealed class PatternFinder
{
    private const int FewestAgents = 4;

    // Every period up to this is tried, and then this many distances to an agent's neighbours, such as a grid's width.
    private const int Periods = 32;

    // A signature is an agent's five sizes, the number of ranges in each of its six sets, and then the ends of those ranges.
    private const int FirstCount = 5;
    private const int FirstEnd = FirstCount + 6;

    private readonly int[][] signatures;
    private readonly bool[] isCovered;

    private PatternFinder(AgentSizes sizes, DependenceSets sets)
    {
        int[][] counts = [sizes.States, sizes.Inputs, sizes.PastStates, sizes.PastInputs, sizes.Integrators];
        int[][][] tables = [sets.State, sets.Observation, sets.Cost, sets.Value, sets.Gradient, sets.Direct];
        List<int> ends = [];
        isCovered = new bool[sizes.States.Length];
        signatures = new int[isCovered.Length][];
        for (int agent = 0; agent < signatures.Length; agent++)
        {
            signatures[agent] = Signature(agent, counts, tables, ends);
        }
    }

    /// <summary>The patterns, ordered by their first agents. Up to <paramref name="mostListed"/> agents get one each.</summary>
    public static List<AgentPattern> Find(AgentSizes sizes, DependenceSets sets, int mostListed, CancellationToken cancellation)
    {
        var finder = new PatternFinder(sizes, sets);
        int agents = sizes.States.Length;
        List<AgentPattern> patterns = [];
        for (int agent = 0; agent < agents; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!finder.isCovered[agent])
            {
                var (period, count) = agents > mostListed ? finder.LongestProgression(agent) : (0, 1);
                patterns.Add(finder.Cover(agent, period, count));
            }
        }

        return patterns;
    }

    private static int[] Signature(int agent, int[][] counts, int[][][] tables, List<int> ends)
    {
        Span<int> head = stackalloc int[FirstEnd];
        for (int size = 0; size < counts.Length; size++)
        {
            head[size] = counts[size][agent];
        }

        ends.Clear();
        for (int kind = 0; kind < tables.Length; kind++)
        {
            head[FirstCount + kind] = AddRanges(tables[kind][agent], ends);
        }

        var signature = new int[FirstEnd + ends.Count];
        head.CopyTo(signature);
        ends.CopyTo(signature, FirstEnd);
        return signature;
    }

    private static int AddRanges(int[] set, List<int> ends)
    {
        int ranges = 0;
        for (int position = 0; position < set.Length; position++)
        {
            if (position == 0 || set[position] != set[position - 1] + 1)
            {
                ends.Add(set[position]);
                ends.Add(set[position]);
                ranges++;
            }

            ends[^1] = set[position];
        }

        return ranges;
    }

    private (int Period, int Count) LongestProgression(int agent)
    {
        int[] signature = signatures[agent];
        (int Period, int Count) best = (0, 1);
        for (int period = 1; period <= Periods; period++)
        {
            Try(period);
        }

        for (int end = FirstEnd; end < Math.Min(signature.Length, FirstEnd + Periods); end++)
        {
            int distance = Math.Abs(signature[end] - agent);
            if (distance > Periods)
            {
                Try(distance);
            }
        }

        return best;

        void Try(int period)
        {
            int count = 1;
            while (Continues(agent, period, count))
            {
                count++;
            }

            if (count >= FewestAgents && count > best.Count)
            {
                best = (period, count);
            }
        }
    }

    /// <summary>Whether the agent so many periods on lies on the line through the first two.</summary>
    private bool Continues(int agent, int period, int steps)
    {
        int candidate = agent + (period * steps);
        if (candidate >= signatures.Length || isCovered[candidate])
        {
            return false;
        }

        int[] first = signatures[agent];
        int[] second = signatures[agent + period];
        int[] next = signatures[candidate];
        if (next.Length != first.Length || !next.AsSpan(0, FirstEnd).SequenceEqual(first.AsSpan(0, FirstEnd)))
        {
            return false;
        }

        for (int end = FirstEnd; end < first.Length; end++)
        {
            if (next[end] - first[end] != (long)steps * (second[end] - first[end]))
            {
                return false;
            }
        }

        return true;
    }

    private AgentPattern Cover(int agent, int period, int count)
    {
        for (int step = 0; step < count; step++)
        {
            isCovered[agent + (step * period)] = true;
        }

        int firstK = period == 0 ? 0 : agent / period;
        int[] first = signatures[agent];
        int[] second = signatures[agent + period];
        var sets = new AgentRange[FirstEnd - FirstCount][];
        int end = FirstEnd;
        for (int kind = 0; kind < sets.Length; kind++)
        {
            sets[kind] = new AgentRange[first[FirstCount + kind]];
            for (int range = 0; range < sets[kind].Length; range++)
            {
                sets[kind][range] = new(Through(first[end], second[end]), Through(first[end + 1], second[end + 1]));
                end += 2;
            }
        }

        return new(Through(agent, agent + period), firstK, count, sets);

        Affine Through(long start, long next) => new(next - start, start - ((next - start) * firstK));
    }
}
