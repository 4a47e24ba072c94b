using System.Xml.Linq;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Reports;

/// <summary>Draws a graph as its adjacency matrix, for one too large or too dense to draw with arrows.</summary>
internal static class AdjacencyFigure
{
    private const int Size = 260;
    private const int Top = 28;
    private const int Left = 42;
    private const int Side = 210;
    private const int MostCells = 70;

    public static XElement Draw(AgentGraph graph)
    {
        int count = graph.Sets.Length;
        int cells = Math.Min(count, MostCells);
        double cell = (double)Side / cells;
        var filled = graph.Edges.Select(edge => (Column: (long)edge.From * cells / count, Row: (long)edge.To * cells / count));
        return Svg.Document(
            Size,
            Top + Side + 28,
            $"The {graph.Name} graph",
            Svg.Text(12, 18, GraphFigure.Title(graph), "start", 14),
            filled.Distinct().Select(at => Svg.Rectangle(Left + (at.Column * cell), Top + (at.Row * cell), cell, cell, Svg.Line)),
            Svg.Rectangle(Left, Top, Side, Side, "none", "gray"),
            Svg.Text(Left, Top + Side + 16, "0", "start"),
            Svg.Text(Left + Side, Top + Side + 16, $"{count - 1}", "end"),
            Svg.Text(Left - 4, Top + 10, "0", "end"),
            Svg.Text(Left - 4, Top + Side, $"{count - 1}", "end"),
            Svg.Text(Left + (Side / 2), Top + Side + 16, "from agent j"),
            Svg.Upright(Left - 8, Top + (Side / 2), "to agent i")
        );
    }
}
