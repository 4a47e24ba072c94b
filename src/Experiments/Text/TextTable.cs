namespace MalspiGen.Experiments.Text;

/// <summary>One column of a table, which is left out unless it is shown.</summary>
internal sealed record TextColumn<T>(string Header, Func<T, string> Cell, bool IsShown = true);

/// <summary>A table for both the terminal and a report.</summary>
internal sealed record TextTable(string[] Headers, string[][] Rows)
{
    /// <summary>How many of the first columns say what a row is about. A table that is split repeats them.</summary>
    public int KeyColumns { get; init; } = 1;

    /// <summary>The colour of each row's curve in a report's chart.</summary>
    public string[]? Colours { get; init; }

    public static TextTable Of<T>(IEnumerable<T> items, params IEnumerable<TextColumn<T>> columns)
    {
        var shown = columns.Where(column => column.IsShown).ToList();
        return new(
            [.. shown.Select(column => column.Header)],
            [.. items.Select(item => shown.Select(column => column.Cell(item)).ToArray())]
        );
    }
}
