using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>Reads GraphML, with the labels and arrows that yEd draws. Tools differ in namespaces, so none counts.</summary>
internal sealed class GraphMLReader
{
    private const int DeepestGroup = 100;

    // The attributes in which igraph, Gephi and NetworkX keep a node's name, the likeliest first.
    private static readonly string[] LabelNames = [NamedGraph.NetworkXName, "name", "id", "label"];

    private static readonly Regex XmlDeclaration = new(@"\A\s*<\?xml[^>]*>", RegexOptions.CultureInvariant);
    private static readonly Regex Index = new(@"\An[0-9]+\z", RegexOptions.CultureInvariant);

    private readonly NamedGraph graph;
    private readonly string[] labelKeys;
    private readonly HashSet<string> groups = [];
    private readonly List<(XElement Edge, bool IsDirected)> edges = [];

    private GraphMLReader(GraphFile file, XElement root)
    {
        graph = new(file);
        labelKeys =
        [
            .. from name in LabelNames
            from key in Children(root, "key")
            where Is(key, "attr.name", name) && !Is(key, "for", "edge") && !Is(key, "for", "graph")
            select Required(key, "id"),
        ];
    }

    public static NamedGraph Read(GraphFile file, string text)
    {
        var root = Load(text);
        if (root.Name.LocalName != "graphml")
        {
            string kind = GraphFile.Excerpt(root.Name.LocalName);
            throw Fault(root, $"This XML holds '{kind}' and not 'graphml'; save the graph as GraphML, as DOT or as an edge list");
        }

        if (Children(root, "graph").ElementAtOrDefault(1) is { } second)
        {
            throw Fault(second, "A second graph starts here; keep one graph in each file");
        }

        var reader = new GraphMLReader(file, root);
        foreach (var top in Children(root, "graph"))
        {
            reader.ReadGraph(top, depth: 0);
        }

        reader.edges.ForEach(edge => reader.ReadEdge(edge.Edge, edge.IsDirected));
        var graph = reader.graph;
        if (graph.Ids == NodeIds.Chosen && graph.Nodes is [{ Id: "n0" }, ..] && graph.Nodes.All(node => Index.IsMatch(node.Id)))
        {
            graph.Ids = NodeIds.Indices;
        }

        return graph;
    }

    private static XElement Load(string text)
    {
        // The text is decoded already, and XML would allow no blank line above the declaration. The line ends stay.
        string body = XmlDeclaration.Replace(text, found => string.Concat(found.Value.Where(letter => letter is '\r' or '\n')));
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
            using var reader = XmlReader.Create(new StringReader(body), settings);
            return XDocument.Load(reader, LoadOptions.SetLineInfo).Root;
        }
        catch (XmlException fault)
        {
            string cause = fault.Message[..Math.Min(fault.Message.Length, 300)];
            throw new GraphFileException(Math.Max(0, fault.LineNumber - 1), $"This is not well-formed XML: {cause}");
        }
    }

    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    private static IEnumerable<XElement> Drawing(XElement owner) => Children(owner, "data").Descendants();

    private static bool Is(XElement element, string attribute, string value) =>
        value.Equals(element.Attribute(attribute)?.Value.Trim(), StringComparison.OrdinalIgnoreCase);

    private static string Required(XElement element, string attribute) =>
        element.Attribute(attribute)?.Value
        ?? throw Fault(element, $"This {element.Name.LocalName} has no '{attribute}'; add it, or save the graph again");

    private static string? TextOf(XElement element) =>
        string.Concat(element.Nodes().OfType<XText>().Select(text => text.Value)).Trim() is { Length: > 0 } own ? own : null;

    private static int LineOf(XElement element) => ((IXmlLineInfo)element).LineNumber - 1;

    private static GraphFileException Fault(XElement element, string message) => new(LineOf(element), message);

    private static Direction DirectionOf(XElement edge, bool isDirectedByDefault)
    {
        // yEd calls every edge directed, and keeps what the user drew in its arrows.
        if (Drawing(edge).FirstOrDefault(element => element.Name.LocalName == "Arrows") is { } arrows)
        {
            bool hasTail = arrows.Attribute("source") is not null && !Is(arrows, "source", "none");
            bool hasHead = arrows.Attribute("target") is not null && !Is(arrows, "target", "none");
            return NamedGraph.DirectionOf(hasHead, hasTail);
        }

        // In a mixed graph Gephi writes 'type' for the standard's 'directed'.
        bool isDirected = Is(edge, "directed", "true") || Is(edge, "directed", "1") || Is(edge, "type", "directed");
        bool isUndirected = Is(edge, "directed", "false") || Is(edge, "directed", "0") || Is(edge, "type", "undirected");
        return isDirected || (isDirectedByDefault && !isUndirected) ? Direction.Forward : Direction.Both;
    }

    private void ReadGraph(XElement element, int depth)
    {
        if (depth > DeepestGroup)
        {
            throw Fault(element, $"Groups are nested more than {DeepestGroup} deep; ungroup the nodes");
        }

        if (Children(element, "hyperedge").FirstOrDefault() is { } hyperedge)
        {
            throw Fault(hyperedge, "A hyperedge does not say who affects whom; replace it with edges between pairs of nodes");
        }

        bool isDirected = Is(element, "edgedefault", "directed");
        if (!isDirected && !Is(element, "edgedefault", "undirected") && Children(element, "edge").Any())
        {
            throw Fault(element, "The graph gives its edges no direction; set edgedefault to 'directed' or 'undirected'");
        }

        edges.AddRange(Children(element, "edge").Select(edge => (edge, isDirected)));
        foreach (var node in Children(element, "node"))
        {
            if (Children(node, "graph").FirstOrDefault() is { } members)
            {
                groups.Add(Required(node, "id"));
                ReadGraph(members, depth + 1);
            }
            else
            {
                ReadNode(node);
            }
        }
    }

    private void ReadNode(XElement element)
    {
        int before = graph.Nodes.Count;
        var node = graph.NodeOf(Required(element, "id"), LineOf(element));
        if (graph.Nodes.Count == before)
        {
            throw Fault(element, $"The node '{GraphFile.Excerpt(node.Id)}' is declared twice; give each node its own id");
        }

        var drawn = Drawing(element).Where(part => part.Name.LocalName is "NodeLabel" or "Label" or "Label.Text").ToList();
        if (drawn.Count > 0)
        {
            graph.Ids = NodeIds.Hidden;
        }

        var stored = labelKeys.SelectMany(key => Children(element, "data").Where(data => Is(data, "key", key)));
        node.Label = LabelsIn(drawn).FirstOrDefault() ?? NamedGraph.LabelAmong(LabelsIn(stored));

        static IEnumerable<string> LabelsIn(IEnumerable<XElement> parts) =>
            parts.Select(part => TextOf(part) ?? part.Attribute("Text")?.Value).OfType<string>();
    }

    private void ReadEdge(XElement edge, bool isDirectedByDefault)
    {
        graph.AddEdge(End("source"), End("target"), DirectionOf(edge, isDirectedByDefault));

        Node End(string attribute)
        {
            string id = Required(edge, attribute);
            return groups.Contains(id)
                ? throw Fault(edge, "This edge ends at a group, which is no agent; draw it to a node inside the group")
                : graph.NodeOf(id, LineOf(edge));
        }
    }
}
