using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Describing;

/// <summary>Writes a graph for Graphviz. Self-edges are implied, and left out.</summary>
internal static class DotGraph
{
    /// <summary>
    /// Names are shown beside the agents, which keep their numbers, so that the file still serves as an edge list.
    /// </summary>
    public static string Write(string scenario, AgentGraph graph, string[]? names)
    {
        string[] lines =
        [
            $"digraph {graph.Name} {{",
            $"    label=\"{Escaped(scenario)}: {graph.Name} graph. An edge from j to i means that {graph.Meaning}.\";",
            "    node [shape=circle];",
            .. graph.Sets.Select((_, agent) =>
                names is null ? $"    {agent};" : $"    {agent} [xlabel=\"{Escaped(names[agent])}\"];"
            ),
            .. graph.Edges.Select(edge => $"    {edge.From} -> {edge.To};"),
            "}",
            "",
        ];
        return string.Join('\n', lines);
    }

    // Graphviz reads backslash escapes and HTML entities inside a label.
    private static string Escaped(string text) =>
        UserText
            .OneLine(text)
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal)
            .Replace("&", "&amp;", StringComparison.Ordinal);
}
