using System.Globalization;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>One log, parsed, put in order and checked. Every note and error starts with its name.</summary>
internal sealed class LogFile
{
    private readonly LogLayout layout;
    private readonly RowTable table;
    private readonly List<string> findings = [];

    public LogFile(LogInput input, LogLayout layout, Spool spool, CancellationToken cancellation)
    {
        this.layout = layout;
        var parsed = Parse(input, spool, cancellation);
        table = parsed.Table;
        Dropped = parsed.Dropped;
        var header = parsed.Header;
        try
        {
            var cadence = ClockChoice.Choose(table, parsed.Clocks, findings.Add);
            Summary = Summarize(input.Label, header, cadence);
            Dropped += cadence is null ? 0 : Timeline.Mend(table, cadence, findings.Add);
            new DamageScan(table, layout, header).Run(findings.Add);
            Count(header, parsed.FirstGap);
        }
        catch (InvalidInputException exception)
        {
            throw input.Located(exception);
        }

        if (header.Strays.Take(5).ToArray() is [_, ..] strays)
        {
            findings.Add($"the scenario has no {string.Join(", ", strays)}; ignored. Is this log from another network?");
        }
    }

    public LogSummary Summary { get; }

    /// <summary>The transitions from row to row that are left out.</summary>
    public long Dropped { get; private set; }

    /// <summary>The number of unbroken stretches, which <see cref="Steps"/> numbers from 0.</summary>
    public long Stretches { get; private set; }

    /// <summary>The most transitions in one of them.</summary>
    public long Longest { get; private set; }

    public IEnumerable<string> Notes => findings.Select(finding => $"{Summary.Path}: {finding}");

    /// <summary>Six digits keep all that a clock can tell, and turn 0.09999999999 back into 0.1.</summary>
    public static double Round(double period) =>
        double.Parse(period.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The transitions from row to row. Their buffers are reused.</summary>
    public IEnumerable<Transition> Steps()
    {
        int states = layout.States.Count;
        int inputs = layout.Inputs.Count;
        long episode = -1;
        bool follows = false;
        foreach (var (previous, row) in table.Pairs())
        {
            bool isWhole = IsWhole(previous, row);
            episode += isWhole && !follows ? 1 : 0;
            follows = isWhole;
            if (isWhole)
            {
                yield return new(
                    previous.Cells.AsMemory(Row.FirstSignal, states),
                    previous.Cells.AsMemory(Row.FirstSignal + states, inputs),
                    previous.Cells.AsMemory(Row.FirstSignal + states + inputs, layout.CostCount),
                    row.Cells.AsMemory(Row.FirstSignal, states)
                )
                {
                    Episode = episode,
                };
            }
        }
    }

    private static bool HasNaN(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (double.IsNaN(value))
            {
                return true;
            }
        }

        return false;
    }

    private static void RequireInRange(LogHeader header, Row row, int signals)
    {
        for (int signal = 0; signal < signals; signal++)
        {
            if (Math.Abs(row.Signals[signal]) >= Controller.LargestReading)
            {
                throw new InvalidInputException(
                    $"Line {row.Line}, column {header.Label(header.Signals[signal])}: {Figures.Short(row.Signals[signal])} is "
                        + $"beyond the limit of {Figures.Short(Controller.LargestReading)}. Mend it, or empty the cell to drop "
                        + "that step."
                );
            }
        }
    }

    /// <summary>Parses it a second time if the end shows that thousands near its start were taken for decimals.</summary>
    private Parsed Parse(LogInput input, Spool spool, CancellationToken cancellation, char? groupMark = null)
    {
        using var rows = new LogRows(input, layout, groupMark);
        var loader = new RowLoader(rows, spool, cancellation);
        var loaded = loader.Load();
        if (MisreadMark(input, rows) is { } mark)
        {
            return Parse(input, spool, cancellation, mark);
        }

        if (input.Note is { } note)
        {
            findings.Add(note);
        }

        if (rows.Header.HasRowNames)
        {
            findings.Add(RowNames.Note);
        }

        return new(loaded, rows.Header, rows.Clocks ?? [], rows.FirstGap, loader.Dropped);
    }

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

    private bool IsWhole(Row previous, Row row) =>
        row.Stretch == previous.Stretch && !HasNaN(previous.Signals) && !HasNaN(row.Signals[..layout.States.Count]);

    private LogSummary Summarize(string path, LogHeader header, Cadence? cadence)
    {
        var columns = layout
            .Signals()
            .Zip(header.Signals, (signal, at) => new ColumnMatch(signal.Name, header.HasNames ? header.Names[at] : null, at + 1));
        var summary = new LogSummary(path, table.Count, cadence?.Column.Name, Period: null, Jitter: null, [.. columns]);
        if (cadence is null || cadence.Column.IsCounter)
        {
            return summary;
        }

        // Jitter below the period's last digit is the rounding of the times.
        double jitter = cadence.Jitter < 1e-6 * cadence.Period ? 0 : cadence.Jitter;
        return summary with { Period = Round(cadence.Period), Jitter = jitter };
    }

    private void Count(LogHeader header, string? firstGap)
    {
        long length = 0;
        foreach (var (previous, row) in table.Pairs())
        {
            length = IsWhole(previous, row) ? length + 1 : 0;
            if (length > 0)
            {
                RequireInRange(header, previous, header.Signals.Length);
                RequireInRange(header, row, layout.States.Count);
            }

            Dropped += length == 0 && row.Stretch == previous.Stretch ? 1 : 0;
            Stretches += length == 1 ? 1 : 0;
            Longest = Math.Max(Longest, length);
        }

        string empty = firstGap is null ? "" : $"; the first missing value is at {firstGap}";
        string dropped = $"dropped {Dropped} transition(s) that touch a gap or a damaged value{empty}";
        if (Stretches == 0)
        {
            string cause =
                Dropped > 0 ? $"{dropped}; none is left." : "it holds no transition, which takes two rows of one episode.";
            throw new InvalidInputException(string.Join(' ', findings.Append(cause)));
        }

        if (Dropped > 0)
        {
            findings.Add(dropped + ".");
        }
    }

    private sealed record Parsed(RowTable Table, LogHeader Header, TimeColumn[] Clocks, string? FirstGap, long Dropped);
}
