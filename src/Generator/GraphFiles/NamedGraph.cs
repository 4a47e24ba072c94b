using System.Text.RegularExpressions;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>A node of a GraphML or DOT file, and the line on which it first appears.</summary>
internal sealed class Node(string id, int line, int position)
{
    public string Id => id;

    public int Line => line;

    public int Position => position;

    public string? Label { get; set; }
}

/// <summary>Where the ids of a file's nodes come from.</summary>
internal enum NodeIds
{
    /// <summary>The user chose them.</summary>
    Chosen,

    /// <summary>They are igraph's indices, from 0.</summary>
    Indices,

    /// <summary>An editor made them up, and shows only the labels.</summary>
    Hidden,
}

/// <summary>A graph whose nodes have ids and perhaps labels, from which each gets its agent.</summary>
/// <remarks>The order of the nodes is never used, since NetworkX and editors save them in the order they were added.</remarks>
internal sealed class NamedGraph(GraphFile file)
{
    private static readonly Regex Numbered = new(@"\A([^0-9]+)([0-9]{1,9})\z", RegexOptions.CultureInvariant);

    private readonly Dictionary<string, Node> byId = [];
    private readonly List<Node> nodes = [];
    private readonly List<(Node From, Node To)> edges = [];

    public NodeIds Ids { get; set; }

    public IReadOnlyList<Node> Nodes => nodes;

    public Node NodeOf(string id, int line)
    {
        if (!byId.TryGetValue(id, out var node))
        {
            node = new(id, line, nodes.Count);
            byId.Add(id, node);
            nodes.Add(node);
        }

        return node;
    }

    public void AddEdge(Node from, Node to, Direction direction)
    {
        if (edges.Count > Limits.SetEntries)
        {
            throw new GraphFileException(to.Line, $"The graph has more than {Limits.SetEntries} edges; declare fewer");
        }

        if (direction != Direction.Reverse)
        {
            edges.Add((from, to));
        }

        if (direction != Direction.Forward)
        {
            edges.Add((to, from));
        }
    }

    public List<(int From, int To)> NumberedEdges()
    {
        if (edges.Count == 0)
        {
            throw new GraphFileException(0, "No edges were found; add some to the graph, or remove its [EdgeList]");
        }

        var (numbers, first) = Numbering();
        var agents = new int[nodes.Count];
        foreach (var node in nodes.TakeWhile(_ => !file.HasTooManyProblems))
        {
            agents[node.Position] = file.Agent(node.Line, numbers[node.Position], first) ?? 0;
        }

        return edges.ConvertAll(edge => (agents[edge.From.Position], agents[edge.To.Position]));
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

    /// <summary>Each node's number, and the number of agent 0.</summary>
    private (int[] Numbers, int First) Numbering()
    {
        var ids = Read(node => node.Id);
        var labels = Read(node => node.Label);
        if (ids.AreBare && labels.AreBare && Ids == NodeIds.Chosen)
        {
            return Reconcile(ids.Numbers, labels.Numbers);
        }

        bool hasNumberedLabel = nodes.Exists(node => Row.Whole(node.Label ?? "") is not null);
        bool usesLabels = Ids switch
        {
            NodeIds.Hidden => true,
            NodeIds.Indices => labels.Misfit is null || hasNumberedLabel,
            _ => labels.Misfit is null && !ids.AreBare,
        };
        var chosen = usesLabels ? labels : ids;
        if (chosen.Misfit is { } misfit)
        {
            string name = GraphFile.Excerpt((usesLabels ? misfit.Label : null) ?? misfit.Id);
            throw new GraphFileException(
                misfit.Line,
                $"The node '{name}' has no agent number of its own; label each with a different one, such as '3' or 'room3'"
            );
        }

        return (chosen.Numbers, !usesLabels && Ids == NodeIds.Indices ? 0 : file.FirstAgent);
    }

    /// <summary>Ids and labels that are both numbers may differ only in where they start counting.</summary>
    private (int[] Numbers, int First) Reconcile(int[] ids, int[] labels)
    {
        int offset = labels[0] - ids[0];
        if (nodes.Find(node => labels[node.Position] - ids[node.Position] != offset) is { } other)
        {
            var misfit = offset == 0 ? other : nodes[0];
            throw new GraphFileException(
                misfit.Line,
                $"The node {ids[misfit.Position]} is labelled {labels[misfit.Position]}, and either could be its agent; "
                    + "make the ids and the labels agree, or remove the labels"
            );
        }

        return (labels.Min() == file.FirstAgent ? labels : ids, file.FirstAgent);
    }

    /// <summary>Reads names that differ only in a number at their end. The misfit is the first that does not.</summary>
    private (int[] Numbers, bool AreBare, Node? Misfit) Read(Func<Node, string?> nameOf)
    {
        string? prefix = Split(nameOf(nodes[0]))?.Prefix;
        var numbers = new int[nodes.Count];
        HashSet<int> seen = [];
        foreach (var node in nodes)
        {
            if (Split(nameOf(node)) is not { } name || name.Prefix != prefix || !seen.Add(name.Number))
            {
                return (numbers, false, node);
            }

            numbers[node.Position] = name.Number;
        }

        return (numbers, prefix == "", null);
    }
}
