namespace MalspiGen.Generator.Graphs;

/// <summary>The edges of each standard shape.</summary>
internal static class Shapes
{
    public static IEnumerable<(int From, int To)> Edges(Shape shape, int count, int columns, int branching)
    {
        var everyone = Enumerable.Range(0, count);
        var followers = everyone.Skip(1);
        return shape switch
        {
            Shape.Chain or Shape.TwoWayChain => followers.Select(agent => (agent - 1, agent)),
            Shape.Ring or Shape.TwoWayRing => everyone.Select(agent => (agent, (agent + 1) % count)),
            Shape.Star => followers.Select(agent => (0, agent)),
            Shape.Tree => followers.Select(agent => ((agent - 1) / branching, agent)),
            Shape.Grid => followers
                .Where(agent => agent % columns > 0)
                .Select(agent => (agent - 1, agent))
                .Concat(everyone.Skip(columns).Select(agent => (agent - columns, agent))),
            Shape.Complete => everyone.SelectMany(from => everyone.Select(to => (from, to))),
            _ => everyone
                .Where(agent => agent % 2 == 0)
                .SelectMany(agent => new[] { (agent, (agent + 1) % count), (agent, (agent + count - 1) % count) }),
        };
    }

    public static bool IsTwoWay(Shape shape) => shape is Shape.TwoWayChain or Shape.TwoWayRing or Shape.Grid;
}
