using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Splits the lines that may be a header, while the separator is still unknown.</summary>
internal static class HeaderLines
{
    public const int LongestTitle = 1000;

    private const string Separators = ",;\t| ";

    /// <summary>Whatever parts the cells, since a title's spaces may stand above a table with commas.</summary>
    public static bool HasNumbers(string row) =>
        SpacedColumns.Plain(row).Split(Separators.ToCharArray()).Any(cell => NumberReader.IsNumber(cell.Trim('"')));

    /// <summary>Each way to split a line that may be the header.</summary>
    public static IEnumerable<(char Separator, string[] Names)> Readings(string line, int number) =>
        from separator in Separators.Where(SpacedColumns.Plain(line).Contains)
        from names in separator == ' ' ? SpacedColumns.Readings(Counted(line, ' ', number)) : [Split(line, separator, number)]
        select (separator, names);

    /// <summary>Whether a cell is a number or a time, which a header of tags or a row of units does not hold.</summary>
    public static bool IsData(string cell) => NumberReader.IsNumber(cell) || TimeColumns.IsStamp(cell);

    public static bool IsName(string cell) => cell.Any(char.IsLetter) && !NumberReader.IsGap(cell) && !IsData(cell);

    public static string[] Split(string line, char separator, int number)
    {
        line = Counted(line, separator, number);
        if (separator == ' ')
        {
            return SpacedColumns.Cells(line);
        }

        using var reader = LogHeader.Options(separator).FromText(line is ['#' or '%', ' ', .. var rest] ? rest : line);
        return reader.MoveNext() ? LogHeader.Cells(reader.Current) : [];
    }

    /// <summary>The line without a stray byte-order mark. Throws if it has too many cells.</summary>
    private static string Counted(string line, char separator, int number) =>
        line.AsSpan().Count(separator) < LogHeader.MostColumns
            ? line.TrimStart('\uFEFF')
            : throw new InvalidInputException($"Line {number} has more than the limit of {LogHeader.MostColumns} columns.");
}

/// <summary>A line that was split into cells, and what it shows of the rows below it.</summary>
internal sealed record SplitLine(char Separator, int Line, string[] Cells)
{
    public SpacedColumns? Spaced { get; init; }

    public bool HasRowNames { get; init; }

    /// <summary>The columns of values, if they are not those of all the signals.</summary>
    public LogColumn[]? Held { get; init; }

    public TagColumns? Tags { get; init; }

    public string? Lack { get; init; }
}
