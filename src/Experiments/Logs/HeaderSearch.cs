using System.Text;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Finds a log's header and separator, below any title.</summary>
internal static partial class HeaderSearch
{
    public const int LongestTitle = 1000;

    // The lines below a header that show how its rows are split.
    private const int SampleLines = 24;

    private const string Separators = ",;\t| ";

    /// <summary>Reads up to the first row of data.</summary>
    public static LogHeader Find(LimitedReader text, LogLayout layout)
    {
        LogColumn[] wanted = layout.Time is null ? layout.Signals() : [.. layout.Signals(), layout.Time];
        LogLayout.RequireDistinctNumbers(wanted);
        var found = wanted.All(column => column.Number is not null)
            ? ByNumbers(text, layout.Signals(), wanted.Max(column => column.Number!.Value))
            : ByNames(text, wanted);

        LogColumn[] all = [.. wanted, new(LogHeader.EpisodeName)];
        int[] places = ColumnNames.Match(all, found.Cells);
        if (Array.IndexOf(places, ColumnNames.Doubled) is >= 0 and int doubled)
        {
            throw new InvalidInputException(
                $"The column {UserText.Excerpt(all[doubled].Heading)} appears more than once in the header on line {found.Line}. "
                    + "Give its whole name or its number, or rename one."
            );
        }

        int time = layout.Time is null ? -1 : places[^2];
        return new(found.Separator, found.Line, found.Cells, places[..layout.Signals().Length], Episode: places[^1], time)
        {
            Spaced = found.Spaced,
            HasRowNames = found.HasRowNames,
        };
    }

    /// <summary>
    /// The names of the likeliest header when none is known: the first line with the most. Empty if none has two.
    /// </summary>
    public static string[] Guess(LimitedReader text)
    {
        string[] best = [];
        (int Standard, int Words) most = (0, 1);
        for (int number = 1; number <= LongestTitle && text.ReadLine() is { } line; number++)
        {
            foreach (var (separator, names) in Readings(line, number))
            {
                string[] words = Array.FindAll(names, IsName);
                bool isTitle = separator == ' ' && !line.Trim().Contains("  ", StringComparison.Ordinal);
                var score = (words.Count(name => ColumnNames.IsStandard(ColumnNames.Bare(name))), isTitle ? 0 : words.Length);
                if (score.CompareTo(most) > 0)
                {
                    most = score;
                    best = names;
                }
            }
        }

        return best;
    }

    /// <summary>The header is the first line that has every column.</summary>
    private static SplitLine ByNames(LimitedReader text, LogColumn[] wanted)
    {
        SplitLine? nearest = null;
        string? misfit = null;
        (int Found, int Words) best = (0, 1);
        for (int number = 1; number <= LongestTitle && text.ReadLine() is { } line; number++)
        {
            foreach (var (separator, names) in Readings(line, number))
            {
                if (best.Found > 0 && names.Any(name => NumberReader.IsNumber(name)))
                {
                    // Data below a header that lacks a column. Matching all of it would delay the error in a wide log.
                    continue;
                }

                int[] places = ColumnNames.Match(wanted, names);
                if (!places.Contains(ColumnNames.Missing))
                {
                    if (AsHeader(new(separator, number, names), line, text.Ahead(SampleLines), wanted) is { } header)
                    {
                        return header;
                    }

                    misfit ??= $"Line {number} names the columns, but its words do not match the rows' cells in number. "
                        + "Put quotes around each name that holds a space, or at least two spaces between names.";
                    continue;
                }

                // Spaces part the words of any title, so they make a header only of a line that names a column.
                int found = places.Where((place, k) => place != ColumnNames.Missing && wanted[k].Number is null).Count();
                int words = separator == ' ' ? 0 : names.Count(name => IsName(name) && !name.Any(char.IsControl));
                if ((found, words).CompareTo(best) > 0)
                {
                    best = (found, words);
                    nearest = new(separator, number, names);
                }
            }
        }

        throw new InvalidInputException(
            misfit is not null ? misfit
            : nearest is not null ? DescribeMissing(wanted, nearest)
            : $"No header was found in its first {LongestTitle} lines. A log is a table that names the columns {List(wanted)}. "
                + "For a file with no header, give each signal's column number, as \"column\" in the signals."
        );
    }

    /// <summary>Sets a line with every name against the rows below it. Null if it is only a title that has those words.</summary>
    private static SplitLine? AsHeader(SplitLine found, string line, string[] below, LogColumn[] wanted)
    {
        char separator = found.Separator;
        string[] rows = Array.FindAll(below, row => row is not ['#' or '%', ..] && HasNumbers(row));
        if (separator == ' ')
        {
            return SpacedColumns.Choose(line, rows, CellsNeeded) is { } spaced
                ? found with { Cells = spaced.Names, Spaced = spaced, HasRowNames = spaced.HasRowNames }
                : null;
        }

        string[][] cells = [.. rows.Select(row => Split(row, separator, found.Line))];
        return RowNames.ArePresent(found.Cells, cells, separator, areQuoted: rows.All(row => row.StartsWith('"')))
            ? found with { Cells = ["", .. found.Cells], HasRowNames = true }
            : found;

        // Whatever parts the cells, since a title's spaces may stand above a table with commas.
        static bool HasNumbers(string row) =>
            SpacedColumns.Plain(row).Split(Separators.ToCharArray()).Any(cell => NumberReader.IsNumber(cell.Trim('"')));

        int? CellsNeeded(string[] names) =>
            ColumnNames.Match(wanted, names) is var places && places.Contains(ColumnNames.Missing) ? null : places.Max() + 1;
    }

    /// <summary>Each way to split a line that may be the header.</summary>
    private static IEnumerable<(char Separator, string[] Names)> Readings(string line, int number) =>
        from separator in Separators.Where(SpacedColumns.Plain(line).Contains)
        from names in separator == ' ' ? SpacedColumns.Readings(Counted(line, ' ', number)) : [Split(line, separator, number)]
        select (separator, names);

    /// <summary>Data start at the first line with numbers in the signals' columns. Names and units may be above it.</summary>
    private static SplitLine ByNumbers(LimitedReader text, LogColumn[] signals, int last)
    {
        List<string> above = [];
        int widest = 0;
        for (int number = 1; number <= LongestTitle && text.Ahead(1) is [var line]; number++)
        {
            // A comma beside another separator is a decimal mark, and a space beside any is padding.
            char separator = "\t;|, ".FirstOrDefault(SpacedColumns.Plain(line).Contains, ',');
            separator = separator == ',' && SpacedDecimalCommas().IsMatch(SpacedColumns.Plain(line)) ? ' ' : separator;
            string[] cells = line.StartsWith('#') || line.StartsWith('%') ? [] : Split(line, separator, number);
            widest = cells.Any(cell => NumberReader.IsNumber(cell)) ? Math.Max(widest, cells.Length) : widest;
            bool hasNumber =
                cells.Length >= last && signals.Any(signal => NumberReader.IsNumber(cells[signal.Number!.Value - 1]));
            if (!hasNumber || (separator == ' ' && IsAboveNumbers(cells, text.Ahead(2))))
            {
                above = string.IsNullOrWhiteSpace(line) ? above : [.. above.TakeLast(1), line];
                text.ReadLine();
                continue;
            }

            string[]? names = above
                .SelectMany(earlier => Readings(earlier, number))
                .Where(reading => reading.Separator == separator && reading.Names.Length == cells.Length)
                .Select(reading => reading.Names)
                .FirstOrDefault(names => signals.All(signal => IsName(names[signal.Number!.Value - 1].TrimStart('#', '%'))));
            return new(separator, number - 1, names ?? [.. cells.Select(_ => "")])
            {
                Spaced = separator == ' ' ? SpacedColumns.Like(line) : null,
            };
        }

        throw new InvalidInputException(
            widest > 0 && widest < last
                ? $"Column {last} is asked for, but its rows have only {widest}."
                : $"None of its first {LongestTitle} lines has numbers in the columns that are asked for."
        );
    }

    /// <summary>
    /// Spaces split a name such as "Valve 1", so such a header shows only by a word where the next row has a number.
    /// </summary>
    private static bool IsAboveNumbers(string[] cells, string[] lines) =>
        lines is [_, var next]
        && cells.Zip(SpacedColumns.Cells(next)).Any(pair => IsName(pair.First) && NumberReader.IsNumber(pair.Second));

    private static bool IsName(string cell) =>
        cell.Any(char.IsLetter) && !NumberReader.IsGap(cell) && !NumberReader.IsNumber(cell) && !TimeColumns.IsStamp(cell);

    private static string DescribeMissing(LogColumn[] wanted, SplitLine header)
    {
        int[] places = ColumnNames.Match(wanted, header.Cells);
        LogColumn[] missing = [.. wanted.Where((_, signal) => places[signal] == ColumnNames.Missing)];
        string[] spare = [.. Enumerable.Range(0, header.Cells.Length).Except(places).Select(place => header.Cells[place])];
        var hints =
            from column in missing.Where(column => column.Number is null).Take(3)
            let near = ColumnNames.Nearest(column.Heading, spare.Length > 0 ? spare : header.Cells)
            select $" The nearest names to {UserText.Excerpt(column.Heading)} are "
                + $"{string.Join(", ", near.Select(name => $"'{UserText.Excerpt(name)}'"))}.";
        string encoding = missing.All(column => Ascii.IsValid(column.Heading))
            ? ""
            : " If the file is in a code page other than Windows-1252, save it as UTF-8.";
        return $"The header on line {header.Line} is missing the column(s) {List(missing)}.{string.Concat(hints)}{encoding}";
    }

    private static string List(LogColumn[] columns) =>
        string.Join(", ", columns.Take(6).Select(Label)) + (columns.Length > 6 ? $" and {columns.Length - 6} more" : "");

    private static string Label(LogColumn column) =>
        column.Number is { } number ? $"number {number}" : UserText.Excerpt(column.Heading);

    private static string[] Split(string line, char separator, int number)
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

    /// <summary>Two numbers with only spaces between them, in a row whose commas all lie between digits.</summary>
    [GeneratedRegex(@"^ *[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?( +[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?)+ *$")]
    private static partial Regex SpacedDecimalCommas();

    private sealed record SplitLine(char Separator, int Line, string[] Cells)
    {
        public SpacedColumns? Spaced { get; init; }

        public bool HasRowNames { get; init; }
    }
}
