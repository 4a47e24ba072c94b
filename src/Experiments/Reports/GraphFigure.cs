using System.Numerics;
using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using static System.FormattableString;

namespace MalspiGen.Experiments.Reports;

/// <summary>Draws a network's graphs as agents and arrows. A figure is narrow enough to read on a phone.</summary>
internal sealed class GraphFigure
{
    private const float Radius = 10;
    private const float Head = 7;
    private const float Widest = 370;
    private const float Margin = 12;
    private const float TitleHeight = 22;
    private const float LetterWidth = 6.2f;

    private const int LongestName = 18;

    // With more pairs of neighbours than this for each agent, arrows hide one another.
    private const int DensePairs = 4;

    private readonly Vector2[] places;
    private readonly string[] names;
    private readonly Vector2[] nameSides;

    /// <param name="layout">Where the agents go.</param>
    /// <param name="agentNames">Null to show numbers alone, as is done where names would not fit.</param>
    public GraphFigure(GraphLayout layout, string[]? agentNames)
    {
        Vector2[] units = [.. layout.Places.Select(place => new Vector2((float)place.X, (float)place.Y))];
        float span = units.Max(unit => unit.X) - units.Min(unit => unit.X);
        names = [.. (agentNames ?? []).Select(name => UserText.Label(name, LongestName))];
        float nameWidth = names.Select(name => (LetterWidth * name.Length) + 8).DefaultIfEmpty().Max();
        float spacing = Math.Clamp(220 / Math.Max(span, 1), 38, 52);
        bool isGrid = layout.Kind == LayoutKind.Grid;
        var stretch = new Vector2(Math.Max(spacing, nameWidth + (isGrid ? Radius : 0)), spacing + (nameWidth > 0 ? 14 : 0));
        bool fitsAcross = (span * stretch.X) + Math.Max(nameWidth, 2 * Radius) <= Widest;
        if (layout.Kind == LayoutKind.Chain && !fitsAcross)
        {
            places = [.. units.Select(unit => new Vector2(0, 38 * unit.X))];
            nameSides = [.. units.Select(_ => Vector2.UnitX)];
            return;
        }

        bool isRing = layout.Kind == LayoutKind.Ring;
        bool namesFit = isRing ? (span * spacing) + (2 * nameWidth) <= Widest : fitsAcross;
        names = namesFit ? names : [];
        places = [.. units.Select(unit => unit * (isRing || !namesFit ? new(spacing) : stretch))];

        // A name goes where the shape's own arrows do not: outside a ring, between a grid's lines, and else below.
        var usualSide = isGrid ? Vector2.Normalize(new(1, -1)) : Vector2.UnitY;
        nameSides = [.. units.Select(unit => isRing && unit != Vector2.Zero ? Vector2.Normalize(unit) : usualSide)];
    }

    public static string Title(AgentGraph graph) => $"{graph.Name}: {graph.Edges.Count()} edges";

    public static bool IsDense(AgentGraph graph) => Pairs(graph).Count() > DensePairs * graph.Sets.Length;

    public XElement Draw(AgentGraph graph)
    {
        Arrow[] arrows = [.. Pairs(graph).Select(pair => ArrowOf(graph, pair.First, pair.Second))];
        Vector2[] extent =
        [
            .. places.SelectMany(place => new[] { place - new Vector2(Radius), place + new Vector2(Radius) }),
            .. arrows.Select(arrow => arrow.Apex),
            .. names.SelectMany((_, agent) => NameCorners(agent)),
        ];
        var low = extent.Aggregate(Vector2.Min);
        var size = extent.Aggregate(Vector2.Max) - low + new Vector2(2 * Margin);
        string title = Title(graph);
        var offset = new Vector2(Margin, Margin + TitleHeight) - low;
        return Svg.Document(
            Math.Ceiling(Math.Max(size.X, (2 * Margin) + (7 * title.Length))),
            Math.Ceiling(size.Y + TitleHeight),
            $"The {graph.Name} graph",
            Svg.Text(Margin, 18, title, "start", 14),
            Svg.Element(
                "g",
                [("transform", $"translate({Point(offset)})")],
                arrows.SelectMany(Shapes),
                places.SelectMany(Node),
                names.Select(Name)
            )
        );
    }

    /// <summary>Each pair of agents with an edge either way, once.</summary>
    private static IEnumerable<(int First, int Second)> Pairs(AgentGraph graph) =>
        graph.Edges.Select(edge => (Math.Min(edge.From, edge.To), Math.Max(edge.From, edge.To))).Distinct();

    private static string Point(Vector2 point) => Invariant($"{point.X:0.#},{point.Y:0.#}");

    private static Vector2 Toward(Vector2 from, Vector2 to, float length) => from + (length * Vector2.Normalize(to - from));

    private static IEnumerable<XElement> Node(Vector2 place, int agent)
    {
        (string, object)[] circle = [("cx", (double)place.X), ("cy", (double)place.Y), ("r", Radius)];
        yield return Svg.Element("circle", [.. circle, ("fill", "#f2f2f2"), ("stroke", Svg.Line)]);
        yield return Svg.Text(place.X, place.Y + 4, $"{agent}", size: agent < 100 ? 11 : 9);
    }

    private static IEnumerable<XElement> Shapes(Arrow arrow)
    {
        var start = Toward(arrow.Start, arrow.Control, Radius + (arrow.IsBackward ? Head : 0));
        var end = Toward(arrow.End, arrow.Control, Radius + (arrow.IsForward ? Head : 0));
        string curve = $"M{Point(start)} Q{Point(arrow.Control)} {Point(end)}";
        yield return Svg.Element("path", [("d", curve), ("fill", "none"), ("stroke", Svg.Line)]);
        if (arrow.IsBackward)
        {
            yield return ArrowHead(Toward(arrow.Start, arrow.Control, Radius), start);
        }

        if (arrow.IsForward)
        {
            yield return ArrowHead(Toward(arrow.End, arrow.Control, Radius), end);
        }
    }

    private static XElement ArrowHead(Vector2 tip, Vector2 foot)
    {
        var across = 0.4f * new Vector2(tip.Y - foot.Y, foot.X - tip.X);
        string corners = $"{Point(tip)} {Point(foot + across)} {Point(foot - across)}";
        return Svg.Element("polygon", [("points", corners), ("fill", Svg.Line)]);
    }

    /// <summary>
    /// It is straight unless another agent is in its way. It then bends up or to the left, away from the names.
    /// </summary>
    private Arrow ArrowOf(AgentGraph graph, int first, int second)
    {
        var start = places[first];
        var along = places[second] - start;
        var normal = Vector2.Normalize(new(along.Y, -along.X));
        normal = normal.X + normal.Y > 0 ? -normal : normal;
        bool isBlocked = places.Where((_, agent) => agent != first && agent != second).Any(IsInTheWay);
        var control = start + (along / 2) + (isBlocked ? Math.Min(18 + (0.3f * along.Length()), 150) * normal : Vector2.Zero);
        return new(start, control, places[second], graph.Sets[second].Contains(first), graph.Sets[first].Contains(second));

        bool IsInTheWay(Vector2 place) =>
            Vector2.Dot(place - start, along) / along.LengthSquared() is > 0 and < 1
            && Math.Abs(Vector2.Dot(place - start, normal)) < Radius;
    }

    private Vector2 NameSize(int agent) => new(LetterWidth * names[agent].Length, 12);

    private Vector2 NameCentre(int agent) =>
        places[agent]
        + ((Radius + 3) * nameSides[agent])
        + (Vector2.Clamp(3 * nameSides[agent], -Vector2.One, Vector2.One) * NameSize(agent) / 2);

    private Vector2[] NameCorners(int agent) =>
        [NameCentre(agent) - (NameSize(agent) / 2), NameCentre(agent) + (NameSize(agent) / 2)];

    /// <summary>A white outline keeps it legible where an arrow passes.</summary>
    private XElement Name(string name, int agent)
    {
        bool isToTheRight = nameSides[agent].X > 0.5f;
        var at = NameCentre(agent) - new Vector2(isToTheRight ? NameSize(agent).X / 2 : 0, -4);
        return Svg.Element(
            "g",
            [("stroke", "white"), ("stroke-width", 3), ("paint-order", "stroke")],
            Svg.Text(at.X, at.Y, name, isToTheRight ? "start" : "middle", size: 11)
        );
    }

    /// <summary>A quadratic Bézier curve between two agents, with a head at either end or both.</summary>
    private sealed record Arrow(Vector2 Start, Vector2 Control, Vector2 End, bool IsForward, bool IsBackward)
    {
        public Vector2 Apex => (Start + (2 * Control) + End) / 4;
    }
}
