using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using static System.FormattableString;

namespace MalspiGen.Experiments.Reports;

/// <summary>Draws a graph: a small one as a ring of agents, and a large one as its adjacency matrix.</summary>
internal static class GraphFigure
{
    private const int Size = 260,
        Top = 24,
        LargestRing = 20,
        MostCells = 70;
    private const string EdgeColour = "#555555";

    public static bool IsRing(int agents) => agents <= LargestRing;

    public static XElement Draw(AgentGraph graph) =>
        Svg.Document(
            Size,
            Size + Top,
            $"The {graph.Name} graph",
            Svg.Text(Size / 2, 16, $"{graph.Name}: {graph.Edges.Count()} edges", size: 14),
            IsRing(graph.Sets.Length) ? Ring(graph) : Adjacency(graph)
        );

    private static IEnumerable<XElement> Ring(AgentGraph graph)
    {
        const double Node = 11,
            Head = 8;
        foreach (var (from, to) in graph.Edges)
        {
            var (start, end) = (Place(from), Place(to));
            double length = double.Hypot(end.X - start.X, end.Y - start.Y),
                dx = (end.X - start.X) / length,
                dy = (end.Y - start.Y) / length;
            double tipX = end.X - (Node * dx),
                tipY = end.Y - (Node * dy),
                baseX = tipX - (Head * dx),
                baseY = tipY - (Head * dy);
            yield return Svg.Element(
                "line",
                [("x1", start.X), ("y1", start.Y), ("x2", baseX), ("y2", baseY), ("stroke", EdgeColour)]
            );
            yield return Svg.Element(
                "polygon",
                [
                    (
                        "points",
                        Invariant(
                            $"{tipX:0.#},{tipY:0.#} {baseX - (3 * dy):0.#},{baseY + (3 * dx):0.#} {baseX + (3 * dy):0.#},{baseY - (3 * dx):0.#}"
                        )
                    ),
                    ("fill", EdgeColour),
                ]
            );
        }

        for (int agent = 0; agent < graph.Sets.Length; agent++)
        {
            var (x, y) = Place(agent);
            yield return Svg.Element("circle", [("cx", x), ("cy", y), ("r", Node), ("fill", "#f2f2f2"), ("stroke", EdgeColour)]);
            yield return Svg.Text(x, y + 4, $"{agent}", size: 11);
        }

        (double X, double Y) Place(int agent)
        {
            var (sine, cosine) = double.SinCosPi(2.0 * agent / graph.Sets.Length);
            return ((Size / 2) + (112 * sine), Top + (Size / 2) - (112 * cosine));
        }
    }

    private static IEnumerable<XElement> Adjacency(AgentGraph graph)
    {
        const double Left = 42,
            Side = 210;
        int count = graph.Sets.Length,
            cells = Math.Min(count, MostCells);
        double cell = Side / cells;
        return
        [
            .. graph
                .Edges.Select(edge => (Column: (long)edge.From * cells / count, Row: (long)edge.To * cells / count))
                .Distinct()
                .Select(block =>
                    Svg.Rectangle(Left + (block.Column * cell), Top + 4 + (block.Row * cell), cell, cell, EdgeColour)
                ),
            Svg.Rectangle(Left, Top + 4, Side, Side, "none", "gray"),
            Svg.Text(Left, Top + Side + 20, "0", "start"),
            Svg.Text(Left + Side, Top + Side + 20, $"{count - 1}", "end"),
            Svg.Text(Left - 4, Top + 14, "0", "end"),
            Svg.Text(Left - 4, Top + Side + 4, $"{count - 1}", "end"),
            Svg.Text(Left + (Side / 2), Top + Side + 20, "from agent j"),
            Svg.Upright(Left - 8, Top + (Side / 2), "to agent i"),
        ];
    }
}
