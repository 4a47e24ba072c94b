using System.Collections.Immutable;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>The attributes of a DOT node or edge, and what Graphviz draws for them. An empty value is the default.</summary>
internal sealed class DotAttributes(ImmutableDictionary<string, string> values)
{
    public DotAttributes()
        : this(ImmutableDictionary<string, string>.Empty) { }

    /// <summary>Such a node or edge only steers the layout.</summary>
    public bool IsInvisible => this["style"].Split(',', ' ').Any(style => style is "invis" or "invisible");

    public bool IsInvisibleEdge => IsInvisible || this["color"] is "invis" or "transparent" or "none";

    private string this[string name] => values.TryGetValue(name, out string? value) ? value : "";

    public DotAttributes With(string name, string value, int line) =>
        name != "dir" || value is "" or "forward" or "back" or "both" or "none"
            ? new(values.SetItem(name, value))
            : throw new GraphFileException(
                line,
                $"'{GraphFile.Excerpt(value)}' is no direction; set dir to forward, back, both or none"
            );

    public Direction DirectionOfEdge(bool isDirected)
    {
        string direction = this["dir"] is "" && isDirected ? "forward" : this["dir"];
        bool hasHead = direction is "forward" or "both" && this["arrowhead"] != "none";
        bool hasTail = direction is "back" or "both" && this["arrowtail"] != "none";
        return NamedGraph.DirectionOf(hasHead, hasTail);
    }

    public void ApplyTo(Node node)
    {
        string[] labels = [this[NamedGraph.NetworkXName], this["name"], this["label"]];
        node.Label = NamedGraph.LabelAmong(labels.Select(label => label.Replace("\\N", node.Id))) ?? node.Label;
        node.IsInvisible = this["style"] is "" ? node.IsInvisible : IsInvisible;
    }
}
