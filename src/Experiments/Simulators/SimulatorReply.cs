using System.Buffers;
using System.Text;
using System.Text.Json;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Simulators;

/// <summary>
/// One line from a simulator. A fault is an <see cref="InvalidDataException"/> that says what the simulator did.
/// </summary>
internal sealed class SimulatorReply : IDisposable
{
    public const string PrintAdvice = "Only replies may go to its standard output; print anything else to standard error";

    private readonly JsonDocument document;

    public SimulatorReply(byte[] line)
    {
        try
        {
            document = JsonDocument.Parse(line);
        }
        catch (JsonException)
        {
            bool isNotFinite = line is [(byte)'{', ..] && (line.IndexOf("NaN"u8) >= 0 || line.IndexOf("Inf"u8) >= 0);
            throw isNotFinite ? new InvalidDataException("sent NaN or infinity") : Stray(line, "JSON");
        }

        if (document.RootElement.ValueKind != JsonValueKind.Object || Field("state") is null)
        {
            document.Dispose();
            throw Stray(line, "an object with a 'state'");
        }
    }

    /// <summary>Octave and MATLAB programs often have 0 and 1 for false and true.</summary>
    public bool IsDone =>
        Field("done")?.GetRawText() switch
        {
            null or "false" or "0" => false,
            "true" or "1" => true,
            var other => throw new InvalidDataException($"sent {UserText.Excerpt(other)} as 'done', not true or false"),
        };

    /// <summary>Enough of a line to recognize it in an error.</summary>
    public static string Quote(ReadOnlySequence<byte> line) =>
        $"\"{UserText.Excerpt(Encoding.UTF8.GetString(line.Slice(0, Math.Min(line.Length, 200))).Trim())}\"";

    /// <summary>False if the reply leaves the field out. One number may come bare, as jsonencode writes it.</summary>
    public bool TryRead(string name, Span<double> values)
    {
        if (Field(name) is not { } field)
        {
            return false;
        }

        JsonElement[] items = field.ValueKind == JsonValueKind.Array ? [.. field.EnumerateArray()] : [field];
        if (items.Length != values.Length)
        {
            throw new InvalidDataException($"sent {items.Length} number(s) as '{name}', but the scenario has {values.Length}");
        }

        for (int k = 0; k < items.Length; k++)
        {
            if (
                items[k].ValueKind != JsonValueKind.Number
                || !items[k].TryGetDouble(out values[k])
                || !double.IsFinite(values[k])
            )
            {
                throw new InvalidDataException(
                    $"sent {UserText.Excerpt(items[k].GetRawText())} as {name}[{k}], not a finite number"
                );
            }
        }

        return true;
    }

    public void Dispose() => document.Dispose();

    private static InvalidDataException Stray(byte[] line, string wanted) =>
        new($"printed {Quote(new(line))}, which is not {wanted}. {PrintAdvice}");

    private JsonElement? Field(string name) =>
        document.RootElement.TryGetProperty(name, out var field) && field.ValueKind != JsonValueKind.Null ? field : null;
}
