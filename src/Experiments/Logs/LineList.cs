namespace MalspiGen.Experiments.Logs;

/// <summary>The lines that a note is about. It counts them all, and keeps the first few ranges.</summary>
internal sealed class LineList
{
    private const int MostRanges = 6;

    private readonly List<(long First, long Last)> ranges = [];
    private long unlisted;

    public long Count { get; private set; }

    public void Add(long line) => Add(line, line, 1);

    /// <summary>Adds some rows that lie from one line to another, in either order.</summary>
    public void Add(long from, long to, long rows)
    {
        Count += rows;
        long first = Math.Min(from, to);
        long last = Math.Max(from, to);
        if (ranges is [.., var latest] && first <= latest.Last + 1 && last >= latest.First - 1)
        {
            ranges[^1] = (Math.Min(first, latest.First), Math.Max(last, latest.Last));
        }
        else if (ranges.Count < MostRanges)
        {
            ranges.Add((first, last));
        }
        else
        {
            unlisted += rows;
        }
    }

    /// <summary>Such as "lines 4, 10-12 and 30 more".</summary>
    public override string ToString() =>
        (Count == 1 ? "line " : "lines ")
        + string.Join(", ", ranges.Order().Select(range => Range(range.First, range.Last)))
        + (unlisted > 0 ? $" and {unlisted} more" : "");

    private static string Range(long first, long last) => first == last ? $"{first}" : $"{first}-{last}";
}
