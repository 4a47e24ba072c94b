using MalspiGen.Generator.Graphs;

namespace MalspiGen.Experiments.Scaffolding.Declaring;

/// <summary>A standard shape with its options.</summary>
internal sealed record Topology(Shape Shape, Direction Direction = Direction.Forward, int? Columns = null, int? Branching = null)
{
    public IEnumerable<(int From, int To)> Edges(int agents)
    {
        bool isTwoWay = Direction == Direction.Both || Shapes.IsTwoWay(Shape);
        foreach (var (from, to) in Shapes.Edges(Shape, agents, Columns ?? (int)Math.Sqrt(agents), Branching ?? 2))
        {
            if (from != to && (isTwoWay || Direction == Direction.Forward))
            {
                yield return (from, to);
            }

            if (from != to && (isTwoWay || Direction == Direction.Reverse))
            {
                yield return (to, from);
            }
        }
    }
}

/// <summary>A graph as a person would declare it: the shape that covers most of it, if one does, and the edges left.</summary>
internal sealed record GraphCover(Topology? Topology, (int From, int To)[] Rest)
{
    private const int MostBranches = 8;

    public static IEnumerable<(int From, int To)> EdgesOf(IEnumerable<IReadOnlyList<int>> sets) =>
        sets.SelectMany((set, to) => set.Where(from => from != to).Select(from => (from, to)));

    public static GraphCover Of(IReadOnlyList<int>[] sets)
    {
        var edges = EdgesOf(sets).ToHashSet();

        // Of equal candidates the first, which is the plainest, is taken.
        var best = Candidates(sets.Length)
            .Where(topology => topology.Edges(sets.Length).All(edges.Contains))
            .MaxBy(topology => topology.Edges(sets.Length).Distinct().Count());
        var rest = edges.Except(best?.Edges(sets.Length) ?? []).ToList();
        return edges.Count > 0 && 3 * rest.Count <= edges.Count ? new(best, [.. rest.Order()]) : new(null, [.. edges.Order()]);
    }

    private static IEnumerable<Topology> Candidates(int agents)
    {
        Topology[] directed =
        [
            new(Shape.Star),
            new(Shape.Tree),
            .. Enumerable.Range(3, MostBranches - 2).Select(branching => new Topology(Shape.Tree, Branching: branching)),
            new(Shape.AlternatingRing),
        ];
        return
        [
            new(Shape.Chain),
            new(Shape.Chain, Direction.Reverse),
            new(Shape.TwoWayChain),
            new(Shape.Ring),
            new(Shape.Ring, Direction.Reverse),
            new(Shape.Complete),
            new(Shape.TwoWayRing),
            .. from columns in Enumerable.Range(2, agents / 2)
            where agents % columns == 0
            select new Topology(Shape.Grid, Columns: columns * columns == agents ? null : columns),
            .. from topology in directed
            from direction in Enum.GetValues<Direction>()
            select topology with { Direction = direction },
        ];
    }
}
