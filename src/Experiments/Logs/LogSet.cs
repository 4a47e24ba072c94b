using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>The transitions of some log files, in the logs' own units. docs/data.md describes how they are read.</summary>
internal sealed class LogSet : IDisposable
{
    // How far the files' periods may differ, and how near to a period a sample time counts as equal even with no jitter.
    private const double PeriodTolerance = 0.05;
    private const double SampleTimeTolerance = 0.02;

    private readonly Spool spool = new();
    private readonly LogLayout layout;
    private readonly LogFile[] files;

    public LogSet(IEnumerable<string> paths, LogLayout layout, CancellationToken cancellation)
        : this([.. paths.Select(path => new LogInput(path))], layout, cancellation) { }

    /// <summary>Reads, checks and closes every input, and throws if one will not do.</summary>
    public LogSet(LogInput[] inputs, LogLayout layout, CancellationToken cancellation)
    {
        Paths = [.. inputs.Select(input => input.Path)];
        this.layout = layout;
        if (layout.SampleTime is <= 0 or double.NaN or double.PositiveInfinity)
        {
            throw new InvalidInputException($"The sample time must be positive, not {Figures.Short(layout.SampleTime)}.");
        }

        try
        {
            files = [.. Assemble(Array.ConvertAll(inputs, Parse))];
            Files = [.. files.Select(file => file.Summary)];
            Period = CommonPeriod();
            double rows = RowsInSample();
            Array.ForEach(files, file => file.Resample(rows, SampleTime ?? 1));
            Notes = [.. files.SelectMany(file => file.Notes), .. TimeNotes()];
        }
        catch
        {
            spool.Dispose();
            throw;
        }

        ParsedLog Parse(LogInput input)
        {
            using (input)
            {
                return new(input, layout, isAlone: inputs.Length == 1, spool, cancellation);
            }
        }
    }

    /// <summary>As they were given.</summary>
    public IReadOnlyList<string> Paths { get; }

    public IReadOnlyList<LogSummary> Files { get; }

    /// <summary>
    /// The time from one row to the next: in seconds if dates or the header give the unit, and else in the column's own units.
    /// Null with no time column.
    /// </summary>
    public double? Period { get; }

    /// <summary>The time from one transition to the next; null if neither the layout nor the logs give it.</summary>
    public double? SampleTime => layout.SampleTime ?? Period;

    /// <summary>The transitions from row to row that are left out, before any resampling.</summary>
    public long Dropped => files.Sum(file => file.Dropped);

    public IReadOnlyList<string> Notes { get; }

    /// <summary>
    /// The same on every enumeration, and in unbroken stretches that <see cref="Transition.Episode"/> numbers. A transition's
    /// buffers are reused for the next.
    /// </summary>
    public IEnumerable<Transition> Transitions
    {
        get
        {
            long first = 0;
            foreach (var file in files)
            {
                foreach (var step in file.Steps())
                {
                    yield return step with { Episode = first + step.Episode };
                }

                first += file.Stretches;
            }
        }
    }

    /// <summary>Removes the temporary file that long logs are kept in.</summary>
    public void Dispose() => spool.Dispose();

    /// <summary>Each file that has every signal is a log of its own. If one of tags lacks some, all of tags are joined.</summary>
    private IEnumerable<LogFile> Assemble(ParsedLog[] logs)
    {
        TagFile[] parts = [.. logs.Where(log => log.Lack is not null).Select(log => new TagFile(log, layout))];
        TagFile[][] groups = parts.All(part => part.IsComplete) ? [.. parts.Chunk(1)] : [parts];
        foreach (var log in logs)
        {
            if (log.Lack is null)
            {
                yield return Check(log.Label, () => Recording.Of(log, layout));
            }
            else if (Array.Find(groups, group => group[0].Log == log) is { } group)
            {
                var join = new TagJoin(group, layout);
                yield return Check(join.Label, join.Record);
            }
        }
    }

    private LogFile Check(string label, Func<Recording> record)
    {
        try
        {
            return new(record(), layout);
        }
        catch (InvalidInputException exception)
        {
            throw new InvalidInputException($"{label}: {exception.Message}", exception);
        }
    }

    private double? CommonPeriod()
    {
        LogSummary[] timed = [.. Files.Where(file => file.Period is not null).OrderBy(file => file.Period)];
        if (timed is [var fastest, .., var slowest] && slowest.Period > (1 + PeriodTolerance) * fastest.Period)
        {
            throw new InvalidInputException(
                $"The logs must have one period, but {fastest.Path} has {Figures.Short(fastest.Period)} and "
                    + $"{slowest.Path} has {Figures.Short(slowest.Period)}, by its column {slowest.TimeColumn}. "
                    + ClockChoice.IfNoClock
            );
        }

        long rows = timed.Sum(file => file.Rows);
        return rows == 0 ? null : LogSummary.Round(timed.Sum(file => file.Rows * file.Period!.Value) / rows);
    }

    private double RowsInSample()
    {
        if (Period is not { } period || layout.SampleTime is not { } sampleTime)
        {
            return 1;
        }

        double whole = Math.Max(1, Math.Round(sampleTime / period));
        double slack = Math.Max(SampleTimeTolerance * period, Files.Max(file => file.Jitter) ?? 0);
        double rows = Math.Abs(sampleTime - (whole * period)) <= slack ? whole : sampleTime / period;
        var timed = Files.First(file => file.Period is not null);
        if (rows < 1)
        {
            throw new InvalidInputException(
                $"The sample time {Figures.Short(sampleTime)} is shorter than the period of {timed.Path}, which is "
                    + $"{Figures.Short(period)} by its column {timed.TimeColumn}. Use a longer sample time or a faster log. "
                    + ClockChoice.IfNoClock
            );
        }

        double longest = files.Max(file => file.Longest);
        return rows <= longest * (1 + 1e-9)
            ? rows
            : throw new InvalidInputException(
                $"The sample time {Figures.Short(sampleTime)} is longer than any unbroken stretch of the logs. The longest lasts "
                    + $"{Figures.Short(longest * period)}, at a period of {Figures.Short(period)}."
            );
    }

    private IEnumerable<string> TimeNotes() =>
        from file in Files
        where file.Period is null && SampleTime is not null && !layout.IsUntimed
        select Period is null
            ? $"{file.Path}: no column gives its period, so its rows are taken to be {Figures.Short(SampleTime)} apart, the "
                + "sample time. If they are not, name its time column as \"time\" in the signals; if they are, set that to false."
            : $"{file.Path}: it gives no period, so it is taken to have that of the other logs, {Figures.Short(Period)}.";
}
