namespace MalspiGen.Experiments.Logs;

/// <summary>A buffer for one parsed row of a log.</summary>
internal sealed class Row(int signals, int clocks)
{
    public const int LinkCell = 2;
    public const int FirstSignal = 3;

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

    /// <summary>While episodes still interleave: how many rows lie between this one and the next of its episode.</summary>
    public long Link => (long)Cells[LinkCell];

    /// <summary>The states, then the inputs, then the costs. NaN stands for a value that is missing or damaged.</summary>
    public Span<double> Signals => Cells.AsSpan(FirstSignal, signals);

    /// <summary>Its time by each column that may hold it.</summary>
    public Span<double> Times => Cells.AsSpan(FirstSignal + signals);
}

/// <summary>One file's parsed rows, at the end of a spool. So the text is parsed once, however many passes follow.</summary>
internal sealed class RowTable(Spool spool, int signals, int clocks, CancellationToken cancellation)
{
    private readonly int width = Row.FirstSignal + signals + clocks;
    private long origin = spool.Length;
    private int direction = 1;

    public long Count { get; private set; }

    public Row NewRow() => new(signals, clocks);

    /// <summary>An empty table of the same shape, after this one in the spool.</summary>
    public RowTable NewTable() => new(spool, signals, clocks, cancellation);

    public void Append(Row row) => Write(Count++, row);

    public void Read(long index, Row row)
    {
        cancellation.ThrowIfCancellationRequested();
        spool.Read(Start(index), row.Cells);
    }

    public void Write(long index, Row row) => spool.Write(Start(index), row.Cells);

    public void Write(long index, int cell, double value) => spool.Write(Start(index) + cell, [value]);

    public void Reverse()
    {
        origin = Start(Count - 1);
        direction = -direction;
    }

    public void Truncate(long count) => Count = count;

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

    private long Start(long index) => origin + (direction * index * width);
}
