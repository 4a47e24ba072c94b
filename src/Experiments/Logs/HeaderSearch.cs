using System.Text;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Finds a log's header and separator, below any title.</summary>
internal static class HeaderSearch
{
    public const int LongestTitle = 1000;

    /// <summary>Reads up to the first row of data.</summary>
    public static LogHeader Find(LimitedReader text, LogLayout layout)
    {
        LogColumn[] wanted = layout.Time is null ? layout.Signals() : [.. layout.Signals(), layout.Time];
        LogLayout.RequireDistinctNumbers(wanted);
        var (separator, line, names) = wanted.All(column => column.Number is not null)
            ? ByNumbers(text, layout.Signals(), wanted.Max(column => column.Number!.Value))
            : ByNames(text, wanted);

        LogColumn[] all = [.. wanted, new(LogHeader.EpisodeName)];
        int[] places = ColumnNames.Match(all, names);
        if (Array.IndexOf(places, ColumnNames.Doubled) is >= 0 and int doubled)
        {
            throw new InvalidInputException(
                $"The column {UserText.Excerpt(all[doubled].Heading)} appears more than once in the header on line {line}. "
                    + "Give its whole name or its number, or rename one."
            );
        }

        int time = layout.Time is null ? -1 : places[^2];
        return new(separator, line, names, places[..layout.Signals().Length], Episode: places[^1], time);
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
            foreach (char separator in ",;\t| ".Where(line.Contains))
            {
                string[] names = Split(line, separator, number);
                string[] words = Array.FindAll(names, IsName);
                var score = (
                    words.Count(name => ColumnNames.IsStandard(ColumnNames.Bare(name))),
                    separator == ' ' ? 0 : words.Length
                );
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
        (int Found, int Words) best = (0, 1);
        for (int number = 1; number <= LongestTitle && text.ReadLine() is { } line; number++)
        {
            foreach (char separator in ",;\t| ".Where(line.Contains))
            {
                string[] names = Split(line, separator, number);
                if (best.Found > 0 && names.Any(name => NumberReader.IsNumber(name)))
                {
                    // Data below a header that lacks a column. Matching all of it would delay the error in a wide log.
                    continue;
                }

                int[] places = ColumnNames.Match(wanted, names);
                if (!places.Contains(ColumnNames.Missing))
                {
                    return new(separator, number, names);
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
            nearest is not null
                ? DescribeMissing(wanted, nearest)
                : $"No header was found in its first {LongestTitle} lines. A log is CSV text that names the columns "
                    + $"{List(wanted)}. For a file with no header, give each signal's column number."
        );
    }

    /// <summary>Data start at the first line with numbers in the signals' columns. Names and units may be above it.</summary>
    private static SplitLine ByNumbers(LimitedReader text, LogColumn[] signals, int last)
    {
        List<string> above = [];
        int widest = 0;
        for (int number = 1; number <= LongestTitle && text.ReadLine() is { } line; number++)
        {
            // A comma beside another separator is a decimal mark, and a space beside any is padding.
            char separator = "\t;|, ".FirstOrDefault(line.Contains, ',');
            string[] cells = line.StartsWith('#') || line.StartsWith('%') ? [] : Split(line, separator, number);
            widest = cells.Any(cell => NumberReader.IsNumber(cell)) ? Math.Max(widest, cells.Length) : widest;
            if (cells.Length < last || !signals.Any(signal => NumberReader.IsNumber(cells[signal.Number!.Value - 1])))
            {
                above = string.IsNullOrWhiteSpace(line) ? above : [.. above.TakeLast(1), line];
                continue;
            }

            if (separator == ' ' && cells.SkipLast(1).Contains(""))
            {
                throw new InvalidInputException($"Line {number} has runs of spaces, so its columns cannot be counted.");
            }

            text.Unread(line);
            string[]? names = above
                .Select(earlier => Split(earlier, separator, number))
                .Where(names => names.Length == cells.Length)
                .FirstOrDefault(names => signals.All(signal => IsName(names[signal.Number!.Value - 1].TrimStart('#', '%'))));
            return new(separator, number - 1, names ?? [.. cells.Select(_ => "")]);
        }

        throw new InvalidInputException(
            widest > 0 && widest < last
                ? $"Column {last} is asked for, but its rows have only {widest}."
                : $"None of its first {LongestTitle} lines has numbers in the columns that are asked for."
        );
    }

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
        if (line.AsSpan().Count(separator) >= LogHeader.MostColumns)
        {
            throw new InvalidInputException($"Line {number} has more than the limit of {LogHeader.MostColumns} columns.");
        }

        // A comment mark before a header parted by spaces is no column.
        line = line.TrimStart('\uFEFF');
        using var reader = LogHeader.Options(separator).FromText(line is ['#' or '%', ' ', .. var rest] ? rest : line);
        return reader.MoveNext() ? LogHeader.Cells(reader.Current) : [];
    }

    private sealed record SplitLine(char Separator, int Line, string[] Cells);
}
