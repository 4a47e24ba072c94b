using MalspiGen.Experiments.Text;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Experiments.Logs;

/// <summary>Rows of all the signals in the order of time, from one table or from tags that were joined.</summary>
/// <param name="Table">The rows.</param>
/// <param name="Summary">How they were understood.</param>
/// <param name="Labels">What a message calls each signal's column.</param>
/// <param name="Findings">The notes so far.</param>
internal sealed record Recording(RowTable Table, LogSummary Summary, string[] Labels, List<string> Findings)
{
    /// <summary>The transitions that were lost between its stretches.</summary>
    public long Dropped { get; init; }

    /// <summary>Where the first empty or NaN cell is, if there is one.</summary>
    public string? FirstGap { get; init; }

    /// <summary>The rows' times, if they are uneven and so must be resampled.</summary>
    public Cadence? Uneven { get; init; }

    /// <summary>The line of the file that gave a row one of its signals.</summary>
    public Func<Row, int, long> LineOf { get; init; } = (row, _) => row.Line;

    /// <summary>From a file with a column for every signal.</summary>
    public static Recording Of(ParsedLog log, LogLayout layout)
    {
        var (table, header) = (log.Table, log.Header);
        List<string> findings = [.. log.Findings];
        var cadence = ClockChoice.Choose(log, findings.Add);
        var columns = layout
            .Signals()
            .Zip(header.Signals, (signal, at) => new ColumnMatch(signal.Name, header.HasNames ? header.Names[at] : null, at + 1));
        var summary = LogSummary.Of(log.Label, table.Count, cadence, [.. columns]);

        // A steady clock with many long steps has lost rows. What happened in them can be told only if the signals are slow.
        bool isUneven = cadence is { IsUneven: true, Column.IsCounter: false } && (!cadence.IsSteady || AreSlow(table, layout));
        double bridge = isUneven ? Cadence.LongestBridge * cadence!.Tick : 0;
        if (isUneven)
        {
            findings.Add(
                $"column {summary.TimeColumn} runs unevenly, so the rows are resampled, across steps of up to "
                    + $"{Figures.Short(bridge)}. {Resampler.Method}"
            );
        }

        long cuts = cadence is null ? 0 : Timeline.Mend(table, cadence, bridge, findings.Add);
        if (header.Strays.Take(5).ToArray() is [_, ..] strays)
        {
            findings.Add($"the scenario has no {string.Join(", ", strays)}; ignored. Is this log from another network?");
        }

        return new(table, summary, Array.ConvertAll(header.Signals, header.Label), findings)
        {
            Dropped = log.Dropped + cuts,
            FirstGap = log.FirstGap,
            Uneven = isUneven ? cadence : null,
        };
    }

    /// <summary>Whether every state and input has an autocorrelation of 0.9 from row to row, by von Neumann's ratio.</summary>
    private static bool AreSlow(RowTable table, LogLayout layout)
    {
        (RunningStatistics Values, RunningStatistics Squares)[] signals =
        [
            .. layout.States.Concat(layout.Inputs).Select(_ => (new RunningStatistics(), new RunningStatistics())),
        ];
        foreach (var (previous, row) in table.Pairs().Where(pair => pair.Previous.Stretch == pair.Current.Stretch))
        {
            for (int k = 0; k < signals.Length; k++)
            {
                if (row.Signals[k] - previous.Signals[k] is var step and not double.NaN)
                {
                    signals[k].Values.Push(row.Signals[k]);
                    signals[k].Squares.Push(step * step);
                }
            }
        }

        return signals.All(signal => signal.Squares.Mean <= 2 * (1 - 0.9) * signal.Values.Variance);
    }
}
