using MalspiGen.Models;
using MalspiGen.Scheduling;

namespace MalspiGen.Tests;

/// <summary>Plants that the identified recipe must learn with no stabilizing gain, and with its own exploration.</summary>
public class UnstableStartTests
{
    private const int Seeds = 20;

    [Theory]
    [InlineData("cart-pole", 1.1)]
    [InlineData("cascade", 1.1)]
    [InlineData("swing6", 1.15)]
    public void Nearly_every_seed_ends_near_the_optimum_and_no_other_is_completed(string name, double most)
    {
        var plant = new Testbed($"data/plants/{name}.json", hops: null);
        var misses = Enumerable.Range(0, Seeds).Select(seed => Run(plant, seed)).Where(trial => !(trial.Ratio < most)).ToList();
        Assert.InRange(misses.Count, 0, 1);
        Assert.DoesNotContain(misses, trial => trial.Outcome == LearningOutcome.Completed);
    }

    [Fact]
    public void States_without_noise_are_no_obstacle() =>
        Assert.InRange(Run(new("data/plants/springs4split.json", hops: 3), seed: 0).Ratio, 0.999, 1.02);

    [Fact]
    public void A_start_that_drifts_for_most_of_a_run_does_not_count_against_the_model()
    {
        // On this seed the search for a stabilizing gain succeeds only in iteration 20.
        var canal = new Testbed("plants/canal5.json", hops: 2);
        var settings = new LearningSettings { Recipe = Recipe.Identified, AutoExploration = true, Seed = 8, Threads = 1 };
        var trial = canal.Run(settings with { InitialGain = new(canal.Scenario.Network) });
        Assert.InRange(trial.Ratio, 0.999, 1.05);
        Assert.DoesNotContain(trial.Notes, note => note.Contains("ruled out", StringComparison.Ordinal));
    }

    [Fact]
    public void A_slow_loop_of_many_agents_is_probed_once_and_then_solved()
    {
        var (scenario, plant) = GeneratorGrid.Create(101);
        double[][] damping = [[-1, -3]];
        var gain = new Gain(scenario.Network, [.. Enumerable.Repeat(damping, scenario.Network.AgentCount)]);
        using var pool = new WorkerPool(1);
        var cost = new NetworkCost(plant.Model.Network, pool);
        double exact = ExactAnalysis.Cost(plant, gain);
        Assert.InRange(Math.Abs((cost.Of(plant.Model, gain) / exact) - 1), 1e-9, 0.05);
        Assert.Equal(1, cost.Of(plant.Model, gain) / exact, 1e-12);
    }

    private static Trial Run(Testbed plant, int seed) =>
        plant.Run(new() { Recipe = Recipe.Identified, AutoExploration = true, Seed = seed, Threads = 1 });
}
