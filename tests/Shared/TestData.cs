using System.Text.Json;
using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>Reads the fixtures (data/) and plant files (plants/) that are copied beside the tests.</summary>
public static class TestData
{
    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);

    public static JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)))!;

    public static int[] Integers(this JsonNode node) => node.Deserialize<int[]>()!;

    public static double[][] Rows(this JsonNode node) => node.Deserialize<double[][]>()!;

    public static Plant ReadPlant(Network network, JsonNode file) => new(network, model =>
        {
            var agent = file["agents"]![model.Index]!;
            (model.A, model.B, model.S, model.R) = (
                agent["A"]!.Rows(),
                agent["B"]!.Rows(),
                agent["S"]!.Rows(),
                agent["R"]!.Rows()
            );
            model.K = agent["K"]?.Rows() ?? model.K;
            model.Noise = (double?)agent["noise"] ?? 1;
        });

    public static (Scenario Scenario, Plant Plant) Load(string name, int? hops = null)
    {
        var file = Json(name);
        var scenario = TestScenario.FromPlantFile(file, hops);
        return (scenario, ReadPlant(scenario.Network, file));
    }
}
