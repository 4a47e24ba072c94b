namespace MalspiGen.Generator.GraphFiles;

/// <summary>Reads Graphviz's DOT language by recursive descent. An edge points the way that Graphviz draws it.</summary>
internal sealed class DotReader
{
    private const int DeepestSubgraph = 100;

    private readonly GraphFile file;
    private readonly DotLexer lexer;
    private readonly NamedGraph graph;
    private readonly Dictionary<string, Scope> subgraphs = [];
    private DotToken next;
    private bool isDirected;

    private DotReader(GraphFile file, string text)
    {
        this.file = file;
        graph = new(file);
        lexer = new(text);
        next = lexer.Next();
    }

    private string Arrow => isDirected ? "->" : "--";

    private int Line => file.Lines.IndexOf(next.Position);

    /// <summary>Whether the text starts as "[strict] graph|digraph [name] {".</summary>
    public static bool Recognizes(string text)
    {
        var lexer = new DotLexer(text);
        var keyword = lexer.Next();
        if (keyword.Is("strict"))
        {
            keyword = lexer.Next();
        }

        return (keyword.Is("graph") || keyword.Is("digraph")) && (lexer.Next().Is("{") || lexer.Next().Is("{"));
    }

    public static NamedGraph Read(GraphFile file, string text)
    {
        var reader = new DotReader(file, text);
        reader.ReadGraph();
        if (text.TrimStart().StartsWith("/* Created by igraph", StringComparison.Ordinal))
        {
            reader.graph.Ids = NodeIds.Indices;
        }

        return reader.graph;
    }

    private void ReadGraph()
    {
        Take("strict");
        isDirected = Advance().Is("digraph");
        if (next.IsId)
        {
            ReadId();
        }

        ReadBlock(new(new(), new(), depth: 0));
        if (next.Kind != DotKind.End)
        {
            throw new GraphFileException(Line, "There is more after the graph's closing brace; keep one graph in each file");
        }
    }

    private void ReadBlock(Scope scope)
    {
        Expect("{");
        while (!Take("}"))
        {
            ReadStatement(scope);
            Take(";");
        }
    }

    private void ReadStatement(Scope scope)
    {
        if (Take("edge"))
        {
            scope.EdgeDefaults = ReadAttributes(scope.EdgeDefaults);
            return;
        }

        if (Take("node"))
        {
            scope.NodeDefaults = ReadAttributes(scope.NodeDefaults);
            return;
        }

        if (Take("graph"))
        {
            ReadAttributes(new());
            return;
        }

        bool isSubgraph = next.Is("{") || next.Is("subgraph");
        List<List<Node>> ends = [ReadEnd(scope)];
        while (Take(Arrow))
        {
            ends.Add(ReadEnd(scope));
        }

        if (next.Is("->") || next.Is("--"))
        {
            throw new GraphFileException(Line, "A 'digraph' joins nodes with '->', and a 'graph' with '--'; use the right one");
        }

        var attributes = ReadAttributes(ends.Count > 1 ? scope.EdgeDefaults : new());
        if (ends.Count > 1 && !attributes.IsInvisibleEdge)
        {
            Join(ends, attributes.DirectionOfEdge(isDirected));
        }
        else if (ends.Count == 1 && !isSubgraph)
        {
            ends[0].ForEach(attributes.ApplyTo);
        }
    }

    private void Join(List<List<Node>> ends, Direction direction)
    {
        for (int step = 1; step < ends.Count; step++)
        {
            foreach (var from in ends[step - 1])
            {
                ends[step].ForEach(to => graph.AddEdge(from, to, direction));
            }
        }
    }

    /// <summary>Reads a subgraph or a list of nodes. A graph attribute, "name = value", starts alike and has no nodes.</summary>
    private List<Node> ReadEnd(Scope scope)
    {
        List<Node> nodes = next.Is("{") || next.Is("subgraph") ? [.. ReadSubgraph(scope).Members] : ReadNodes(scope);
        scope.Members.UnionWith(nodes);
        return nodes;
    }

    private List<Node> ReadNodes(Scope scope)
    {
        List<Node> nodes = [];
        do
        {
            int line = Line;
            string id = ReadId();
            if (Take("="))
            {
                ReadId();
                break;
            }

            // Ports say only where on a node an edge is drawn.
            while (Take(":"))
            {
                ReadId();
            }

            // A graph that has been through pydot gains a node named after a line end.
            if (id is not ("\\n" or "\\r\\n"))
            {
                nodes.Add(NodeOf(id, line, scope));
            }
        } while (Take(","));

        return nodes;
    }

    private Node NodeOf(string id, int line, Scope scope)
    {
        int known = graph.Nodes.Count;
        var node = graph.NodeOf(id, line);
        node.IsInvisible |= graph.Nodes.Count > known && scope.NodeDefaults.IsInvisible;
        return node;
    }

    private Scope ReadSubgraph(Scope parent)
    {
        if (parent.Depth >= DeepestSubgraph)
        {
            throw new GraphFileException(Line, $"Subgraphs are nested more than {DeepestSubgraph} deep; flatten them");
        }

        var scope = new Scope(parent.EdgeDefaults, parent.NodeDefaults, parent.Depth + 1);
        if (Take("subgraph") && next.IsId)
        {
            // A name that is used again continues its subgraph.
            string name = ReadId();
            if (subgraphs.TryGetValue(name, out var earlier))
            {
                scope.EdgeDefaults = earlier.EdgeDefaults;
                scope.NodeDefaults = earlier.NodeDefaults;
                scope.Members.UnionWith(earlier.Members);
            }

            subgraphs[name] = scope;
        }

        ReadBlock(scope);
        return scope;
    }

    private DotAttributes ReadAttributes(DotAttributes defaults)
    {
        var attributes = defaults;
        while (Take("["))
        {
            while (!Take("]"))
            {
                int line = Line;
                string name = ReadId();
                attributes = attributes.With(name, Take("=") ? ReadId() : "true", line);
                _ = Take(",") || Take(";");
            }
        }

        return attributes;
    }

    private string ReadId()
    {
        string id = next.IsId ? Advance().Value : throw Unexpected("a name or a number");
        while (Take("+"))
        {
            id += next.IsId ? Advance().Value : throw Unexpected("a quoted string");
        }

        return id;
    }

    private DotToken Advance()
    {
        var taken = next;
        next = lexer.Next();
        return taken;
    }

    private bool Take(string mark)
    {
        bool isNext = next.Is(mark);
        if (isNext)
        {
            Advance();
        }

        return isNext;
    }

    private void Expect(string mark)
    {
        if (!Take(mark))
        {
            throw Unexpected($"'{mark}'");
        }
    }

    private GraphFileException Unexpected(string wanted)
    {
        string trouble = next switch
        {
            { Kind: DotKind.End } => "The file ends before the graph's closing brace",
            _ when next.Is("\"") || next.Is("<") => "A string starts here and is never closed",
            _ => $"DOT needs {wanted} here, and not '{GraphFile.Excerpt(next.Value)}'",
        };
        return new(Line, $"{trouble}; check the file with Graphviz, or save it again");
    }

    /// <summary>A graph or subgraph: its nodes, and the attributes of the edges and nodes that follow in it.</summary>
    private sealed class Scope(DotAttributes edgeDefaults, DotAttributes nodeDefaults, int depth)
    {
        public DotAttributes EdgeDefaults { get; set; } = edgeDefaults;

        public DotAttributes NodeDefaults { get; set; } = nodeDefaults;

        public int Depth => depth;

        public HashSet<Node> Members { get; } = [];
    }
}
