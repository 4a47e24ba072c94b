using System.Text;

namespace MalspiGen.Experiments.Exports;

/// <summary>Builds C or C# source, line by line.</summary>
internal sealed class SourceText
{
    private readonly StringBuilder text = new();
    private int depth;

    /// <summary>Adds lines at the present depth. Each may hold further line breaks.</summary>
    public void Add(params IEnumerable<string> lines)
    {
        foreach (string line in lines.SelectMany(line => line.ReplaceLineEndings("\n").Split('\n')))
        {
            text.Append(' ', line.Length > 0 ? 4 * depth : 0).Append(line).Append('\n');
        }
    }

    /// <summary>Adds lines, of which the last opens a block.</summary>
    public void Open(params IEnumerable<string> lines)
    {
        Add(lines);
        depth++;
    }

    public void Close(string line = "}")
    {
        depth--;
        Add(line);
    }

    public override string ToString() => text.ToString();
}
