using MalspiGen.Experiments.Text;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Experiments.Logs;

/// <summary>A file that holds readings of some signals, each with its time: in long form, or in a column for each.</summary>
internal sealed class TagFile(ParsedLog log, LogLayout layout)
{
    private readonly LogColumn[] signals = layout.Signals();
    private readonly int[] places = ColumnNames.Match(layout.Signals(), log.Tags);

    public ParsedLog Log => log;

    public bool IsComplete => !places.Contains(ColumnNames.Missing);

    private bool IsLong => log.Header.Tags is { Tag: >= 0 };

    public bool Holds(int signal) => places[signal] >= 0;

    /// <summary>Where it keeps a signal that it holds.</summary>
    public ColumnMatch Column(int signal) =>
        new(signals[signal].Name, log.Tags[places[signal]], log.Header.Signals[IsLong ? 0 : places[signal]] + 1);

    /// <summary>Throws unless it adds something to a join, and leaves no doubt what.</summary>
    public void Require(Action<string> note)
    {
        if (Array.IndexOf(places, ColumnNames.Doubled) is >= 0 and int doubled)
        {
            throw Refusal($"Several tags match {UserText.Excerpt(signals[doubled].Heading)}. Give one's whole name.");
        }

        if (places.All(place => place < 0))
        {
            string where = IsLong ? "No tag is" : "It has a column of values and none of tags, but its name is not";
            throw Refusal($"{where} one of {MissingColumns.Describe(signals, log.Tags)}");
        }

        if (log.HasEpisodes)
        {
            throw IsLong ? Refusal("Tags are joined by time alone. Save each episode as a file of its own.") : log.Lack!;
        }

        var read = places.Where(place => place >= 0).Select(place => log.Tags[place]).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (log.Tags.Where((tag, place) => read.Contains(tag) && !places.Contains(place)).FirstOrDefault() is { } other)
        {
            note($"the tag '{UserText.Excerpt(other)}' is not read, since another matches in its letter case too.");
        }
    }

    /// <summary>The best reading of its best time column, with dates in one order. Throws if it has none.</summary>
    public TagClock Clock(bool dayFirst)
    {
        var clocks =
            from column in log.Clocks.Index().GroupBy(reading => reading.Item.Name)
            let orders = column.Count(reading => reading.Item is DateColumn)
            select column
                .Where(reading => orders < 2 || reading.Item is not DateColumn date || date.DayFirst == dayFirst)
                .Select(reading => TagClock.Of(log.Table, reading.Item, reading.Index))
                .MaxBy(clock => clock.Readable);
        return clocks
                .OrderBy(clock => (2 * clock.Readable <= log.Table.Count, clock.First == clock.Last, clock.Column.IsCounter))
                .FirstOrDefault()
            ?? throw Refusal($"{(IsLong ? "" : log.Header.Lack + " ")}It has no time column, by which tags could be joined.");
    }

    /// <summary>Appends a row for each reading, whose stretch is its signal.</summary>
    public void CopyTo(RowTable readings, TagClock clock, double origin, Action<string> note)
    {
        var byTag = places.Index().Where(place => place.Item >= 0).ToDictionary(place => place.Item, place => place.Index);
        var reading = readings.NewRow();
        var unreadable = new LineList();
        foreach (var row in log.Table.Rows())
        {
            reading.Line = row.Line;
            reading.Times[0] = clock.Column.Origin - origin + row.Times[clock.Slot];
            if (!double.IsFinite(reading.Times[0]))
            {
                unreadable.Add(row.Line);
                continue;
            }

            for (int column = 0; column < log.Header.Signals.Length; column++)
            {
                if (byTag.TryGetValue(IsLong ? (int)row.Signals[1] : column, out int signal))
                {
                    reading.Stretch = signal;
                    reading.Signals[0] = row.Signals[column];
                    readings.Append(reading);
                }
            }
        }

        ClockChoice.NoteDays(clock.Column, note);
        if (unreadable.Count > 0)
        {
            note($"column {clock.Column.Name} has no readable time on {unreadable}; those readings are left out.");
        }
    }

    private InvalidInputException Refusal(string cause) => new($"{log.Label}: {cause}");
}

/// <summary>A time column of a file of tags.</summary>
/// <param name="Column">The column.</param>
/// <param name="Slot">Its place in <see cref="Row.Times"/>.</param>
/// <param name="Readable">How many rows have a time in it.</param>
/// <param name="First">The earliest of them, counted from 1970 if they are dates.</param>
/// <param name="Last">The latest.</param>
internal sealed record TagClock(TimeColumn Column, int Slot, long Readable, double First, double Last)
{
    public static TagClock Of(RowTable table, TimeColumn column, int slot)
    {
        var times = new RunningStatistics(table.Rows().Select(row => column.Origin + row.Times[slot]).Where(double.IsFinite));
        return new(column, slot, times.Count, times.Minimum, times.Maximum);
    }
}
