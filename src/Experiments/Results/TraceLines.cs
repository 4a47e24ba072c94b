using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Extending;

namespace MalspiGen.Experiments.Results;

/// <summary>Writes one run's trace: a JSON object on a line for each iteration. docs/formats.md describes the fields.</summary>
/// <param name="stream">Gets the lines.</param>
/// <param name="run">The run's number in its sweep.</param>
/// <param name="seed">Its seed; null on a log.</param>
/// <param name="architecture">Its architecture.</param>
/// <param name="recipe">Its recipe.</param>
internal sealed class TraceLines(Stream stream, int run, int? seed, Architecture architecture, RecipeName recipe)
{
    public void Write(IterationTrace trace)
    {
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            json.WriteNumber("run", run);
            json.WriteNumber("iteration", trace.Iteration);
            json.WriteNumber("format", JsonInput.CurrentFormat);
            json.WriteString("architecture", architecture.Word());
            json.WriteString("recipe", recipe.Word);
            if (seed is { } number)
            {
                json.WriteNumber("seed", number);
            }

            WriteBlocks(json, "gain", trace.Gain);
            WriteBlocks(json, "gradient", trace.Gradient);
            WriteCritics(json, trace.Critics);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void WriteCritics(Utf8JsonWriter json, IReadOnlyList<CriticTrace> critics)
    {
        if (critics.Count == 0)
        {
            return;
        }

        json.WriteStartArray("critics");
        foreach (var critic in critics)
        {
            json.WriteStartObject();
            json.WriteNumber("agent", critic.Agent);
            WriteAgents(json, "over", critic.Over);
            WriteAgents(json, "costs", critic.CostAgents);
            json.WritePropertyName("q");
            WriteMatrix(json, critic.Q);
            json.WriteEndObject();
            json.Flush();
        }

        json.WriteEndArray();
    }

    private static void WriteAgents(Utf8JsonWriter json, string name, IReadOnlyList<int> agents)
    {
        json.WriteStartArray(name);
        foreach (int agent in agents)
        {
            json.WriteNumberValue(agent);
        }

        json.WriteEndArray();
    }

    private static void WriteBlocks(Utf8JsonWriter json, string name, Gain? blocks)
    {
        if (blocks is null)
        {
            return;
        }

        json.WriteStartArray(name);
        for (int agent = 0; agent < blocks.Network.AgentCount; agent++)
        {
            WriteMatrix(json, blocks[agent]);
        }

        json.WriteEndArray();
    }

    /// <summary>JSON has no infinity or NaN, so they become null.</summary>
    private static void WriteMatrix(Utf8JsonWriter json, double[][] rows)
    {
        json.WriteStartArray();
        foreach (double[] row in rows)
        {
            json.WriteStartArray();
            foreach (double entry in row)
            {
                if (double.IsFinite(entry))
                {
                    json.WriteNumberValue(entry);
                }
                else
                {
                    json.WriteNullValue();
                }
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }
}
