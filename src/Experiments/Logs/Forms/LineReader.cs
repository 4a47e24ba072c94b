namespace MalspiGen.Experiments.Logs;

/// <summary>Text that is made a line at a time, as it is read.</summary>
internal sealed class LineReader(IEnumerable<string> source) : TextReader
{
    private readonly IEnumerator<string> lines = source.GetEnumerator();
    private ReadOnlyMemory<char> rest;

    /// <summary>A cell that may hold any separator or quote.</summary>
    public static string Quoted(string cell) => $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public override int Peek() => HasMore() ? rest.Span[0] : -1;

    public override int Read()
    {
        Span<char> letter = stackalloc char[1];
        return Read(letter) > 0 ? letter[0] : -1;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int filled = 0;
        while (filled < buffer.Length && HasMore())
        {
            int length = Math.Min(rest.Length, buffer.Length - filled);
            rest.Span[..length].CopyTo(buffer[filled..]);
            rest = rest[length..];
            filled += length;
        }

        return filled;
    }

    private bool HasMore()
    {
        if (rest.IsEmpty && lines.MoveNext())
        {
            rest = (lines.Current + "\n").AsMemory();
        }

        return !rest.IsEmpty;
    }
}
