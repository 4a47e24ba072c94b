using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using MalspiGen.Experiments.Files;
using MalspiGen.Tuning;

namespace MalspiGen.Experiments.Results;

/// <summary>Stores signals in the form of a signals file, so that they can be copied out of a result and edited.</summary>
internal sealed class SignalsJson : JsonConverter<Signals>
{
    /// <summary>Saved sweeps carry a fingerprint of this text, so it must not change.</summary>
    public static string Text(Signals signals)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(bytes);
        Write(writer, signals);
        writer.Flush();
        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    public override Signals Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        SignalsFile.Interpret(JsonElement.ParseValue(ref reader), network: null);

    public override void Write(Utf8JsonWriter writer, Signals value, JsonSerializerOptions options) => Write(writer, value);

    private static void Write(Utf8JsonWriter writer, Signals signals)
    {
        writer.WriteStartObject();
        Write(writer, "sampleTime", signals.SampleTime);
        Write(writer, "time", signals.TimeColumn);
        if (signals.TimeColumn is "")
        {
            writer.WriteBoolean("time", false);
        }

        Write(writer, "inputsAct", signals.InputsAct?.ToString().ToLowerInvariant());
        Write(writer, "maxSensitivity", signals.MaxSensitivity);
        writer.WriteStartArray("agents");
        foreach (var agent in signals.Agents)
        {
            writer.WriteStartObject();
            Write(writer, "states", agent.States);
            Write(writer, "inputs", agent.Inputs);
            Write(writer, "S", agent.S);
            Write(writer, "R", agent.R);
            Write(writer, "N", agent.N);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, string key, IEnumerable<Signal> signals)
    {
        writer.WriteStartArray(key);
        foreach (var signal in signals)
        {
            writer.WriteStartObject();
            Write(writer, "name", signal.Name);
            Write(writer, "unit", signal.Unit);
            Write(writer, "column", signal.ColumnNumber);
            Write(writer, "column", signal.ColumnNumber is null ? signal.Column : null);
            Write(writer, "tolerance", signal.Tolerance);
            if (signal is StateSignal state)
            {
                Write(writer, "target", state.Target);
                Write(writer, "integralTime", state.IntegralTime);
            }
            else if (signal is InputSignal input)
            {
                Write(writer, "min", input.Min);
                Write(writer, "max", input.Max);
                Write(writer, "trim", input.Trim);
                Write(writer, "exploration", input.Exploration);
                Write(writer, "moveTolerance", input.MoveTolerance);
                Write(writer, "current", input.Current);
            }

            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter writer, string key, PiSettings? pi)
    {
        if (pi is not null)
        {
            writer.WriteStartObject(key);
            Write(writer, "gain", pi.Gain);
            Write(writer, "integralTime", pi.IntegralTime);
            writer.WriteEndObject();
        }
    }

    private static void Write(Utf8JsonWriter writer, string key, double[][]? matrix)
    {
        if (matrix is not null)
        {
            writer.WritePropertyName(key);
            JsonSerializer.Serialize(writer, matrix, DocumentJson.Default.DoubleArrayArray);
        }
    }

    private static void Write(Utf8JsonWriter writer, string key, double? number)
    {
        if (number is not null)
        {
            writer.WriteNumber(key, number.Value);
        }
    }

    private static void Write(Utf8JsonWriter writer, string key, string? text)
    {
        if (!string.IsNullOrWhiteSpace(text))
        {
            writer.WriteString(key, text.Trim());
        }
    }
}
