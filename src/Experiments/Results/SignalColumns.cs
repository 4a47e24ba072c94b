using System.Globalization;
using MalspiGen.Experiments.Logs;
using MalspiGen.Tuning;

namespace MalspiGen.Experiments.Results;

/// <summary>The columns of a log that holds some signals, or with none the plain x, u and c columns.</summary>
internal static class SignalColumns
{
    public static LogLayout ForReading(Network network, Signals? signals)
    {
        if (signals is null)
        {
            return LogLayout.For(network);
        }

        int costs = signals.DefinesCosts ? 0 : network.AgentCount;
        return new([.. signals.States.Select(Column)], [.. signals.Inputs.Select(Column)], costs)
        {
            Time = signals.TimeColumn is { } time ? TimeColumn(time) : null,
            SampleTime = signals.SampleTime,
            InputsActBefore = signals.InputsAct == InputTiming.Before,
        };
    }

    /// <summary>Throws unless the same signals would read the log back.</summary>
    public static LogLayout ForWriting(Network network, Signals? signals)
    {
        var layout = ForReading(network, signals);
        LogLayout.RequireDistinctNumbers(layout.Columns());
        if (layout.InputsActBefore)
        {
            throw new InvalidInputException(
                "In a saved log, a row's inputs act after its readings, but inputsAct says before. Leave that key out."
            );
        }

        // A time column that the signals name must be there, and with no sample time it counts steps.
        return layout.NamedTime is null ? layout : layout with { SampleTime = layout.SampleTime ?? 1 };
    }

    private static LogColumn Column(Signal signal) => new(signal.Name, signal.Column, signal.ColumnNumber);

    private static LogColumn TimeColumn(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1
            ? new("time", Number: number)
            : new(text);
}
