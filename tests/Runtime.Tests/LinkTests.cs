using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class LinkTests
{
    [Fact]
    public void Greedy_picks_are_near_the_best_of_an_exhaustive_search()
    {
        using var pool = new WorkerPool(1);
        var plant = TestData.Load("plants/powergrid4.json").Plant;
        var search = new LinkSearch(plant.Model, pool);
        var none = search.Design(new HashSet<Link>(), plant.InitialGain)!;
        Link[] all =
        [
            .. from to in Enumerable.Range(0, 4) from seen in Enumerable.Range(0, 4) where seen != to select new Link(seen, to),
        ];
        var full = search.Design(all.ToHashSet(), none.Gain)!;
        AssertClose([ExactAnalysis.RiccatiCost(plant)], [full.Cost], 1e-4);

        var added = search.Path(none, adding: true).Select(step => step.Design).ToList();
        var dropped = search.Path(full, adding: false).Select(step => step.Design).Reverse().ToList();
        for (int count = 1; count <= 3; count++)
        {
            double best = Enumerable
                .Range(0, 1 << all.Length)
                .Where(mask => int.PopCount(mask) == count)
                .Min(mask => search.Design(all.Where((_, k) => ((mask >> k) & 1) == 1).ToHashSet(), none.Gain)!.Cost);
            Assert.InRange((none.Cost - added[count - 1].Cost) / (none.Cost - best), 0.95, 1.001);
            Assert.InRange((none.Cost - dropped[count].Cost) / (none.Cost - best), 0.9, 1.001);
        }
    }

    [Fact]
    public void A_few_links_close_much_of_a_platoons_gap_and_learning_confirms_their_cost()
    {
        using var pool = new WorkerPool(1);
        var file = TestData.Json("plants/platoon10oneway.json");
        var plant = TestData.Load("plants/platoon10oneway.json").Plant;
        var search = new LinkSearch(plant.Model, pool);
        var none = search.Design(new HashSet<Link>(), plant.InitialGain)!;
        var linked = search.Path(none, adding: true).ElementAt(8).Design;
        Assert.InRange((none.Cost - linked.Cost) / (none.Cost - ExactAnalysis.RiccatiCost(plant)), 0.5, 1);

        foreach (var (index, agent) in file["agents"]!.AsArray().Index())
        {
            agent!["observationSet"] = System.Text.Json.JsonSerializer.SerializeToNode(linked.Gain.Network.ObservationSet(index));
            agent["K"] = null;
        }

        var scenario = TestScenario.FromPlantFile(file, hops: 2);
        var wired = TestData.ReadPlant(scenario.Network, file);
        var learned = Malspi.LearnOnPlant(scenario, wired, new() { Recipe = Recipe.Identified, AutoExploration = true });
        AssertClose([linked.Cost], [ExactAnalysis.Cost(wired, learned.Gain)], 0.03);
    }

    [Fact]
    public void A_model_keeps_its_cost_on_other_observation_sets()
    {
        using var pool = new WorkerPool(1);
        var file = TestData.Json("rigs/platoon10-sensors.json");
        var specs = Enumerable
            .Range(0, 10)
            .Select(i => new AgentSpec(i < 9 ? 2 : 1, 1, file["agents"]![i]!["stateSet"]!.Integers(), [i], [i])
            {
                PastStates = i % 3,
                PastInputs = 1,
            });
        var plant = TestData.ReadPlant(new TestScenario([.. specs]).Network, file);
        var network = LinkDesign.NetworkOf(plant.Network, [new(0, 2), new(3, 1)]);
        var moved = plant.Model.On(network);
        Assert.Equal(plant.Model.Network.StateCount + 6, moved.Network.StateCount);
        AssertClose(
            [ExactAnalysis.Cost(plant, plant.InitialGain)],
            [new NetworkCost(moved.Network, pool).Of(moved, plant.InitialGain.On(network))],
            1e-12
        );
    }
}
