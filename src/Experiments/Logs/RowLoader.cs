namespace MalspiGen.Experiments.Logs;

/// <summary>Parses a file into a table in which each episode's rows lie together, in the order of the file.</summary>
internal sealed class RowLoader(LogRows rows, Spool spool, CancellationToken cancellation)
{
    /// <summary>Episodes may interleave. Only this many are remembered, so memory does not grow with the log.</summary>
    public const int OpenEpisodes = 1024;

    private readonly Dictionary<string, Episode> open = [];
    private readonly Queue<string> opened = [];
    private bool interleaves;

    /// <summary>The transitions lost at rows that belong to no episode.</summary>
    public long Dropped { get; private set; }

    public RowTable Load()
    {
        var values = new double[rows.Header.Signals.Length];
        RowTable? table = null;
        Row? row = null;
        while (rows.Read(values) is not RowKind.End and var kind)
        {
            cancellation.ThrowIfCancellationRequested();
            if (kind == RowKind.Header || rows.Episode is not { } name)
            {
                // The row could belong to any episode, so none may go on across it.
                Dropped += kind == RowKind.Step && open.Count > 0 ? 2 : 0;
                open.Clear();
                opened.Clear();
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
        }

        table ??= new(spool, values.Length, clocks: 0, cancellation);
        return interleaves ? Gather(table) : table;
    }

    /// <summary>Follows each episode's links from its first row.</summary>
    private static RowTable Gather(RowTable table)
    {
        var gathered = table.NewTable();
        var row = table.NewRow();
        for (long first = 0; first < table.Count; first++)
        {
            for (long index = first; index < table.Count; index += row.Link + 1)
            {
                table.Read(index, row);
                if (row.Stretch != first)
                {
                    break;
                }

                gathered.Append(row);
            }
        }

        return gathered;
    }

    /// <summary>Adds the table's next row to an episode, and returns that episode's first row, as its number.</summary>
    private long Join(string name, RowTable table)
    {
        if (!open.TryGetValue(name, out var episode))
        {
            if (opened.Count == OpenEpisodes)
            {
                open.Remove(opened.Dequeue());
            }

            episode = new(table.Count);
            open.Add(name, episode);
            opened.Enqueue(name);
        }
        else if (table.Count - episode.Last - 1 is > 0 and long between)
        {
            table.Write(episode.Last, Row.LinkCell, between);
            interleaves = true;
        }

        episode.Last = table.Count;
        return episode.First;
    }

    private sealed class Episode(long first)
    {
        public long First => first;

        public long Last { get; set; }
    }
}
