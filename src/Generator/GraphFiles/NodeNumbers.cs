using System.Text.RegularExpressions;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>Decides whether the ids or the labels of a graph's nodes hold the agents' numbers.</summary>
internal sealed class NodeNumbers(GraphFile file, List<Node> nodes, NodeIds origin)
{
    private static readonly Regex Numbered = new(@"\A([^0-9]+)([0-9]{1,9})\z", RegexOptions.CultureInvariant);

    public static bool HasNumber(string name) => Split(name) is not null;

    /// <summary>Each node's number, and the number of agent 0.</summary>
    public (int[] Numbers, int First) Choose()
    {
        var ids = Read(node => node.Id);

        // Graphviz shows the id of a node that has no label.
        var labels = Read(node => origin == NodeIds.Chosen ? node.Label ?? node.Id : node.Label);
        if (origin == NodeIds.Chosen && ids.Misfit is null && labels.Misfit is null)
        {
            return (Reconcile(ids, labels), file.FirstAgent);
        }

        bool hasNumberedLabel = nodes.Exists(node => Row.Whole(node.Label ?? "") is not null);
        bool usesLabels = origin == NodeIds.Hidden || labels.Misfit is null || (origin == NodeIds.Indices && hasNumberedLabel);
        var chosen = usesLabels ? labels : ids;
        if (chosen.Misfit is { } misfit)
        {
            string name = GraphFile.Excerpt((usesLabels ? misfit.Label : null) ?? misfit.Id);
            throw new GraphFileException(
                misfit.Line,
                $"The node '{name}' has no agent number of its own; label each with a different one, such as '3' or 'room3'"
            );
        }

        return (chosen.Numbers, !usesLabels && origin == NodeIds.Indices ? 0 : file.FirstAgent);
    }

    private static (string Prefix, int Number)? Split(string? name)
    {
        name = name?.Trim() ?? "";
        if (Row.Whole(name) is { } bare)
        {
            return ("", bare);
        }

        var match = Numbered.Match(name);
        return match.Success ? (match.Groups[1].Value, Row.Whole(match.Groups[2].Value)!.Value) : null;
    }

    /// <summary>Ids and labels that could both be the agents may differ only in where they start counting.</summary>
    private int[] Reconcile(Reading ids, Reading labels)
    {
        if (CouldBeAgents(ids) != CouldBeAgents(labels))
        {
            return CouldBeAgents(ids) ? ids.Numbers : labels.Numbers;
        }

        int[] offsets = [.. labels.Numbers.Zip(ids.Numbers, (label, id) => label - id)];
        var first = Array.Find([ids, labels], reading => reading.Numbers.Min() == file.FirstAgent);
        bool isShifted = Array.TrueForAll(offsets, offset => offset == offsets[0]);
        if (isShifted && (offsets[0] == 0 || first is not null))
        {
            return (first ?? ids).Numbers;
        }

        var misfit = nodes[Array.FindIndex(offsets, offset => offset != 0)];
        string label = GraphFile.Excerpt(misfit.Label!);
        string trouble = $"The node {GraphFile.Excerpt(misfit.Id)} is labelled {label}, and either could be its agent";
        const string Advice = "make the ids and the labels agree, or remove the labels";
        if (ids.AreBare == labels.AreBare && !isShifted)
        {
            throw new GraphFileException(misfit.Line, $"{trouble}; {Advice}");
        }

        // A bare number is likelier to be the agent than one that ends a name.
        file.Doubt(misfit.Line, $"{trouble}. The {(ids.AreBare ? "ids" : "labels")} are read; to be sure, {Advice}");
        return ids.AreBare ? ids.Numbers : labels.Numbers;
    }

    // Tags such as T101 cannot. Numbers that are only one too high can, if FirstAgent was forgotten.
    private bool CouldBeAgents(Reading reading) => reading.Numbers.Max() <= file.FirstAgent + file.AgentCount;

    private Reading Read(Func<Node, string?> nameOf)
    {
        string? prefix = Split(nameOf(nodes[0]))?.Prefix;
        var numbers = new int[nodes.Count];
        HashSet<int> seen = [];
        for (int at = 0; at < nodes.Count; at++)
        {
            if (Split(nameOf(nodes[at])) is not { } name || name.Prefix != prefix || !seen.Add(name.Number))
            {
                return new(numbers, AreBare: false, nodes[at]);
            }

            numbers[at] = name.Number;
        }

        return new(numbers, AreBare: prefix == "", Misfit: null);
    }

    /// <summary>Names that differ only in a number at their end. The misfit is the first node whose name does not.</summary>
    private sealed record Reading(int[] Numbers, bool AreBare, Node? Misfit);
}
