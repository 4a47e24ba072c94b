using System.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Passes text through, and refuses a line that is longer than any log's before it is held in memory.</summary>
internal sealed class LimitedReader(TextReader source) : TextReader
{
    public const int LongestLine = 8_000_000;

    private Queue<string> ahead = [];
    private int lineLength;
    private bool afterReturn;
    private ReadOnlyMemory<char> unread;

    /// <summary>Up to so many of the next lines, which are left to be read. It serves until the first block is read.</summary>
    public string[] Ahead(int count)
    {
        while (ahead.Count < count && NextLine() is { } line)
        {
            ahead.Enqueue(line);
        }

        return [.. ahead.Take(count)];
    }

    /// <summary>Puts back the lines that were read last.</summary>
    public void Unread(IEnumerable<string> lines) => ahead = new([.. lines, .. ahead]);

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (afterReturn && source.Peek() == '\n')
        {
            source.Read();
        }

        afterReturn = false;
        if (ahead.Count > 0)
        {
            unread = string.Concat(ahead.Select(line => line + "\n")).AsMemory();
            ahead.Clear();
        }

        int length = Math.Min(unread.Length, buffer.Length);
        unread.Span[..length].CopyTo(buffer);
        unread = unread[length..];
        length += source.ReadBlock(buffer[length..]);
        var text = buffer[..length];
        int first = text.IndexOfAny('\r', '\n');
        Require(lineLength + (first < 0 ? length : first));
        lineLength = first < 0 ? lineLength + length : length - 1 - text.LastIndexOfAny('\r', '\n');
        return length;
    }

    public override string? ReadLine() => ahead.TryDequeue(out string? line) ? line : NextLine();

    private static void Require(int length)
    {
        if (length > LongestLine)
        {
            throw new InvalidInputException($"A line is longer than the limit of {LongestLine} characters.");
        }
    }

    private string? NextLine()
    {
        var line = new StringBuilder();
        int letter = source.Read();
        if (afterReturn && letter == '\n')
        {
            letter = source.Read();
        }

        for (; letter is not (-1 or '\r' or '\n'); letter = source.Read())
        {
            Require(line.Append((char)letter).Length);
        }

        afterReturn = letter == '\r';
        return letter < 0 && line.Length == 0 ? null : line.ToString();
    }
}
