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
        "N",
        "hidden",
        "noise",
        "noiseCovariance",
        "sensorNoise",
        "load",
        "name",
        "source",
    ];

    public static Plant Read(string path, Network network, Action<string> note) =>
        JsonInput.Read(path, root => Interpret(root, network, note));

    public static Plant Interpret(JsonElement root, Network network, Action<string> note)
    {
        var agents = Agents(root, network, isWhole: true, note);
        return new(network, [.. agents.Select(agent => agent.Hidden)], model => agents[model.Index].Define(model, network));
    }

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
        public int Hidden =>
            Numbers("hidden") switch
            {
                null or [] => 0,
                [>= 0 and <= Plant.MostHiddenStates and var count] when count % 1 == 0 => (int)count,
                _ => throw Wrong($"hidden must be one whole number from 0 to {Plant.MostHiddenStates}"),
            };

        /// <summary>The one σ_w that the paper recipe is told: the largest.</summary>
        public double Noise => Deviations("noise")?.Max() ?? 1;

        public void Define(AgentModel model, Network network)
        {
            int whole = model.A.Length;
            model.A = Matrix("A", whole, model.A[0].Length);
            model.B = Matrix("B", whole, model.B[0].Length);
            model.S = Matrix("S", model.S.Length, model.S.Length);
            model.R = Matrix("R", model.R.Length, model.R.Length);
            model.N = Has("N") ? Matrix("N", model.S.Length, model.R.Length) : null;
            model.K = Gain(network);
            model.StateNoise = Broadcast(Deviations("noise"), whole);
            model.NoiseCovariance = Has("noiseCovariance") ? Matrix("noiseCovariance", whole, whole) : null;
            model.SensorNoise = Broadcast(Deviations("sensorNoise"), network.States(Index));
            model.Load = Has("load") ? Broadcast(Numbers("load"), whole) : null;
        }

        public double[][] Gain(Network network) =>
            Has("K")
                ? Matrix("K", network.Inputs(Index), network.StatesOf(network.ObservationSet(Index)))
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
                        $"{name} is {List(given)}, but the scenario declares "
                            + $"{List([.. values.Select(value => (double)value)])}{hint}"
                    );
                }
            }
        }

        private static string List(double[] values)
        {
            string listed = string.Join(", ", values.Take(20).Select(value => Figures.Exact(value)));
            return values.Length == 1 ? listed : $"[{listed}{(values.Length > 20 ? ", …" : "")}]";
        }

        /// <summary>One number stands for all.</summary>
        private static double[]? Broadcast(double[]? given, int count) =>
            given is [var only] ? [.. Enumerable.Repeat(only, count)] : given;

        /// <summary>MATLAB writes a field that was left out as an empty array.</summary>
        private bool Has(string name) =>
            Field(name) is { } field && (field.ValueKind != JsonValueKind.Array || field.GetArrayLength() > 0);

        private double[]? Numbers(string name) =>
            Field(name) is { } field
                ? [.. JsonInput.Items(field).Select(item => JsonInput.Number(item, $"Agent {Index}: {name}"))]
                : null;

        private double[]? Deviations(string name) =>
            Numbers(name) is not [_, ..] given ? null
            : Array.TrueForAll(given, deviation => deviation is >= 0 and < 1e100) ? given
            : throw Wrong(
                $"{name} is {UserText.Excerpt(Field(name)!.Value.GetRawText())}, but a standard deviation must "
                    + "be at least 0 and below 1e100"
            );

        private JsonElement? Field(string name) => JsonInput.Field(Fields, name, $"Agent {Index}: ");

        private InvalidInputException Wrong(string cause) => new($"Agent {Index}: {cause}.");
    }
}
