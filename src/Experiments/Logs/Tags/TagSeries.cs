namespace MalspiGen.Experiments.Logs;

/// <summary>One signal's readings, in the order of time and with one for each time.</summary>
internal sealed class TagSeries
{
    // A tag that a timer logs has a gap where a reading is missing, as a table has.
    private const double TimedReach = 1.5;

    private readonly bool repeats;

    /// <param name="readings">They are sorted by time. Copies are removed in place.</param>
    /// <param name="label">What a message calls it.</param>
    /// <param name="clock">The time column.</param>
    /// <param name="note">Gets what was found.</param>
    public TagSeries(RowTable readings, string label, TimeColumn clock, Action<string> note)
    {
        Readings = readings;
        Label = label;
        var conflicts = new LineList();
        long kept = 1;
        foreach (var (previous, row) in readings.Pairs())
        {
            if (row.Times[0] != previous.Times[0])
            {
                repeats |= row.Signals[0] == previous.Signals[0];
                readings.Write(kept++, row);
            }
            else if (!row.Signals.SequenceEqual(previous.Signals))
            {
                conflicts.Add(row.Line);
                readings.Write(kept - 1, Row.FirstSignal, double.NaN);
            }
        }

        readings.Truncate(kept);
        Cadence = new(readings, clock, slot: 0);
        if (conflicts.Count > 0)
        {
            note($"{label} repeats a time with another value on {conflicts}; it counts as missing there.");
        }
    }

    public RowTable Readings { get; }

    public string Label { get; }

    public Cadence Cadence { get; }

    public double First => TimeOf(0);

    public double Last => TimeOf(Readings.Count - 1);

    /// <summary>The longest time that is bridged between its readings, in a log of some period.</summary>
    public double Reach(bool isState, double period)
    {
        double timed = Math.Max(TimedReach * Cadence.Tick, period);
        if (isState)
        {
            return Cadence.IsUneven ? Cadence.LongestBridge * Math.Max(Cadence.Tick, period) : timed;
        }

        // An input that is logged only when it changes holds for any time. It shows by its uneven or rare, and new, values.
        bool isTimed = Cadence.Regular >= 0.8 * Cadence.Moves && (repeats || Cadence.Tick <= TimedReach * period);
        return isTimed ? timed : double.MaxValue;
    }

    public Resampler NewResampler(bool isState, double period) => new(Readings, signal: 0, TimeOf, Reach(isState, period));

    /// <summary>The line of its last reading up to a time, or else of its first.</summary>
    public long LineAt(double time)
    {
        long low = 0;
        for (long high = Readings.Count; high - low > 1;)
        {
            long middle = (low + high) / 2;
            (low, high) = TimeOf(middle) <= time ? (middle, high) : (low, middle);
        }

        var row = Readings.NewRow();
        Readings.Read(low, row);
        return row.Line;
    }

    private double TimeOf(long index) => Readings.Time(index, clock: 0);
}
