namespace MalspiGen.Experiments.Logs;

/// <summary>A buffer for one parsed row of a log.</summary>
internal sealed class Row(int signals, int clocks)
{
    public const int FirstSignal = 2;

    public double[] Cells { get; } = new double[FirstSignal + signals + clocks];

    /// <summary>Its line in the file, from 1.</summary>
    public long Line
    {
        get => (long)Cells[0];
        set => Cells[0] = value;
    }

    /// <summary>Equal for rows that follow one another in time, with no gap between them.</summary>
    public long Stretch
    {
        get => (long)Cells[1];
        set => Cells[1] = value;
    }

    /// <summary>The states, then the inputs, then the costs. NaN stands for a value that is missing or damaged.</summary>
    public Span<double> Signals => Cells.AsSpan(FirstSignal, signals);

    /// <summary>Its time by each column that may hold it.</summary>
    public Span<double> Times => Cells.AsSpan(FirstSignal + signals);
}

/// <summary>One file's parsed rows, at the end of a spool. So the text is parsed once, however many passes follow.</summary>
internal sealed class RowTable(Spool spool, int signals, int clocks, CancellationToken cancellation)
{
    // The numbers that are sorted in memory at a time. It is no power of two, or the runs would share their cache pages.
    private const int RunCells = 250_000;

    private readonly int width = Row.FirstSignal + signals + clocks;
    private long origin = spool.Length;
    private int direction = 1;

    public long Count { get; private set; }

    public Row NewRow() => new(signals, clocks);

    /// <summary>An empty table at the end of the spool. No earlier one may grow any more.</summary>
    public RowTable NewTable(int signals, int clocks) => new(spool, signals, clocks, cancellation);

    public void Append(Row row) => Write(Count++, row);

    public void Read(long index, Row row)
    {
        cancellation.ThrowIfCancellationRequested();
        spool.Read(Start(index), row.Cells);
    }

    public double Read(long index, int cell) => spool.Read(Start(index) + cell);

    public double Time(long index, int clock) => Read(index, Row.FirstSignal + signals + clock);

    public void Write(long index, Row row) => spool.Write(Start(index), row.Cells);

    public void Write(long index, int cell, double value) => spool.Write(Start(index) + cell, [value]);

    public void Reverse()
    {
        origin = Start(Count - 1);
        direction = -direction;
    }

    public void Truncate(long count) => Count = count;

    /// <summary>Every row, in one buffer.</summary>
    public IEnumerable<Row> Rows()
    {
        var row = NewRow();
        for (long index = 0; index < Count; index++)
        {
            Read(index, row);
            yield return row;
        }
    }

    /// <summary>Each row after the first, with the one before it. The two buffers are reused.</summary>
    public IEnumerable<(Row Previous, Row Current)> Pairs()
    {
        var previous = NewRow();
        var current = NewRow();
        for (long index = 0; index < Count; index++)
        {
            (previous, current) = (current, previous);
            Read(index, current);
            if (index > 0)
            {
                yield return (previous, current);
            }
        }
    }

    /// <summary>Views of its stretches.</summary>
    public IEnumerable<RowTable> Stretches() => Runs((previous, row) => previous.Stretch == row.Stretch);

    /// <summary>Views of the longest runs in which each row joins the one before it.</summary>
    public IEnumerable<RowTable> Runs(Func<Row, Row, bool> joins)
    {
        long first = 0;
        long index = 1;
        foreach (var (previous, row) in Pairs())
        {
            if (!joins(previous, row))
            {
                yield return Slice(first, index - first);
                first = index;
            }

            index++;
        }

        if (Count > 0)
        {
            yield return Slice(first, Count - first);
        }
    }

    /// <summary>A stable external merge sort, by stretch and then by a key. It leaves this table in another order.</summary>
    public RowTable Sorted(Func<Row, double> key)
    {
        int runLength = (int)Math.Clamp(RunCells / width, 1, Math.Max(1, Count));
        var cells = new double[runLength * width];
        var keys = new (long Stretch, double Key, int Place)[runLength];
        PriorityQueue<long, (long Stretch, double Key, long Index)> heads = new();
        var row = NewRow();
        for (long first = 0; first < Count; first += runLength)
        {
            int length = (int)Math.Min(runLength, Count - first);
            for (int place = 0; place < length; place++)
            {
                Read(first + place, row);
                row.Cells.CopyTo(cells, place * width);
                keys[place] = (row.Stretch, key(row), place);
            }

            Array.Sort(keys, 0, length);
            for (int place = 0; place < length; place++)
            {
                spool.Write(Start(first + place), cells.AsSpan(keys[place].Place * width, width));
            }

            Enqueue(first);
        }

        var sorted = NewTable(signals, clocks);
        while (heads.TryDequeue(out long index, out _))
        {
            Read(index, row);
            sorted.Append(row);
            if (index + 1 < Count && (index + 1) % runLength != 0)
            {
                Enqueue(index + 1);
            }
        }

        return sorted;

        void Enqueue(long index)
        {
            Read(index, row);
            heads.Enqueue(index, (row.Stretch, key(row), index));
        }
    }

    private RowTable Slice(long first, long count) =>
        new(spool, signals, clocks, cancellation) { origin = Start(first), direction = direction, Count = count };

    private long Start(long index) => origin + (direction * index * width);
}
