using System.Globalization;
using System.Text;

namespace MalspiGen.Generator.Emitting;

/// <summary>Writes indented source with "\n" line ends, so that the output is the same on every system.</summary>
internal sealed class SourceWriter
{
    private const int LineWidth = 120;

    private readonly StringBuilder text = new();
    private int depth;

    /// <summary>Writes one or more lines at the current indentation.</summary>
    public void Write(string lines = "")
    {
        foreach (string line in lines.Replace("\r", "").Split('\n'))
        {
            text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');
        }
    }

    /// <summary>Opens a block that ends when the result is disposed.</summary>
    public Closer Block(string? header, string open = "{", string close = "}")
    {
        Write(header is null ? open : $"{header}\n{open}");
        depth++;
        return new(this, close);
    }

    /// <summary>Indents what is written until the result is disposed.</summary>
    public Closer Indent()
    {
        depth++;
        return new(this, null);
    }

    /// <summary>Writes a collection expression of numbers, on one line if it fits.</summary>
    public void Numbers(string before, IEnumerable<int> numbers, string after)
    {
        List<string> lines = [];
        var line = new StringBuilder();
        foreach (int number in numbers)
        {
            if (line.Length > LineWidth - (4 * depth) - 14)
            {
                lines.Add(line.ToString());
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(number.ToString(CultureInfo.InvariantCulture)).Append(',');
        }

        if (lines.Count == 0 && before.Length + line.Length < LineWidth - (4 * depth))
        {
            Write($"{before} [{line.ToString().TrimEnd(',')}]{after}");
            return;
        }

        using (Block(before, "[", "]" + after))
        {
            lines.ForEach(Write);
            Write(line.ToString());
        }
    }

    public override string ToString() => text.ToString();

    public readonly struct Closer(SourceWriter writer, string? close) : IDisposable
    {
        public void Dispose()
        {
            writer.depth--;
            if (close is not null)
            {
                writer.Write(close);
            }
        }
    }
}
