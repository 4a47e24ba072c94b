using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>What a line of a log turned out to be.</summary>
internal enum RowKind
{
    End,

    /// <summary>A time step, in which any value may be NaN.</summary>
    Step,

    /// <summary>A total, or a short row of words. It stands for a lost step only between two others.</summary>
    Remark,

    /// <summary>The header again, where two logs were joined.</summary>
    Header,
}

/// <summary>Reads one log row by row, skipping blank rows and comments. An error in a row starts with the log's name.</summary>
internal sealed class LogRows : IDisposable
{
    private readonly LogInput input;
    private readonly SepReader reader;
    private readonly char? groupMark;
    private readonly NumberReader numbers;
    private readonly MarkSurvey marks;
    private readonly int lastSignal;
    private readonly bool isUntimed;
    private long linesRead;
    private string[] units = [];

    /// <param name="input">The log.</param>
    /// <param name="layout">Its columns.</param>
    /// <param name="groupMark">The mark that an earlier reading found to part thousands.</param>
    public LogRows(LogInput input, LogLayout layout, char? groupMark)
    {
        this.input = input;
        this.groupMark = groupMark;
        numbers = new(groupMark);
        isUntimed = layout.IsUntimed;
        (var text, Header) = input.Open(start => HeaderSearch.Find(start, layout));
        marks = new(Header);
        lastSignal = Math.Max(Header.Signals.Max(), Header.Tags?.Tag ?? 0);
        Tags = Header.Tags is { Tag: >= 0 } ? new(layout.Signals()) : null;
        try
        {
            TextReader rows = Header.Spaced is { } spaced ? new LineReader(spaced.Rewrite(text)) : text;
            reader = LogHeader.Options(Header.Separator).From(rows);
        }
        catch (Exception exception) when (LogInput.IsFault(exception))
        {
            throw input.Located(exception);
        }
    }

    public LogHeader Header { get; }

    /// <summary>The tags so far, if the log is in long form.</summary>
    public TagList? Tags { get; }

    /// <summary>How many values a row has. In long form they are the reading and its tag's number.</summary>
    public int Width => Tags is null ? Header.Signals.Length : 2;

    /// <summary>The last row's episode: empty without such a column, and null where the cell is blank.</summary>
    public string? Episode { get; private set; } = "";

    /// <summary>The last row's line, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>The columns that may hold the time. They are chosen at the first row of data, and are null before it.</summary>
    public TimeColumn[]? Clocks { get; private set; }

    /// <summary>Where the first empty or NaN cell was, if there has been one.</summary>
    public string? FirstGap { get; private set; }

    /// <summary>Reads the next row's states, inputs and costs.</summary>
    public RowKind Read(Span<double> values)
    {
        try
        {
            while (reader.MoveNext())
            {
                if (Interpret(reader.Current, values) is { } kind)
                {
                    return kind;
                }
            }

            return RowKind.End;
        }
        catch (Exception exception) when (LogInput.IsFault(exception))
        {
            throw input.Located(exception);
        }
    }

    /// <summary>Reads the last row's time by each of <see cref="Clocks"/>; NaN where it has none.</summary>
    public void ReadTimes(Span<double> times)
    {
        for (int clock = 0; clock < times.Length; clock++)
        {
            times[clock] = Clocks![clock].Read(reader.Current);
        }
    }

    /// <summary>At the end: a mark that was read as decimal but parts thousands. Throws if that cannot be decided.</summary>
    public (char Mark, string Place)? Misread(Action<string> note) => marks.Misread(numbers.DecimalMark, note);

    public void Dispose() => reader.Dispose();

    private static bool IsBlank(SepReader.Row row, int firstColumn)
    {
        for (int column = firstColumn; column < row.ColCount; column++)
        {
            if (!NumberReader.Trim(row[column].Span).IsEmpty)
            {
                return false;
            }
        }

        return true;
    }

    private RowKind? Interpret(SepReader.Row row, Span<double> values)
    {
        Line = Header.Line + linesRead + 1;
        int breaks = Math.Max(row.Span.Count('\n'), row.Span.Count('\r'));
        linesRead += 1 + breaks;

        // A stray quote swallows the rows after it, which would make neighbours of rows that are not.
        if (breaks > 0 && row.Span.Count(Header.Separator) >= lastSignal + Header.Names.Length - 1)
        {
            throw new InvalidInputException(
                $"Line {Line} opens a quote that runs on into the rows below it. Close it or remove it."
            );
        }

        if (IsBlank(row, 0) || (row.ColCount <= lastSignal && IsComment(row[0].Span)))
        {
            return null;
        }

        if (!IsBlank(row, Header.Names.Length))
        {
            throw new InvalidInputException(
                $"Line {Line} has {row.ColCount} cells, but the {(Header.HasNames ? "header" : "first row")} has "
                    + $"{Header.Names.Length}. Decimal commas and row names need quotes, or semicolons between cells."
            );
        }

        // A row of units may be short, or have a dash for a signal with none.
        if (Clocks is null && HasOnlyWords(row) && (row.ColCount <= lastSignal || !IsHeader(row)))
        {
            KeepUnits(row);
            return null;
        }

        int episodeColumn = Header.Episode;
        var episode = LogHeader.Cell(row, episodeColumn);
        Episode =
            episodeColumn < 0 || (!episode.IsEmpty && episode.SequenceEqual(Episode)) ? Episode
            : episode.IsEmpty ? null
            : episode.ToString();

        // A short row may end in the middle of a number. Totals, and a row that was commented out, are no time step either.
        bool isCommentedOut = Clocks is not null && IsComment(row[0].Span) && !IsHeader(row);
        if (Tags is not null)
        {
            bool isReading = row.ColCount > lastSignal && !IsComment(row[0].Span);
            if (!isReading || Tags.Add(LogHeader.Cell(row, Header.Tags!.Tag)) is not { } tag)
            {
                return null;
            }

            values[1] = tag;
        }
        else if (row.ColCount <= lastSignal || IsTotal(row[0].Span) || isCommentedOut)
        {
            values.Fill(double.NaN);
            Episode = episodeColumn < 0 ? Episode : null;
            return IsTotal(row[0].Span) || HasOnlyWords(row) ? RowKind.Remark : RowKind.Step;
        }

        for (int signal = 0; signal < Header.Signals.Length; signal++)
        {
            var cell = row[Header.Signals[signal]].Span;
            if (!numbers.TryRead(cell, out values[signal]) && !TryReadWord(cell, out values[signal]))
            {
                return InterpretText(row, Header.Signals[signal]);
            }

            if (numbers.DecimalMark is null)
            {
                marks.Add(signal, cell, values[signal], Line);
            }
        }

        if (LogHeader.Cell(row, Header.Tags?.Quality ?? -1).StartsWith("bad", StringComparison.OrdinalIgnoreCase))
        {
            values[0] = double.NaN;
        }

        if (FirstGap is null && values.IndexOf(double.NaN) is >= 0 and int gap)
        {
            FirstGap = $"line {Line}, column {Header.Label(Header.Signals[gap])}";
        }

        Clocks ??= isUntimed ? [] : TimeColumns.Find(Header, units, LogHeader.Cells(row), groupMark);
        return RowKind.Step;
    }

    private static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell is [>= 'A', ..]
        && ColumnNames.Bare(cell).TrimEnd(':') is "total" or "totals" or "grand total" or "sum" or "average" or "mean";

    // A spreadsheet's error, such as #N/A, is a gap and no comment.
    private static bool IsComment(ReadOnlySpan<char> cell) => cell is ['#' or '%', ..] && !NumberReader.IsGap(cell);

    /// <summary>Among tags, a word is a switch's position, or says why there is no reading, as "unavailable" does.</summary>
    private bool TryReadWord(ReadOnlySpan<char> cell, out double value)
    {
        string word = ColumnNames.Bare(cell);
        value = word switch
        {
            "on" or "true" => 1,
            "off" or "false" => 0,
            _ => double.NaN,
        };
        return Header.Lack is not null && word is [var first, ..] && char.IsLetter(first);
    }

    /// <summary>Whether it has a word, and no number or time. An episode's name does not count.</summary>
    private bool HasOnlyWords(SepReader.Row row)
    {
        bool hasWord = false;
        for (int column = 0; column < row.ColCount; column++)
        {
            var cell = NumberReader.Trim(row[column].Span);
            if (cell is [>= '0' and <= '9', ..] || NumberReader.IsNumber(cell))
            {
                return false;
            }

            hasWord |= column != Header.Episode && !NumberReader.IsGap(cell);
        }

        return hasWord;
    }

    private void KeepUnits(SepReader.Row row)
    {
        // A single cell is a title, or a spaced row whose cells could not be placed.
        if (units.Length == 0 && row.ColCount > 1)
        {
            units = LogHeader.Cells(row);
        }
    }

    private bool IsHeader(SepReader.Row row)
    {
        foreach (int signal in Header.Signals)
        {
            if (!Header.HasNames || ColumnNames.Bare(row[signal].Span) != ColumnNames.Bare(Header.Names[signal]))
            {
                return false;
            }
        }

        return true;
    }

    private RowKind? InterpretText(SepReader.Row row, int column)
    {
        bool isUnits = Clocks is null && (Header.Lack is null || !LogHeader.Cells(row).Any(HeaderLines.IsData));
        foreach (int signal in Header.Signals)
        {
            isUnits &= !NumberReader.IsNumber(row[signal].Span);
        }

        if (isUnits)
        {
            KeepUnits(row);
        }

        return IsHeader(row) ? RowKind.Header
            : isUnits || IsComment(row[0].Span) ? null
            : throw new InvalidInputException(
                $"Line {Line}, column {Header.Label(column)}: '{UserText.Excerpt(row[column].Span)}' is not a number "
                    + $"with '{numbers.DecimalMark ?? '.'}' as its decimal mark. Mend it, or empty the cell to drop that step."
            );
    }
}
