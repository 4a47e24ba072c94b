using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Text;
using MalspiGen.Sampling;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Writes a log with numbers that read back exactly. With a sample time it has a time column, from 0 in each episode.</summary>
internal sealed class LogWriter : IDisposable
{
    private readonly SepWriter writer;
    private readonly LogLayout layout;
    private long episode = -1;
    private long step;

    public LogWriter(Stream stream, LogLayout layout)
    {
        this.layout = layout;
        writer = CsvOutput.Options.To(stream, leaveOpen: true);
        List<string> names = ["episode"];
        if (layout.SampleTime is not null)
        {
            names.Add(layout.Time?.Heading ?? "time");
        }

        names.AddRange(layout.Signals().Select(signal => signal.Heading));
        writer.WriteRow([.. names.Select(UserText.Cell)]);
    }

    /// <summary>Writes the row of a transition's state, inputs and costs. Its next state is left to the next row.</summary>
    public void Write(Transition transition)
    {
        step = transition.Episode == episode ? step + 1 : 0;
        episode = transition.Episode;
        using var row = writer.NewRow();
        int column = 0;
        row[column++].Format(episode);
        if (layout.SampleTime is { } sampleTime)
        {
            row[column++].Format(step * sampleTime);
        }

        ReadOnlySpan<ReadOnlyMemory<double>> parts =
        [
            transition.State,
            transition.Inputs,
            layout.CostCount > 0 ? transition.Costs : default,
        ];
        foreach (var part in parts)
        {
            foreach (double value in part.Span)
            {
                row[column++].Format(value);
            }
        }
    }

    /// <summary>Writes a rollout as the next episode, and then the step that holds its last sample's next state.</summary>
    public void Write(Rollout rollout, Transition? closing)
    {
        long next = episode + 1;
        for (int t = 0; t < rollout.Count; t++)
        {
            Write(new(At(rollout.States, t), At(rollout.Inputs, t), At(rollout.Costs, t), default) { Episode = next });
        }

        if (closing is { } last)
        {
            Write(last with { Episode = next });
        }

        static double[] At(Numerics.Matrix matrix, int t) => [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix[row, t])];
    }

    public void Dispose() => writer.Dispose();
}
