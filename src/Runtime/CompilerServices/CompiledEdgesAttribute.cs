using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>The edges of one of an assembly's edge lists, for its heirs in other assemblies. For generated code only.</summary>
/// <param name="file">The name that <see cref="EdgeListAttribute"/> gives.</param>
/// <param name="firstAgent">The number of agent 0.</param>
/// <param name="edges">The edges, as the text of an edge list.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class CompiledEdgesAttribute(string file, int firstAgent, string edges) : Attribute
{
    /// <summary>The file's name.</summary>
    public string File { get; } = file;

    /// <summary>The number of agent 0.</summary>
    public int FirstAgent { get; } = firstAgent;

    /// <summary>The text of the edge list.</summary>
    public string Edges { get; } = edges;
}
