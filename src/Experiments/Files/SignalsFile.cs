using System.Globalization;
using System.Text.Json;
using MalspiGen.Control;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>Reads signals, from a file of their own or from a result. docs/signals.md describes the keys.</summary>
internal static class SignalsFile
{
    // These are for the file's readers, and are ignored.
    private static readonly string[] Remarks = ["name", "source"];

    private static readonly string[] TopKeys = ["agents", "sampleTime", "time", "format", .. Remarks];
    private static readonly string[] AgentKeys = ["states", "inputs", "S", "R", "N", .. Remarks];
    private static readonly string[] SignalKeys = ["name", "unit", "column", "tolerance"];
    private static readonly string[] StateKeys = [.. SignalKeys, "target", "integralTime"];
    private static readonly string[] InputKeys = [.. SignalKeys, "min", "max", "trim", "exploration"];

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

        var time = fields.Column("time");
        return new([.. fields.Items("agents").Select((agent, index) => Agent(agent, index, network))])
        {
            SampleTime = fields.Number("sampleTime"),
            TimeColumn = time.Name ?? time.Number?.ToString(CultureInfo.InvariantCulture),
        };
    }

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
        };
        return (InputSignal)WithCommonKeys(input, fields);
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
