using System.Text.Json;
using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>Reads the fixtures (data/) and plant files (plants/, rigs/) that are copied beside the tests.</summary>
public static class TestData
{
    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);

    public static JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)))!;

    public static int[] Integers(this JsonNode node) => node.Deserialize<int[]>()!;

    public static double[][] Rows(this JsonNode node) => node.Deserialize<double[][]>()!;

    public static Plant ReadPlant(Network network, JsonNode file) =>
        new(network, [.. file["agents"]!.AsArray().Select(agent => (int?)agent!["hidden"] ?? 0)], model =>
        {
            var agent = file["agents"]![model.Index]!;
            model.A = agent["A"]!.Rows();
            model.B = agent["B"]!.Rows();
            model.S = agent["S"]!.Rows();
            model.R = agent["R"]!.Rows();
            model.N = agent["N"]?.Rows();
            model.K = agent["K"]?.Rows() ?? model.K;
            model.Noise = agent["noise"] is JsonValue noise ? (double)noise : 1;
            model.StateNoise = (agent["noise"] as JsonArray)?.Deserialize<double[]>();
            model.SensorNoise = agent["sensorNoise"]?.Deserialize<double[]>();
        });

    public static (Scenario Scenario, Plant Plant) Load(string name, int? hops = null, int pastStates = 0, int pastInputs = 0)
    {
        var file = Json(name);
        var scenario = TestScenario.FromPlantFile(file, hops, pastStates, pastInputs);
        return (scenario, ReadPlant(scenario.Network, file));
    }
}
