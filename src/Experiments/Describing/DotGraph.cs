using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Describing;

/// <summary>Writes a graph for Graphviz. Self-edges are implied, and left out.</summary>
internal static class DotGraph
{
    public static string Write(string scenario, AgentGraph graph)
    {
        // Graphviz reads backslash escapes and HTML entities inside a label.
        string name = UserText
            .OneLine(scenario)
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal)
            .Replace("&", "&amp;", StringComparison.Ordinal);
        string[] lines =
        [
            $"digraph {graph.Name} {{",
            $"    label=\"{name}: {graph.Name} graph. An edge from j to i means that {graph.Meaning}.\";",
            "    node [shape=circle];",
            .. graph.Sets.Select((_, agent) => $"    {agent};"),
            .. graph.Edges.Select(edge => $"    {edge.From} -> {edge.To};"),
            "}",
            "",
        ];
        return string.Join('\n', lines);
    }
}
