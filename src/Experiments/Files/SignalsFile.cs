using System.Globalization;
using System.Text.Json;
using MalspiGen.Control;
using MalspiGen.Experiments.Text;
using MalspiGen.Tuning;

namespace MalspiGen.Experiments.Files;

/// <summary>Reads signals, from a file of their own or from a result. docs/data.md describes the keys.</summary>
internal static class SignalsFile
{
    // These are for the file's readers, and are ignored.
    private static readonly string[] Remarks = ["name", "source"];

    private static readonly string[] TopKeys =
        ["agents", "sampleTime", "time", "inputsAct", "maxSensitivity", "format", .. Remarks];
    private static readonly string[] AgentKeys = ["states", "inputs", "S", "R", "N", .. Remarks];
    private static readonly string[] SignalKeys = ["name", "unit", "column", "tolerance"];
    private static readonly string[] StateKeys = [.. SignalKeys, "target", "integralTime"];
    private static readonly string[] InputKeys = [.. SignalKeys, "min", "max", "trim", "exploration", "moveTolerance", "current"];
    private static readonly string[] PiKeys = ["gain", "integralTime"];

    public static Signals Read(string path, Network network, Action<string>? note = null) =>
        JsonInput.Read(path, root => Checked(root, network), note);

    public static Signals Checked(JsonElement root, Network network)
    {
        var signals = Interpret(root, network);
        SignalCheck.Require(signals, network);
        return signals;
    }

    /// <summary>Checks only the form. The network, if there is one, tells whether a flat N is a row or a column.</summary>
    public static Signals Interpret(JsonElement root, Network? network)
    {
        var fields = new JsonFields(root, "", TopKeys);
        if (fields["agents"] is null)
        {
            throw new InvalidInputException("Signals are a JSON object with an 'agents' array, and this has none.");
        }

        return new([.. fields.Items("agents").Select((agent, index) => Agent(agent, index, network))])
        {
            SampleTime = fields.Number("sampleTime"),
            TimeColumn = TimeColumn(fields),
            InputsAct = Timing(fields.Text("inputsAct")),
            MaxSensitivity = fields.Number("maxSensitivity"),
        };
    }

    private static string? TimeColumn(JsonFields fields)
    {
        if (fields["time"] is { ValueKind: JsonValueKind.False })
        {
            return "";
        }

        var (name, number) = fields.Column("time");
        return name ?? number?.ToString(CultureInfo.InvariantCulture);
    }

    private static InputTiming? Timing(string? word) =>
        word?.ToUpperInvariant() switch
        {
            null => null,
            "AFTER" => InputTiming.After,
            "BEFORE" => InputTiming.Before,
            _ => throw new InvalidInputException($"inputsAct is '{UserText.Excerpt(word)}', but it must be 'after' or 'before'."),
        };

    private static AgentSignals Agent(JsonElement entry, int agent, Network? network)
    {
        var fields = new JsonFields(entry, $"Agent {agent}: ", AgentKeys);
        var costSet = agent < network?.AgentCount ? network.CostSet(agent) : [];
        int states = network?.StatesOf(costSet) ?? 0;
        int inputs = network?.InputsOf(costSet) ?? 0;
        return new(
            [.. fields.Items("states").Select((state, k) => State(state, agent, k))],
            [.. fields.Items("inputs").Select((input, k) => Input(input, agent, k))]
        )
        {
            S = fields.Matrix("S", states, states),
            R = fields.Matrix("R", inputs, inputs),
            N = fields.Matrix("N", states, inputs),
        };
    }

    private static StateSignal State(JsonElement entry, int agent, int k)
    {
        var fields = new JsonFields(entry, $"Agent {agent}, state {k}: ", StateKeys);
        var state = new StateSignal(DefaultNames.State(agent, k))
        {
            Target = fields.Number("target"),
            IntegralTime = fields.Number("integralTime"),
        };
        return (StateSignal)WithCommonKeys(state, fields);
    }

    private static InputSignal Input(JsonElement entry, int agent, int k)
    {
        var fields = new JsonFields(entry, $"Agent {agent}, input {k}: ", InputKeys);
        var input = new InputSignal(DefaultNames.Input(agent, k))
        {
            Min = Limit(fields.Number("min"), none: double.NegativeInfinity),
            Max = Limit(fields.Number("max"), none: double.PositiveInfinity),
            Trim = fields.Number("trim"),
            Exploration = fields.Number("exploration"),
            MoveTolerance = fields.Number("moveTolerance"),
            Current = fields["current"] is { } current ? Pi(current, $"Agent {agent}, input {k}, current: ") : null,
        };
        return (InputSignal)WithCommonKeys(input, fields);
    }

    private static PiSettings Pi(JsonElement entry, string context)
    {
        var fields = new JsonFields(entry, context, PiKeys);
        return (fields.Number("gain"), fields.Number("integralTime")) is ({ } gain, { } integralTime)
            ? new(gain, integralTime)
            : throw new InvalidInputException($"{context}a PI controller needs both 'gain' and 'integralTime'.");
    }

    private static double? Limit(double? value, double none) => value == none ? null : value;

    private static Signal WithCommonKeys(Signal signal, JsonFields fields)
    {
        var column = fields.Column("column");
        return signal with
        {
            Name = fields.Text("name") ?? signal.Name,
            Unit = fields.Text("unit"),
            Column = column.Name,
            ColumnNumber = column.Number,
            Tolerance = fields.Number("tolerance"),
        };
    }
}
