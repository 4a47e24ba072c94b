namespace MalspiGen.Experiments.Logs;

internal enum Finding
{
    Spike,
    Stuck,

    /// <summary>An input's level that may be a sentinel or a large step. It is kept.</summary>
    Suspect,
}

/// <summary>Replaces a table's damaged values by NaN, a window at a time, and says where they were.</summary>
/// <remarks>
/// In 2,000 rows of Gaussian noise, nine spikes in ten are found at 25 standard deviations. A coarse sensor that sticks while it
/// moves by one quantum a row is taken to be resting, and an input's pulse whose response is lost in the noise looks like a
/// spike. Tags are judged after they are joined, so averaging can hide one.
/// </remarks>
internal sealed class DamageScan(Recording recording, LogLayout layout)
{
    // A window holds about this many values, within these numbers of rows. Its margins give context to the rows at its ends.
    private const int WindowCells = 1 << 20;
    private const int FewestRows = 256;
    private const int MostRows = 16_384;
    private const int Margin = 64;

    private const int MostNotes = 10;

    private readonly SortedDictionary<(int Column, Finding Finding), LineList> found = [];
    private readonly RowTable table = recording.Table;
    private readonly Row row = recording.Table.NewRow();

    public void Run(Action<string> note)
    {
        int width = recording.Labels.Length;
        long windows = (table.Count / Math.Clamp(WindowCells / width, FewestRows, MostRows)) + 1;
        int capacity = (int)(table.Count / windows) + 1 + (2 * Margin);
        var window = new Window(layout, capacity);
        var spikes = new Spikes(window, Resolutions(), capacity);
        for (long part = 0; part < windows; part++)
        {
            long first = table.Count * part / windows;
            long end = table.Count * (part + 1) / windows;
            long start = Math.Max(0, first - Margin);
            window.Load(table, start, (int)(Math.Min(table.Count, end + Margin) - start));
            var core = new RowRange((int)(first - start), (int)(end - start) - 1);

            // States come first, since inputs and costs are judged by what the states did.
            for (int column = 0; column < width; column++)
            {
                spikes.Find(column, (range, finding) => Record(window, core, column, range, finding));
            }

            foreach (int state in window.States)
            {
                StuckSensors.Find(window, state, range => Record(window, core, state, range, Finding.Stuck));
            }
        }

        Report(note);
    }

    /// <summary>Each column's smallest change from row to row, which for a quantized signal is its quantum.</summary>
    private double[] Resolutions()
    {
        double[] least = [.. recording.Labels.Select(_ => double.PositiveInfinity)];
        foreach (var (previous, current) in table.Pairs())
        {
            var before = previous.Signals;
            var after = current.Signals;
            for (int column = 0; column < least.Length; column++)
            {
                double change = Math.Abs(after[column] - before[column]);
                least[column] = change > 0 && change < least[column] ? change : least[column];
            }
        }

        return least;
    }

    private void Record(Window window, RowRange core, int column, RowRange range, Finding finding)
    {
        // What lies only in a margin is left to the window that sees all round it.
        if (range.Last < core.First || range.First > core.Last)
        {
            return;
        }

        long first = range.First == 0 ? Follow(window.Start, column, -1) : window.Start + range.First;
        long last = range.Last == window.Count - 1 ? Follow(window.Start + range.Last, column, 1) : window.Start + range.Last;
        found.TryAdd((column, finding), new());
        found[(column, finding)].Add(LineOf(first, column), LineOf(last, column), last - first + 1);
        if (finding == Finding.Suspect)
        {
            return;
        }

        window[column].Slice(range.First, range.Length).Fill(double.NaN);
        for (long index = first; index <= last; index++)
        {
            table.Write(index, Row.FirstSignal + column, double.NaN);
        }
    }

    /// <summary>How far beyond the window a column keeps the value that it has at the window's end.</summary>
    private long Follow(long index, int column, int direction)
    {
        table.Read(index, row);
        double value = row.Signals[column];
        for (long next = index + direction; next >= 0 && next < table.Count; next += direction)
        {
            table.Read(next, row);
            if (row.Signals[column] != value)
            {
                break;
            }

            index = next;
        }

        return index;
    }

    private long LineOf(long index, int column)
    {
        table.Read(layout.IsFromNextRow(column) ? Math.Min(index + 1, table.Count - 1) : index, row);
        return recording.LineOf(row, column);
    }

    private void Report(Action<string> note)
    {
        foreach (var ((column, finding), lines) in found.Take(MostNotes))
        {
            string dropped = $"{lines.Count} value(s) are left out.";
            string text = finding switch
            {
                Finding.Spike => $"has a spike or a sentinel, far from its other values, on {lines}; {dropped}",
                Finding.Stuck => $"is stuck at one value on {lines}; {dropped}",
                _ => $"rests far from its other values on {lines}, and no state is seen to respond. It is kept as a step; "
                    + "if it is a sentinel, empty those cells.",
            };
            note($"column {recording.Labels[column]} {text}");
        }

        if (found.Count > MostNotes)
        {
            note($"{found.Keys.Skip(MostNotes).DistinctBy(key => key.Column).Count()} more column(s) have such findings.");
        }
    }
}
