namespace MalspiGen.Generator.GraphFiles;

/// <summary>A node of a GraphML or DOT file, and the line on which it first appears.</summary>
internal sealed class Node(string id, int line)
{
    public string Id => id;

    public int Line => line;

    public string? Label { get; set; }

    /// <summary>Such a node is no agent, unless an edge is drawn to it.</summary>
    public bool IsInvisible { get; set; }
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
    /// <summary>The attribute in which igraph keeps the name that a node had in NetworkX.</summary>
    public const string NetworkXName = "_nx_name";

    private readonly Dictionary<string, Node> byId = [];
    private readonly List<Node> nodes = [];
    private readonly List<(Node From, Node To)> edges = [];

    public NodeIds Ids { get; set; }

    public IReadOnlyList<Node> Nodes => nodes;

    /// <summary>An edge with no arrow, like one with two, goes both ways.</summary>
    public static Direction DirectionOf(bool hasHead, bool hasTail) =>
        hasHead == hasTail ? Direction.Both
        : hasHead ? Direction.Forward
        : Direction.Reverse;

    /// <summary>The first of a node's names that holds a number, or else its first.</summary>
    public static string? LabelAmong(IEnumerable<string> names) =>
        names.FirstOrDefault(NodeNumbers.HasNumber) ?? names.FirstOrDefault(name => name.Length > 0);

    public Node NodeOf(string id, int line)
    {
        if (!byId.TryGetValue(id, out var node))
        {
            node = new(id, line);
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

        HashSet<Node> joined = [.. edges.SelectMany(edge => new[] { edge.From, edge.To })];
        var drawn = nodes.FindAll(node => !node.IsInvisible || joined.Contains(node));
        var (numbers, first) = new NodeNumbers(file, drawn, Ids).Choose();
        var agents = drawn
            .Select((node, at) => (node, agent: file.HasTooManyProblems ? null : file.Agent(node.Line, numbers[at], first)))
            .ToDictionary(numbered => numbered.node, numbered => numbered.agent ?? 0);
        return edges.ConvertAll(edge => (agents[edge.From], agents[edge.To]));
    }
}
