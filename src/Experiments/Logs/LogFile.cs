using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>One log, checked for damage and read as transitions. Every note starts with its name.</summary>
internal sealed class LogFile
{
    private readonly LogLayout layout;
    private readonly Recording recording;
    private RowTable table;

    public LogFile(Recording recording, LogLayout layout)
    {
        this.layout = layout;
        this.recording = recording;
        table = recording.Table;
        Dropped = recording.Dropped;
        if (layout.InputsActBefore)
        {
            AdvanceInputs();
        }

        new DamageScan(recording, layout).Run(recording.Findings.Add);
        Count();
    }

    public LogSummary Summary => recording.Summary;

    /// <summary>The transitions from row to row that are left out.</summary>
    public long Dropped { get; private set; }

    /// <summary>The number of unbroken stretches, which <see cref="Steps"/> numbers from 0.</summary>
    public long Stretches { get; private set; }

    /// <summary>The length of the longest of them, in periods.</summary>
    public double Longest { get; private set; }

    public IEnumerable<string> Notes => recording.Findings.Select(finding => $"{Summary.Path}: {finding}");

    /// <summary>Each unbroken stretch starts afresh, and its last part is left out.</summary>
    /// <param name="rows">The rows in a sample time, which serves where they are evenly spaced.</param>
    /// <param name="sampleTime">It serves where they are not.</param>
    public void Resample(double rows, double sampleTime)
    {
        if (rows == 1 && recording.Uneven is null)
        {
            return;
        }

        int signals = recording.Labels.Length;
        double period = recording.Uneven is null ? rows : sampleTime;
        var resampled = table.NewTable(signals, clocks: 1);
        foreach (var run in table.Runs(IsWhole))
        {
            var timeOf = TimesOf(run);
            Resampler[] columns = [.. Enumerable.Range(0, signals).Select(k => new Resampler(run, k, timeOf, double.MaxValue))];
            var instants = Resampler.Grid(timeOf(0), timeOf(run.Count - 1), period);
            Resampler.Append(resampled, columns, layout.States.Count, instants, period);
        }

        table = resampled;
    }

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

    /// <summary>Gives each row the inputs of the next. It comes before damage is judged, which looks for causes.</summary>
    private void AdvanceInputs()
    {
        long index = 0;
        foreach (var (previous, row) in table.Pairs())
        {
            if (row.Stretch == previous.Stretch)
            {
                row.Signals.Slice(layout.States.Count, layout.Inputs.Count).CopyTo(previous.Signals[layout.States.Count..]);
                table.Write(index, previous);
            }

            index++;
        }
    }

    private Func<long, double> TimesOf(RowTable run) =>
        recording.Uneven is { Slot: var slot } ? index => run.Time(index, slot) : index => index;

    private bool IsWhole(Row previous, Row row) =>
        row.Stretch == previous.Stretch
        && !previous.Signals.Contains(double.NaN)
        && !row.Signals[..layout.States.Count].Contains(double.NaN);

    private void RequireInRange(Row row, Row next, int signals)
    {
        for (int signal = 0; signal < signals; signal++)
        {
            if (Math.Abs(row.Signals[signal]) >= Controller.LargestReading)
            {
                long line = recording.LineOf(layout.IsFromNextRow(signal) ? next : row, signal);
                throw new InvalidInputException(
                    $"Line {line}, column {recording.Labels[signal]}: {Figures.Short(row.Signals[signal])} is beyond the limit "
                        + $"of {Figures.Short(Controller.LargestReading)}. Mend it, or empty the cell to drop that step."
                );
            }
        }
    }

    private void Count()
    {
        double length = 0;
        foreach (var (previous, row) in table.Pairs())
        {
            if (!IsWhole(previous, row))
            {
                Dropped += row.Stretch == previous.Stretch ? 1 : 0;
                length = 0;
                continue;
            }

            RequireInRange(previous, row, recording.Labels.Length);
            RequireInRange(row, row, layout.States.Count);
            Stretches += length == 0 ? 1 : 0;
            length += recording.Uneven is { Slot: var slot, Period: var period }
                ? (row.Times[slot] - previous.Times[slot]) / period
                : 1;
            Longest = Math.Max(Longest, length);
        }

        string empty = recording.FirstGap is null ? "" : $"; the first missing value is at {recording.FirstGap}";
        string dropped = $"dropped {Dropped} transition(s) that touch a gap or a damaged value{empty}";
        if (Stretches == 0)
        {
            string cause =
                Dropped > 0 ? $"{dropped}; none is left." : "it holds no transition, which takes two rows of one episode.";
            throw new InvalidInputException(string.Join(' ', recording.Findings.Append(cause)));
        }

        if (Dropped > 0)
        {
            recording.Findings.Add(dropped + ".");
        }
    }
}
