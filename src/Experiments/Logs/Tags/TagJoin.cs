using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Joins the readings of tags by time, into rows at the pace of the slowest state.</summary>
internal sealed class TagJoin
{
    private const int MostListed = 5;
    private const double Day = 86_400;

    private readonly TagFile[] files;
    private readonly LogLayout layout;
    private readonly LogColumn[] signals;
    private readonly TagClock[] clocks;
    private readonly List<string> findings = [];

    /// <summary>Throws, with a file's name, unless the files have every signal between them, and a time each.</summary>
    public TagJoin(TagFile[] files, LogLayout layout)
    {
        this.files = files;
        this.layout = layout;
        signals = layout.Signals();
        Label = files[0].Log.Label + (files is [_, var second] ? $" and {second.Log.Label}" : "");
        Label += files.Length > 2 ? $" and {files.Length - 1} more" : "";
        foreach (var file in files)
        {
            file.Log.Findings.ToList().ForEach(NoteOn(file));
            file.Require(NoteOn(file));
        }

        RequireEverySignal();
        clocks = ChooseClocks();
    }

    public string Label { get; }

    public Recording Record()
    {
        var series = Gather();
        int states = layout.States.Count;
        var pace = series[..states].MaxBy(state => state.Readings.Count < 2 ? double.MaxValue : state.Cadence.Period)!;
        RequireOverlap(series, pace);

        // A timer's readings are the instants themselves, so that its jitter smooths nothing.
        bool isUneven = pace.Cadence.IsUneven;
        double period =
            !isUneven ? pace.Cadence.Period
            : layout.SampleTime >= pace.Cadence.Period / 2 ? layout.SampleTime.Value
            : LogSummary.Round(pace.Cadence.Period, digits: 2);
        long cuts = Timeline.Mend(pace.Readings, pace.Cadence, isUneven ? pace.Reach(isState: true, period) : 0, findings.Add);
        Resampler[] resamplers = [.. series.Select((one, signal) => one.NewResampler(isState: signal < states, period))];
        var table = pace.Readings.NewTable(signals.Length, clocks: 1);
        foreach (var stretch in pace.Readings.Stretches())
        {
            var instants = isUneven
                ? Resampler.Grid(stretch.Time(0, clock: 0), stretch.Time(stretch.Count - 1, clock: 0), period)
                : stretch.Rows().Select(row => row.Times[0]);
            Resampler.Append(table, resamplers, states, instants, period);
        }

        string when = isUneven
            ? $"every {Figures.Short(period)}, since {pace.Label} is read unevenly; a sample time sets another period"
            : $"for each reading of {pace.Label}";
        string how = resamplers.Any(one => one.HasEstimates) ? Resampler.Method : "No value had to be interpolated or held.";
        findings.Add($"the tags are joined by time, with a row {when}. {how}");
        findings.AddRange(
            series.Zip(resamplers).Where(signal => signal.Second.Missing > 0).Take(MostListed).Select(signal =>
                $"{signal.First.Label} has no value in {signal.Second.Missing} of the {table.Count} rows."
            )
        );
        var columns = signals.Select((_, signal) => files[SourceOf(signal)].Column(signal));
        var summary = LogSummary.Of(Label, table.Count, pace.Cadence, [.. columns]);
        summary = isUneven && summary.Period is not null ? summary with { Period = period, Jitter = 0 } : summary;
        return new(table, summary, [.. series.Select(one => one.Label)], findings)
        {
            Dropped = cuts,
            FirstGap = Array.Find(files, file => file.Log.FirstGap is not null) is { } gapped
                ? gapped.Log.FirstGap + In(gapped)
                : null,
            LineOf = (row, signal) => series[signal].LineAt(row.Times[0]),
        };
    }

    private static double Span(TagClock[] clocks) => clocks.Max(clock => clock.Last) - clocks.Min(clock => clock.First);

    private static void RequireOverlap(TagSeries[] series, TagSeries pace)
    {
        if (pace.Readings.Count < 2)
        {
            throw new InvalidInputException($"{pace.Label} has readings at only one time.");
        }

        if (Array.Find(series, one => one.First > pace.Last || one.Last < pace.First) is { } apart)
        {
            var (early, late) = apart.First > pace.Last ? (pace, apart) : (apart, pace);
            throw new InvalidInputException(
                $"The readings of {early.Label} end {Figures.Short(late.First - early.Last)} before those of {late.Label} begin. "
                    + "Tags are joined by time, so they need one clock and a time in common."
            );
        }
    }

    private string In(TagFile file) => files.Length > 1 ? $" in {file.Log.Label}" : "";

    private Action<string> NoteOn(TagFile file) =>
        finding => findings.Add(files.Length > 1 ? $"in {file.Log.Label}, {finding}" : finding);

    /// <summary>The first file that has a signal.</summary>
    private int SourceOf(int signal) => Array.FindIndex(files, file => file.Holds(signal));

    private void RequireEverySignal()
    {
        if (Enumerable.Range(0, signals.Length).All(signal => SourceOf(signal) >= 0))
        {
            return;
        }

        // Files with the same columns are logs that lack one, and were never meant to be joined.
        string[] tags = [.. files.SelectMany(file => file.Log.Tags).Distinct()];
        throw files.All(file => file.Log.Header.Tags is null && file.Log.Tags.Length == tags.Length)
            ? files[0].Log.Lack!
            : new($"{Label}: There is no tag or column named {MissingColumns.Describe(signals, tags)}");
    }

    /// <summary>All the files' dates have one order: that which reads more of them, or else leaves fewer gaps.</summary>
    private TagClock[] ChooseClocks()
    {
        var byDay = Array.ConvertAll(files, file => file.Clock(dayFirst: true));
        var byMonth = Array.ConvertAll(files, file => file.Clock(dayFirst: false));
        long lead = byDay.Sum(clock => clock.Readable) - byMonth.Sum(clock => clock.Readable);
        if (lead != 0 || !(Math.Abs(Span(byDay) - Span(byMonth)) >= Day))
        {
            return lead >= 0 ? byDay : byMonth;
        }

        // With no time of day, the order decides the period too.
        if (byDay.All(clock => clock.First % Day == 0 && clock.Last % Day == 0))
        {
            throw new InvalidInputException($"{Label}: The dates may have the day or the month first. Write them as 2026-03-01.");
        }

        bool isByDay = Span(byDay) < Span(byMonth);
        findings.Add($"the dates are read with the {(isByDay ? "day" : "month")} first, since the other order leaves gaps.");
        return isByDay ? byDay : byMonth;
    }

    private TagSeries[] Gather()
    {
        var readings = files[0].Log.Table.NewTable(signals: 1, clocks: 1);
        foreach (var (file, clock) in files.Zip(clocks))
        {
            file.CopyTo(readings, clock, clocks[0].Column.Origin, NoteOn(file));
        }

        var sorted = readings.Sorted(row => row.Times[0]);
        var bySignal = sorted.Stretches().ToDictionary(rows => rows.Rows().First().Stretch);
        return [.. signals.Select((_, signal) => Series(signal, bySignal.GetValueOrDefault(signal)))];
    }

    private TagSeries Series(int signal, RowTable? readings)
    {
        int file = SourceOf(signal);
        string label = UserText.Excerpt(files[file].Column(signal).Header) + In(files[file]);
        return readings is null || readings.Rows().All(row => double.IsNaN(row.Signals[0]))
            ? throw new InvalidInputException($"{label} has no reading with a number, and a time in {clocks[file].Column.Name}.")
            : new(readings, label, clocks[file].Column, findings.Add);
    }
}
