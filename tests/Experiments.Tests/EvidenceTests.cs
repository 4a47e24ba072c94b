using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>What results store and show beside the gain: exact costs, margins, the model's tests and exploring's cost.</summary>
public class EvidenceTests : CliTest
{
    [Theory]
    [InlineData("PowerGrid4", "powergrid4-delay")]
    [InlineData("Platoon10", "platoon10-sensors")]
    [InlineData("Building4", "building4-weather")]
    public void A_rig_file_gives_the_oracles_costs(string scenario, string rig)
    {
        File.Copy(TestData.PathOf($"rigs/{rig}.json"), "rig.json");
        var result = Json($"run {scenario} --plant rig.json --iterations 0");
        var expected = TestData.Json($"rigs/{rig}.json")["expected"]!;
        Assert.Equal(1, (double)result["initialCost"]! / (double)expected["initialCost"]!, tolerance: 1e-9);
        Assert.Equal(1, (double)result["structuredCost"]! / (double)expected["structuredCost"]!, tolerance: 1e-4);
    }

    [Fact]
    public void An_unstable_start_is_learned_from_and_its_costs_are_still_exact()
    {
        WritePlant(a: 1.2);
        string screen = Succeed("run HOSTILE --plant p.json --recipe identified --out o");
        var result = JsonNode.Parse(File.ReadAllText("o/result.json"))!;
        var run = result["results"]![0]!["runs"]![0]!;
        Assert.Null(result["initialCost"]);
        Assert.Null(run["costs"]![0]);

        // The scalar Riccati equation p = 1 + a² p / (1 + p), beside an agent that costs 1.
        double optimum = (((1.44 + Math.Sqrt((1.44 * 1.44) + 4)) / 2) + 1) / 2;
        Assert.Equal(optimum, (double)result["structuredCost"]!, tolerance: 1e-6);
        Assert.InRange((double)run["gainCost"]! / optimum, 1, 1.01);
        string page = File.ReadAllText("o/report.html");
        Assert.All([screen, page], text =>
        {
            Assert.Contains("Exact costs: initial ∞ (unstable), structured optimum J* 1.476", text, StringComparison.Ordinal);
            Assert.Contains("0 of 1", text, StringComparison.Ordinal);
            Assert.DoesNotContain("NaN", text, StringComparison.Ordinal);
        });
        Assert.Contains("exact cost per agent", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Run_and_learn_store_the_margins_of_a_scalar_loop()
    {
        WritePlant(a: 1.2);
        var run = Json("run HOSTILE --plant p.json --recipe identified --save-log log.csv")["results"]![0]!["runs"]![0]!;
        Assert.All([run, Json("learn HOSTILE --data log.csv --recipe identified")], result =>
        {
            // The pole a + g k reaches 1 at the lower margin, and −1 at the upper.
            double k = (double)result["gain"]![1]![0]![1]!;
            var stability = result["stability"]!;
            Assert.Equal(-0.2 / k, (double)stability["margins"]!["lowerGain"]![1]!, tolerance: 0.03);
            Assert.Equal(-2.2 / k, (double)stability["margins"]!["upperGain"]![1]!, tolerance: 0.08);
            Assert.Null(stability["margins"]!["upperGain"]![0]);
            Assert.Equal([0, 0], stability["tests"]!["order"]!.Integers());
            Assert.Equal((int)stability["alternatives"]!, (int)stability["stableAlternatives"]!);
            Assert.InRange((double)stability["cost"]! / (double)stability["bestCost"]!, 1, 1.01);
        });
    }

    [Fact]
    public void Exploring_costs_what_its_noise_adds()
    {
        // With a = 0 the best gain is zero, and noise of variance 4 is paid for once as input and once as state.
        WritePlant(a: 0);
        string screen = Succeed("run HOSTILE --plant p.json --exploration 2 --iterations 10 --evaluation-steps 5000 --out o");
        var run = JsonNode.Parse(File.ReadAllText("o/result.json"))!["results"]![0]!["runs"]![0]!;
        Assert.Equal(1, (double)run["measuredCost"]!, tolerance: 0.05);
        Assert.Equal(1 + (8.0 / 2), (double)run["exploringCost"]!, tolerance: 0.25);
        Assert.Equal(2, (double)Assert.Single(run["explorationLevels"]!.AsArray())!);
        Assert.All([screen, File.ReadAllText("o/report.html")], text => Assert.Matches("Exploring.*Noise.*Gain", text));
    }

    /// <summary>Two agents that do not meet, of which the second is x' = a x + u + w.</summary>
    private static void WritePlant(double a) =>
        File.WriteAllText(
            "p.json",
            FormattableString.Invariant(
                $$"""
                {"agents": [
                  {"states": 1, "inputs": 0, "stateSet": [0], "observationSet": [0], "costSet": [0], "A": [[0]], "S": [[1]]},
                  {"states": 1, "inputs": 1, "stateSet": [0, 1], "observationSet": [0, 1], "costSet": [1],
                   "A": [[0, {{a}}]], "B": [[1]], "S": [[1]], "R": [[1]]}
                ]}
                """
            )
        );
}
