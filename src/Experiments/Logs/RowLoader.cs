namespace MalspiGen.Experiments.Logs;

/// <summary>Parses a file into a table in which each episode's rows lie together, in the order of the file.</summary>
internal sealed class RowLoader(LogRows rows, Spool spool, CancellationToken cancellation)
{
    private readonly Dictionary<string, Episode> episodes = [];
    private bool interleaves;

    // No episode goes on across a row that could belong to any. So each such row starts a new era.
    private long era;
    private bool isEraEmpty = true;
    private long firstJoinable;
    private long cutsCounted;

    /// <summary>The transitions lost at rows that belong to no episode.</summary>
    public long Dropped { get; private set; }

    /// <summary>How many different names the episodes have.</summary>
    public int Episodes => episodes.Count;

    public RowTable Load()
    {
        var values = new double[rows.Width];
        RowTable? table = null;
        Row? row = null;
        (long Rows, long Dropped) beforeRemarks = (0, 0);
        while (rows.Read(values) is not RowKind.End and var kind)
        {
            cancellation.ThrowIfCancellationRequested();
            if (kind == RowKind.Header || rows.Episode is not { } name)
            {
                Break(isStep: kind != RowKind.Header);
            }
            else if (rows.Clocks is { } clocks)
            {
                table ??= new(spool, values.Length, clocks.Length, cancellation);
                row ??= table.NewRow();
                values.CopyTo(row.Signals);
                rows.ReadTimes(row.Times);
                row.Line = rows.Line;
                row.Stretch = Join(name, table);
                table.Append(row);
            }
            else
            {
                // A broken row above the first whole one.
                Dropped++;
            }

            if (kind != RowKind.Remark)
            {
                beforeRemarks = (table?.Count ?? 0, Dropped);
            }
        }

        // Remarks below the last step cut no transition.
        table ??= new(spool, values.Length, clocks: 0, cancellation);
        table.Truncate(beforeRemarks.Rows);
        Dropped = beforeRemarks.Dropped;
        return interleaves ? table.Sorted(_ => 0) : table;
    }

    /// <param name="isStep">Whether a time step was lost. Otherwise another log starts, whose episodes are its own.</param>
    private void Break(bool isStep)
    {
        era++;
        if (!isStep)
        {
            firstJoinable = era;
        }
        else if (!isEraEmpty)
        {
            // The transitions into and out of the row. They stand for the cut in the first episode that goes on.
            Dropped += 2;
            cutsCounted = 1;
        }

        isEraEmpty = true;
    }

    /// <summary>Adds the table's next row to an episode, and returns that episode's first row, as its number.</summary>
    private long Join(string name, RowTable table)
    {
        isEraEmpty = false;
        bool isKnown = episodes.TryGetValue(name, out var episode);
        if (!isKnown || episode.Era != era)
        {
            if (isKnown && episode.Era >= firstJoinable)
            {
                Dropped += 1 - cutsCounted;
                cutsCounted = 0;
            }

            episode = new(era, First: table.Count, Last: table.Count);
        }

        interleaves |= table.Count > episode.Last + 1;
        episodes[name] = episode with { Last = table.Count };
        return episode.First;
    }

    private readonly record struct Episode(long Era, long First, long Last);
}
