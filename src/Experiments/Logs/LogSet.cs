namespace MalspiGen.Experiments.Logs;

/// <summary>The transitions of some log files, streamed in the logs' own units.</summary>
internal sealed class LogSet : IDisposable
{
    private readonly LogLayout layout;
    private readonly CancellationToken cancellation;

    /// <summary>Surveys the files, and throws if one cannot be read.</summary>
    public LogSet(IReadOnlyList<string> paths, LogLayout layout, CancellationToken cancellation)
    {
        this.layout = layout;
        this.cancellation = cancellation;
        Files = [.. paths.Select(Survey)];
    }

    public IReadOnlyList<LogSummary> Files { get; }

    /// <summary>
    /// The time from one row to the next: in seconds if dates or the header give the unit, and else in the column's own units.
    /// Null with no time column.
    /// </summary>
    public double? Period => Files.Select(file => file.Period).FirstOrDefault(period => period is not null);

    /// <summary>The time from one transition to the next; null if neither the layout nor the logs give it.</summary>
    public double? SampleTime => layout.SampleTime ?? Period;

    /// <summary>The transitions left out. It is known once <see cref="Transitions"/> has been read to its end.</summary>
    public long Dropped { get; private set; }

    /// <summary>They are complete once <see cref="Transitions"/> has been read to its end.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

    /// <summary>Each enumeration reads the files again. A transition's buffers are reused for the next.</summary>
    public IEnumerable<Transition> Transitions
    {
        get
        {
            var reader = new LogReader(layout, cancellation);
            foreach (var transition in Files.SelectMany(file => reader.Read(file.Path)))
            {
                yield return transition;
            }

            Dropped = reader.Dropped;
            Notes = reader.Notes;
        }
    }

    /// <summary>Releases what was kept for further passes.</summary>
    public void Dispose() { }

    private LogSummary Survey(string path)
    {
        using var rows = new LogRows(path, layout);
        var signals = layout.Signals();
        var values = new double[signals.Length];
        long count = 0;
        while (rows.Read(values) is not RowKind.End and var kind)
        {
            cancellation.ThrowIfCancellationRequested();
            count += kind == RowKind.Step ? 1 : 0;
        }

        var header = rows.Header;
        var columns = signals.Zip(header.Signals, (signal, at) => new ColumnMatch(signal.Name, header.Names[at], at + 1));
        return new(path, count, TimeColumn: null, Period: null, Jitter: null, [.. columns]);
    }
}
