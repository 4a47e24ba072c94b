namespace MalspiGen.Experiments.Logs;

/// <summary>Some neighbouring rows of a window, from the first to the last.</summary>
internal readonly record struct RowRange(int First, int Last)
{
    public int Length => Last - First + 1;
}

/// <summary>A part of a log, held column by column. Its rows count from 0.</summary>
internal sealed class Window(LogLayout layout, int capacity)
{
    private readonly double[][] columns =
    [
        .. Enumerable.Range(0, layout.States.Count + layout.Inputs.Count + layout.CostCount).Select(_ => new double[capacity]),
    ];

    private readonly long[] stretches = new long[capacity];

    /// <summary>The table's row that is row 0 here.</summary>
    public long Start { get; private set; }

    public int Count { get; private set; }

    public RowRange All => new(0, Count - 1);

    public IEnumerable<int> States => Enumerable.Range(0, layout.States.Count);

    public IEnumerable<int> Inputs => Enumerable.Range(layout.States.Count, layout.Inputs.Count);

    public Span<double> this[int column] => columns[column].AsSpan(0, Count);

    public SignalKind KindOf(int column) =>
        column < layout.States.Count ? SignalKind.State
        : column < layout.States.Count + layout.Inputs.Count ? SignalKind.Input
        : SignalKind.Cost;

    public void Load(RowTable table, long start, int count)
    {
        Start = start;
        Count = count;
        var row = table.NewRow();
        for (int t = 0; t < count; t++)
        {
            table.Read(start + t, row);
            stretches[t] = row.Stretch;
            var signals = row.Signals;
            for (int column = 0; column < signals.Length; column++)
            {
                columns[column][t] = signals[column];
            }
        }
    }

    /// <summary>Whether two rows lie in the window and in one stretch.</summary>
    public bool Joins(int first, int second) =>
        (uint)first < Count && (uint)second < Count && stretches[first] == stretches[second];

    /// <summary>A column's change from one row to another; NaN across a gap or at a missing value.</summary>
    public double Change(int column, int from, int to) =>
        Joins(from, to) ? columns[column][to] - columns[column][from] : double.NaN;

    /// <summary>A column's change into a row.</summary>
    public double Step(int column, int row) => Change(column, row - 1, row);

    /// <summary>The rows about one row in which a column keeps its value.</summary>
    public RowRange Plateau(int column, int row)
    {
        int first = row;
        while (Step(column, first) == 0)
        {
            first--;
        }

        int last = row;
        while (Step(column, last + 1) == 0)
        {
            last++;
        }

        return new(first, last);
    }
}

internal enum SignalKind
{
    State,
    Input,
    Cost,
}
