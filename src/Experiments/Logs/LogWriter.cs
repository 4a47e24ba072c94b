using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Writes a log with numbers that read back exactly. A sample time adds a time column, from 0 in each episode.</summary>
internal sealed class LogWriter : IDisposable
{
    private readonly SepWriter writer;
    private readonly LogLayout layout;
    private readonly int[] places;
    private readonly double?[] cells;
    private long episode = -1;
    private long step;

    public LogWriter(Stream stream, LogLayout layout)
    {
        this.layout = layout;
        var columns = Columns(layout);
        places = Places(columns);
        cells = new double?[places.Max() + 1];
        string[] names = [.. cells.Select(_ => "")];
        foreach (var (column, place) in columns.Zip(places))
        {
            names[place] = UserText.Cell(column.Heading);
        }

        writer = CsvOutput.Options.To(stream, leaveOpen: true);
        writer.WriteRow(names);
    }

    /// <summary>Writes the row of a transition's state, inputs and costs. Its next state is left to the next row.</summary>
    public void Write(Transition transition)
    {
        step = transition.Episode == episode ? step + 1 : 0;
        episode = transition.Episode;
        int column = 0;
        Put([episode]);
        if (!layout.IsUntimed && layout.SampleTime is { } sampleTime)
        {
            Put([step * sampleTime]);
        }

        Put(transition.State.Span);
        Put(transition.Inputs.Span);
        Put(transition.Costs.Span[..layout.CostCount]);
        using var row = writer.NewRow();
        for (int place = 0; place < cells.Length; place++)
        {
            if (cells[place] is { } value)
            {
                row[place].Format(value);
            }
            else
            {
                row[place].Set("");
            }
        }

        void Put(ReadOnlySpan<double> values)
        {
            foreach (double value in values)
            {
                cells[places[column++]] = value;
            }
        }
    }

    public void Dispose() => writer.Dispose();

    private static List<LogColumn> Columns(LogLayout layout)
    {
        var signals = layout.Signals();
        if (signals.Any(signal => signal.Heading == LogHeader.EpisodeName))
        {
            throw new InvalidInputException($"A saved log has its own column '{LogHeader.EpisodeName}'. Rename that signal.");
        }

        List<LogColumn> columns = [new(LogHeader.EpisodeName)];
        if (!layout.IsUntimed && layout.SampleTime is not null)
        {
            columns.Add(layout.Time ?? new(signals.Any(signal => signal.Heading == "time") ? "timestamp" : "time"));
        }

        columns.AddRange(signals);
        return columns;
    }

    /// <summary>A numbered column keeps its number, so that the same layout reads the log back.</summary>
    private static int[] Places(List<LogColumn> columns)
    {
        LogLayout.RequireDistinctNumbers(columns);
        var taken = columns.Select(column => column.Number - 1).ToHashSet();
        Queue<int> free = new(Enumerable.Range(0, columns.Count).Where(place => !taken.Contains(place)));
        return [.. columns.Select(column => column.Number - 1 ?? free.Dequeue())];
    }
}
