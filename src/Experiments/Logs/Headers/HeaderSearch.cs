using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;
using static MalspiGen.Experiments.Logs.HeaderLines;

namespace MalspiGen.Experiments.Logs;

/// <summary>Finds a log's header and separator, below any title.</summary>
internal static partial class HeaderSearch
{
    /// <summary>Reads up to the first row of data. A header of some tags has a <see cref="LogHeader.Lack"/>.</summary>
    public static LogHeader Find(LimitedReader text, LogLayout layout)
    {
        var wanted = layout.Columns();
        LogLayout.RequireDistinctNumbers(wanted);
        var found = wanted.All(column => column.Number is not null)
            ? ByNumbers(text, layout.Signals(), wanted.Max(column => column.Number!.Value))
            : HeaderByNames.Find(text, layout);

        var signals = found.Held ?? layout.Signals();
        wanted = layout.NamedTime is { } clock ? [.. signals, clock] : signals;
        LogColumn[] all = [.. wanted, new(LogHeader.EpisodeName)];
        int[] places = ColumnNames.Match(all, found.Cells);
        if (places[wanted.Length - 1] == ColumnNames.Missing)
        {
            throw new InvalidInputException(MissingColumns.InHeader(wanted, found.Line, found.Cells));
        }

        if (Array.IndexOf(places, ColumnNames.Doubled) is >= 0 and int doubled)
        {
            throw new InvalidInputException(
                $"The column {UserText.Excerpt(all[doubled].Heading)} appears more than once in the header on line {found.Line}. "
                    + "Give its whole name or its number, or rename one."
            );
        }

        int time = layout.NamedTime is null ? -1 : places[^2];
        return new(found.Separator, found.Line, found.Cells, places[..signals.Length], Episode: places[^1], time)
        {
            Spaced = found.Spaced,
            HasRowNames = found.HasRowNames,
            Lack = found.Lack,
            Tags = found.Tags,
        };
    }

    /// <summary>
    /// The names of the likeliest header when none is known: the first line with the most, or in long form the tags. Empty if
    /// no line has two.
    /// </summary>
    public static string[] Guess(LimitedReader text)
    {
        SplitLine best = new(',', 0, []);
        (int Standard, int Words) most = (0, 1);
        var tags = new TagList([]);
        for (int number = 1; number <= LongestTitle && text.ReadLine() is { } line; number++)
        {
            foreach (var (separator, names) in Readings(line, number))
            {
                string[] words = Array.FindAll(names, IsName);
                bool isTitle = separator == ' ' && !line.Trim().Contains("  ", StringComparison.Ordinal);
                var score = (words.Count(name => ColumnNames.IsStandard(ColumnNames.Bare(name))), isTitle ? 0 : words.Length);
                if (best.Tags is { Tag: >= 0 and int tag } && names.Any(IsData))
                {
                    tags.Add(separator == best.Separator ? names.ElementAtOrDefault(tag) : "");
                }
                else if (score.CompareTo(most) > 0)
                {
                    most = score;
                    best = new(separator, number, names) { Tags = score is (0, _) ? TagColumns.Find(names, [], tags) : null };
                }
            }
        }

        return best.Tags is { Tag: >= 0 } && AllTags(text, best, tags) is [_, _, ..] all ? all : best.Cells;
    }

    /// <summary>It reads to the end, since the rows may be sorted by tag.</summary>
    private static string[] AllTags(LimitedReader text, SplitLine header, TagList tags)
    {
        using var reader = LogHeader.Options(header.Separator).From(text);
        while (reader.MoveNext())
        {
            tags.Add(LogHeader.Cell(reader.Current, header.Tags!.Tag));
        }

        return Array.FindAll(tags.Names, IsName);
    }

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

    /// <summary>Two numbers with only spaces between them, in a row whose commas all lie between digits.</summary>
    [GeneratedRegex(@"^ *[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?( +[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?)+ *$")]
    private static partial Regex SpacedDecimalCommas();
}
