namespace MalspiGen.Experiments.Logs;

/// <summary>One file's rows as numbers, before anything is made of their times. Every error starts with its name.</summary>
internal sealed class ParsedLog
{
    private readonly List<string> findings = [];

    /// <param name="input">The file.</param>
    /// <param name="layout">Its columns.</param>
    /// <param name="isAlone">Whether no other file can supply a column that it lacks.</param>
    /// <param name="spool">Where the rows go.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public ParsedLog(LogInput input, LogLayout layout, bool isAlone, Spool spool, CancellationToken cancellation)
    {
        Label = input.Label;

        // It is parsed again if the end shows that thousands near its start were taken for decimals.
        char? groupMark = null;
        do
        {
            using var rows = new LogRows(input, layout, groupMark);
            Header = rows.Header;
            Lack = Header.Lack is { } lack ? input.Located(new InvalidInputException(lack)) : null;
            if (isAlone && Lack is not null && Header.Tags is not { Tag: >= 0 })
            {
                throw Lack;
            }

            var loader = new RowLoader(rows, spool, cancellation);
            Table = loader.Load();
            Clocks = rows.Clocks ?? [];
            FirstGap = rows.FirstGap;
            Dropped = loader.Dropped;
            HasEpisodes = loader.Episodes > 1;
            Tags = rows.Tags?.Names ?? (Header.Tags is null ? [.. Header.Signals.Select(at => Header.Names[at])] : [input.Stem]);
            groupMark = MisreadMark(input, rows);
        } while (groupMark is not null);

        if (input.Note is { } note)
        {
            findings.Add(note);
        }

        if (Header.HasRowNames)
        {
            findings.Add(RowNames.Note);
        }
    }

    public string Label { get; }

    public LogHeader Header { get; }

    /// <summary>Why it cannot be read as a table of all the signals; null if it can.</summary>
    public InvalidInputException? Lack { get; }

    public RowTable Table { get; }

    /// <summary>The columns that may hold the time, in the order of <see cref="Row.Times"/>.</summary>
    public TimeColumn[] Clocks { get; }

    /// <summary>The name of each column that was read, or in long form every tag.</summary>
    public string[] Tags { get; }

    /// <summary>Where the first empty or NaN cell is, if there is one.</summary>
    public string? FirstGap { get; }

    /// <summary>The transitions lost at rows that belong to no episode.</summary>
    public long Dropped { get; }

    public bool HasEpisodes { get; }

    public IReadOnlyList<string> Findings => findings;

    private char? MisreadMark(LogInput input, LogRows rows)
    {
        try
        {
            var misread = rows.Misread(findings.Add);
            return misread is { Place: var place } && !input.CanReopen
                ? throw new InvalidInputException(
                    $"{place} turns out to be thousands, and a pipe cannot be read again. Save it as a file first."
                )
                : misread?.Mark;
        }
        catch (InvalidInputException exception)
        {
            throw input.Located(exception);
        }
    }
}
