using MalspiGen.Experiments.Results;
using MalspiGen.Generator.Graphs;

namespace MalspiGen.Experiments.Reports;

internal enum LayoutKind
{
    Chain,
    Grid,
    Tree,
    Ring,
}

/// <summary>
/// Where each agent is drawn, about 1 from its neighbours. All five graphs share it, to be compared at a glance.
/// </summary>
internal sealed record GraphLayout(LayoutKind Kind, (double X, double Y)[] Places)
{
    private const int LongestChain = 50;
    private const int LargestRing = 24;
    private const int WidestGrid = 12;
    private const int LargestGrid = 240;

    /// <summary>The shape of the first graph that has edges. Null if the network is too large to draw agent by agent.</summary>
    public static GraphLayout? Of(IReadOnlyList<AgentGraph> graphs)
    {
        var graph = graphs.FirstOrDefault(one => one.Edges.Any(), graphs[0]);
        int count = graph.Sets.Length;
        if (count > LargestGrid)
        {
            return null;
        }

        var pairs = graph.Edges.SelectMany(edge => new[] { edge, (From: edge.To, To: edge.From) }).ToHashSet();
        var neighbours = pairs.Order().ToLookup(pair => pair.From, pair => pair.To);
        int[] agents = [.. Enumerable.Range(0, count)];
        int[] walk = Walk(neighbours, agents.MinBy(agent => neighbours[agent].Count()));
        bool isUnbranched = walk.Length == count && agents.All(agent => neighbours[agent].Count() <= 2);
        bool isAcyclic = walk.Length == count && pairs.Count == 2 * (count - 1);
        if (isUnbranched && isAcyclic)
        {
            return Chain(walk);
        }

        // A few edges beside those of a shape, such as a bypass, still leave it that shape.
        int columns = agents.Skip(2).FirstOrDefault(width => width < count - 1 && IsMostly(Shape.Grid, width));
        return columns > 0 ? Grid(count, columns)
            : isAcyclic ? Tree(neighbours, count) ?? Ring(agents)
            : isUnbranched ? Ring(walk)
            : !pairs.Contains((0, count - 1)) && IsMostly(Shape.Chain, 0) ? Chain(agents)
            : Ring(agents);

        bool IsMostly(Shape shape, int width) =>
            Shapes.Edges(shape, count, width, branching: 0).ToList() is var edges
            && edges.TrueForAll(pairs.Contains)
            && pairs.Count <= 2.5 * edges.Count;
    }

    /// <summary>The agents that can be reached from one, depth first.</summary>
    private static int[] Walk(ILookup<int, int> neighbours, int start)
    {
        List<int> order = [];
        Visit(start);
        return [.. order];

        void Visit(int agent)
        {
            order.Add(agent);
            foreach (int next in neighbours[agent].Where(next => !order.Contains(next)))
            {
                Visit(next);
            }
        }
    }

    private static GraphLayout? Chain(int[] order) =>
        order.Length > LongestChain ? null : InOrder(LayoutKind.Chain, order, rank => (rank, 0));

    private static GraphLayout? Ring(int[] order)
    {
        double radius = Math.Max(0.5 / double.SinPi(1.0 / Math.Max(order.Length, 2)), order.Length > 2 ? 1.2 : 0);
        return order.Length > LargestRing
            ? null
            : InOrder(LayoutKind.Ring, order, rank =>
            {
                var (sine, cosine) = double.SinCosPi(2.0 * rank / order.Length);
                return (radius * sine, -radius * cosine);
            });
    }

    private static GraphLayout? Grid(int count, int columns)
    {
        int rows = (count + columns - 1) / columns;
        int[] agents = [.. Enumerable.Range(0, count)];
        return columns <= WidestGrid ? InOrder(LayoutKind.Grid, agents, agent => (agent % columns, agent / columns))
            : rows <= WidestGrid ? InOrder(LayoutKind.Grid, agents, agent => (agent / columns, agent % columns))
            : null;
    }

    /// <summary>Agent 0 is on top, the leaves are side by side, and each parent is above the middle of its children.</summary>
    private static GraphLayout? Tree(ILookup<int, int> neighbours, int count)
    {
        var places = new (double X, double Y)[count];
        int leaves = 0;
        Place(0, parent: -1, depth: 0);
        return leaves > WidestGrid ? null : new(LayoutKind.Tree, places);

        double Place(int agent, int parent, int depth)
        {
            double[] children = [.. neighbours[agent].Except([parent]).Select(child => Place(child, agent, depth + 1))];
            places[agent] = (children is [] ? leaves++ : children.Average(), 1.5 * depth);
            return places[agent].X;
        }
    }

    private static GraphLayout InOrder(LayoutKind kind, int[] order, Func<int, (double X, double Y)> placeOf) =>
        new(kind, [.. order.Index().OrderBy(entry => entry.Item).Select(entry => placeOf(entry.Index))]);
}
