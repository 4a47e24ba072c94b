using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using MalspiGen.Models;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class LinksCommandTests : CliTest
{
    [Fact]
    public void A_plant_is_ranked_from_its_optimum_down_to_its_Riccati_bound()
    {
        var plant = new PowerGrid4().CreatePlant();
        var result = Json("links PowerGrid4 --out ranked");
        double optimum = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant));
        double bound = ExactAnalysis.RiccatiCost(plant);
        double[] added = Costs(result["add"]!);
        AssertClose([optimum, bound, bound], [(double)result["cost"]!, (double)result["riccatiCost"]!, added[^1]], 1e-3);
        Assert.Equal(added.OrderDescending(), added);
        Assert.Equal(12, added.Length + result["drop"]!.AsArray().Count);
        Assert.All(Costs(result["drop"]!), cost => Assert.True(cost > optimum));
        Assert.Contains("Riccati bound", XElement.Load("ranked/links.svg").Value, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void A_budget_prints_that_many_edges(int budget)
    {
        string[] lines = Succeed($"links PowerGrid4 --budget {budget} --steps 0 --out chosen").Split(Environment.NewLine);
        var edges = JsonNode.Parse(File.ReadAllText("chosen/result.json"))!["budget"]!["edges"]!.AsArray();
        Assert.Equal(budget, edges.Count);
        Assert.Equal(
            edges.Select(edge => $"[Edge(Coupling.Observation, from: {edge!["from"]}, to: {edge["to"]})]"),
            lines.Where(line => line.StartsWith('['))
        );
    }

    [Fact]
    public void A_fitted_model_gives_nearly_the_plants_figures()
    {
        Succeed("run PowerGrid4 --recipe identified --iterations 1 --samples 15000 --exploration 3 --save-log grid.csv");
        Succeed("learn PowerGrid4 --recipe identified --data grid.csv --out learned");
        var fitted = Json("links PowerGrid4 --result learned --steps 2");
        var exact = Json("links PowerGrid4 --steps 2");
        AssertClose(Costs(exact["add"]!), Costs(fitted["add"]!), 0.05);
        AssertClose(Costs(exact["drop"]!), Costs(fitted["drop"]!), 0.05);
        Assert.True((bool)fitted["fitted"]!);
        AssertRefused("links Building4 --result learned", "another network");
        AssertRefused("links PowerGrid4 --result learned --out learned --overwrite", "would replace");
    }

    [Fact]
    public void A_stored_model_with_lags_and_integrators_costs_what_the_learner_said()
    {
        Succeed("run Heaters --iterations 1 --samples 1500 --save-log heat.csv");
        var learned = Json("learn Heaters --data heat.csv --out learned");
        var stored = ResultFile.ReadController("learned", RunFilter.Any);
        var network = new Heaters().Network;
        var model = stored.Model!.ToModel(network);
        using var pool = new WorkerPool(1);
        Assert.Contains(stored.Model.Agents, agent => agent.Hidden > 0);
        AssertClose(
            [(double)learned["stability"]!["cost"]!],
            [new NetworkCost(model.Network, pool).Of(model, new Gain(network, stored.Gain))],
            1e-9
        );
        Assert.Equal(2, Json("links Heaters --result learned")["add"]!.AsArray().Count);
    }

    [Fact]
    public void A_run_stores_its_model_only_where_it_has_no_plant()
    {
        Succeed("run Pendulums --iterations 3 --out swung");
        Assert.Single(Json("links Pendulums --result swung --steps 1")["add"]!.AsArray());
        Succeed("run PowerGrid4 --iterations 1 --out simulated");
        AssertRefused("links PowerGrid4 --result simulated", "no fitted model", "--plant");

        var result = JsonNode.Parse(File.ReadAllText("swung/result.json"))!;
        result["results"]![0]!["runs"]![0]!["model"]!["agents"]![2]!["dynamics"]!.AsArray().RemoveAt(0);
        File.WriteAllText("damaged.json", result.ToJsonString());
        AssertRefused("links Pendulums --result damaged.json", "damaged.json", "Agent 2", "dynamics");
    }

    [Fact]
    public void A_mutated_model_gives_a_ranking_or_a_clear_error()
    {
        const string Links = "links Heaters --result given.json --steps 1 --threads 1 --json";
        var result = Json($"learn Heaters --data {TestData.PathOf("examples/heaters.csv")}");
        File.WriteAllText("given.json", result.ToJsonString());
        Succeed(Links);
        string model = result["model"]!.ToJsonString();
        byte[][] around = [.. result.ToJsonString().Split(model).Select(Encoding.UTF8.GetBytes)];
        Mutations.Of(Encoding.UTF8.GetBytes(model)).ForAll(200, bytes =>
        {
            File.WriteAllBytes("given.json", [.. around[0], .. bytes, .. around[1]]);
            AssertResultOrRefusal(Run(Links), "\"add\"");
        });
    }

    [Theory]
    [InlineData("links Pendulums", "has no plant")]
    [InlineData("links Building1000", "up to 320 states")]
    [InlineData("links PowerGrid4 --budget -1", "--budget")]
    [InlineData("links Mixed --plant plant.json --result plant.json", "leave out --plant")]
    public void What_cannot_be_ranked_is_refused(string command, string phrase) => AssertRefused(command, phrase);

    private static double[] Costs(JsonNode steps) => [.. steps.AsArray().Select(step => (double)step!["cost"]!)];
}
