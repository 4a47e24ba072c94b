using static MalspiGen.Experiments.Logs.HeaderLines;

namespace MalspiGen.Experiments.Logs;

/// <summary>Finds a header by the names of the signals, or as that of some tags.</summary>
internal static class HeaderByNames
{
    // The lines below a header that show how its rows are split.
    private const int SampleLines = 24;

    /// <summary>The header is the first line that has every column, or else the last above the data that has some tags.</summary>
    public static SplitLine Find(LimitedReader text, LogLayout layout)
    {
        var wanted = layout.Columns();
        SplitLine? nearest = null;
        SplitLine? part = null;
        string? misfit = null;
        (int Found, int Words) best = (0, 1);

        // What lies below a header of tags is kept, to be read as its rows if no better header follows.
        List<string> below = [];
        long kept = 0;
        int rowsBelow = 0;
        int lastFilled = 0;
        for (int number = 1; number <= LongestTitle && kept < LimitedReader.LongestLine && text.ReadLine() is { } line; number++)
        {
            below.Add(part is null ? "" : line);
            kept += below[^1].Length;
            lastFilled = string.IsNullOrWhiteSpace(line) ? lastFilled : number;
            foreach (var (separator, names) in Readings(line, number))
            {
                rowsBelow += rowsBelow < 2 && separator == part?.Separator && names.Where(IsData).Skip(1).Any() ? 1 : 0;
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

                // A title may hold numbers too. But two lines with a time and a value are data, and no header follows them.
                bool isAboveData = part is null || (part.Line < number && rowsBelow < 2 && !part.Cells.SequenceEqual(names));
                if (isAboveData && AsPart(new(separator, number, names), line, text, layout.Signals(), places) is { } some)
                {
                    part = some;
                    below.Clear();
                    rowsBelow = 0;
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

        nearest ??= part;
        string lack =
            misfit is not null ? misfit
            : nearest is not null ? MissingColumns.InHeader(wanted, nearest.Line, nearest.Cells)
            : $"No header was found in its first {LongestTitle} lines. A log is a table that names the columns "
                + $"{MissingColumns.List(wanted)}. For a file with no header, give each signal's column number, as \"column\" in "
                + "the signals.";
        if (nearest?.Line == lastFilled && text.Ahead(1) is [])
        {
            lack = $"It has no rows below line {lastFilled}. {lack}";
        }

        text.Unread(below);
        return part is null ? throw new InvalidInputException(lack) : part with { Lack = lack };
    }

    /// <summary>Null unless a line heads the columns of some signals, or a column of any tag's values.</summary>
    private static SplitLine? AsPart(SplitLine found, string line, LimitedReader text, LogColumn[] signals, int[] places)
    {
        if (signals.Any(signal => signal.Number is not null) || found.Cells.Any(IsData))
        {
            return null;
        }

        string[] below = text.Ahead(SampleLines);
        string[][] rows = [.. below.Select(row => Split(row, found.Separator, found.Line)).Where(row => row.Any(IsData))];
        LogColumn[] held = [.. signals.Where((_, signal) => places[signal] != ColumnNames.Missing)];
        var tags = held is [] ? TagColumns.Find(found.Cells, rows, new(signals)) : null;
        held = tags is null ? held : [new(found.Cells[tags.Value])];
        if (held is [] || !rows.Any(row => row.Length > 1) || AsHeader(found, line, below, held) is not { } header)
        {
            return null;
        }

        // Row names may have moved the columns.
        return header with { Held = held, Tags = tags is null ? null : TagColumns.Find(header.Cells, rows, new(signals)) };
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

        int? CellsNeeded(string[] names) =>
            ColumnNames.Match(wanted, names) is var places && places.Contains(ColumnNames.Missing) ? null : places.Max() + 1;
    }
}
