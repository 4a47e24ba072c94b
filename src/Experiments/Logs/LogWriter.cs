using MalspiGen.Experiments.Files;
using MalspiGen.Sampling;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Writes a run's rollouts as a log, an episode each, with numbers that read back exactly.</summary>
internal sealed class LogWriter : IDisposable
{
    private readonly SepWriter writer;
    private int episode;

    public LogWriter(Stream stream, Network network)
    {
        writer = CsvOutput.Options.To(stream, leaveOpen: true);
        writer.WriteRow(["episode", .. LogHeader.SignalNames(network)]);
    }

    /// <summary>Writes a row for each sample, and one for the step that holds the last sample's next state.</summary>
    public void Write(Rollout rollout, Transition? closing)
    {
        Numerics.Matrix[] signals = [rollout.States, rollout.Inputs, rollout.Costs];
        for (int t = 0; t < rollout.Count; t++)
        {
            Write(signals.SelectMany(matrix => Enumerable.Range(0, matrix.Rows).Select(signal => matrix[signal, t])));
        }

        if (closing is var (state, inputs, costs, _))
        {
            Write([.. state.Span, .. inputs.Span, .. costs.Span]);
        }

        episode++;
    }

    public void Dispose() => writer.Dispose();

    private void Write(IEnumerable<double> values)
    {
        using var row = writer.NewRow();
        int column = 0;
        row[column++].Format(episode);
        foreach (double value in values)
        {
            row[column++].Format(value);
        }
    }
}
