using System.Text.Json;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>Reads the numbers for a compiled scenario. docs/formats.md describes the file.</summary>
internal static class PlantFile
{
    private static readonly string[] KnownFields =
    [
        "states",
        "inputs",
        "stateSet",
        "observationSet",
        "costSet",
        "A",
        "B",
        "S",
        "R",
        "K",
        "noise",
        "name",
        "source",
    ];

    public static Plant Read(string path, Network network, Action<string> note) => JsonInput.Read(path, root =>
        {
            var agents = Agents(root, network, isWhole: true, note);
            return new Plant(network, model =>
            {
                var agent = agents[model.Index];
                int states = network.States(model.Index);
                model.A = agent.Matrix("A", states, network.StatesOf(network.StateSet(model.Index)));
                model.B = agent.Matrix("B", states, network.InputsOf(network.StateSet(model.Index)));
                model.S = agent.Matrix("S", model.S.Length, model.S.Length);
                model.R = agent.Matrix("R", model.R.Length, model.R.Length);
                (model.K, model.Noise) = (agent.Gain(network), agent.Noise);
            });
        });

    /// <summary>All that learning from a log takes from a plant file. The other fields may be absent.</summary>
    public static (Gain Gain, double[] Noise) ReadGainAndNoise(string path, Network network, Action<string> note) =>
        JsonInput.Read(path, root => GainAndNoise(root, network, note));

    public static (Gain Gain, double[] Noise) GainAndNoise(JsonElement root, Network network, Action<string> note)
    {
        var agents = Agents(root, network, isWhole: false, note);
        return (new Gain(network, [.. agents.Select(agent => agent.Gain(network))]), [.. agents.Select(agent => agent.Noise)]);
    }

    private static AgentEntry[] Agents(JsonElement root, Network network, bool isWhole, Action<string> note)
    {
        var listed = (root.ValueKind == JsonValueKind.Object ? JsonInput.Field(root, "agents") : null)
            ?? throw new InvalidInputException("A plant file is a JSON object with an 'agents' array, and this has none.");
        AgentEntry[] agents = [.. JsonInput.Items(listed).Select((fields, index) => new AgentEntry(fields, index))];
        if (agents.Length != network.AgentCount)
        {
            throw new InvalidInputException($"It has {agents.Length} agent(s), but the scenario declares {network.AgentCount}.");
        }

        Array.ForEach(agents, agent => agent.RequireDeclared(network, isWhole));
        var unknown = agents
            .SelectMany(agent => agent.Fields.EnumerateObject())
            .Select(JsonInput.NameOf)
            .Except(KnownFields, StringComparer.OrdinalIgnoreCase);
        foreach (string name in unknown.Take(5))
        {
            note($"The plant file's agents have a field '{UserText.Excerpt(name)}', which is ignored.");
        }

        return agents;
    }

    private sealed record AgentEntry(JsonElement Fields, int Index)
    {
        public double Noise =>
            Field("noise") is not { } given ? 1
            : JsonInput.Items(given) is [var only]
            && JsonInput.Number(only, $"Agent {Index}: noise") is >= 0 and < 1e100 and var noise
                ? noise
            : throw Wrong(
                $"noise is {UserText.Excerpt(given.GetRawText())}, but it must be one finite standard deviation, at least 0"
            );

        public double[][] Gain(Network network) =>
            Field("K") is { } field && (field.ValueKind != JsonValueKind.Array || field.GetArrayLength() > 0)
                ? Matrix("K", network.Inputs(Index), network.ObservedCount(Index))
                : [.. Enumerable.Range(0, network.Inputs(Index)).Select(_ => new double[network.ObservedCount(Index)])];

        public double[][] Matrix(string name, int rows, int columns) =>
            Field(name) is { } field ? JsonInput.Matrix(field, rows, columns, $"Agent {Index}: {name}")
            : rows * columns == 0 ? []
            : throw Wrong($"'{name}' is missing; it must be {rows} × {columns}");

        public void RequireDeclared(Network network, bool isWhole)
        {
            if (Fields.ValueKind != JsonValueKind.Object)
            {
                throw Wrong("its entry must be a JSON object");
            }

            (string Name, IReadOnlyList<int> Values)[] declared =
            [
                ("states", [network.States(Index)]),
                ("inputs", [network.Inputs(Index)]),
                ("stateSet", network.StateSet(Index)),
                ("observationSet", network.ObservationSet(Index)),
                ("costSet", network.CostSet(Index)),
            ];
            foreach (var (name, values) in declared.Where(entry => isWhole || Field(entry.Name) is not null))
            {
                double[] given =
                [
                    .. JsonInput
                        .Items(Field(name) ?? throw Wrong($"'{name}' is missing"))
                        .Select(item => JsonInput.Number(item, $"Agent {Index}: {name}")),
                ];
                if (!given.SequenceEqual(values.Select(value => (double)value)))
                {
                    string hint = name.EndsWith("Set", StringComparison.Ordinal)
                        ? ". Sets count from 0, ascend, and hold the agent itself"
                        : "";
                    throw Wrong(
                        $"{name} is {List(given)}, but the scenario declares {List([.. values.Select(value => (double)value)])}{hint}"
                    );
                }
            }
        }

        private static string List(double[] values) =>
            values is [var only]
                ? Figures.Exact(only)
                : $"[{string.Join(", ", values.Take(20).Select(value => Figures.Exact(value)))}{(values.Length > 20 ? ", …" : "")}]";

        private JsonElement? Field(string name) => JsonInput.Field(Fields, name, $"Agent {Index}: ");

        private InvalidInputException Wrong(string cause) => new($"Agent {Index}: {cause}.");
    }
}
