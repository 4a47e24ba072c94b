using System.Globalization;

namespace MalspiGen.Experiments.Logs;

/// <summary>One log, parsed, put in order and checked. Every note and error starts with its path.</summary>
internal sealed class LogFile
{
    private readonly LogLayout layout;
    private readonly RowTable table;
    private readonly List<string> findings = [];

    public LogFile(string path, LogLayout layout, Spool spool, CancellationToken cancellation)
    {
        this.layout = layout;
        using var rows = new LogRows(path, layout);
        var loader = new RowLoader(rows, spool, cancellation);
        table = loader.Load();
        Dropped = loader.Dropped;
        try
        {
            var cadence = ClockChoice.Choose(table, rows.Clocks ?? [], findings.Add);
            Summary = Summarize(path, rows.Header, cadence);
            Dropped += cadence is null ? 0 : Timeline.Mend(table, cadence, findings.Add);
            new DamageScan(table, layout, rows.Header).Run(findings.Add);
            Count(rows.FirstGap);
        }
        catch (InvalidInputException exception)
        {
            throw new InvalidInputException($"{path}: {exception.Message}", exception);
        }

        if (rows.Header.Strays.Take(5).ToArray() is [_, ..] strays)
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

    private void Count(string? firstGap)
    {
        long length = 0;
        foreach (var (previous, row) in table.Pairs())
        {
            length = IsWhole(previous, row) ? length + 1 : 0;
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
}
