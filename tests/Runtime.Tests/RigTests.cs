using MalspiGen.Numerics;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

/// <summary>A quick subset of what 'bench/run rigs' and 'bench/run random' measure.</summary>
public class RigTests
{
    [Theory]
    [InlineData("crossterm")]
    [InlineData("building4-weather")]
    [InlineData("powergrid4-delay")]
    [InlineData("powergrid4-hidden")]
    [InlineData("platoon10-lag")]
    [InlineData("platoon10-sensors")]
    public void Exact_costs_equal_the_oracles(string name)
    {
        var plant = TestData.Load($"rigs/{name}.json").Plant;
        var expected = TestData.Json($"rigs/{name}.json")["expected"]!;
        AssertClose([(double)expected["initialCost"]!], [ExactAnalysis.Cost(plant, plant.InitialGain)], 1e-9);
        var best = ExactAnalysis.StructuredOptimum(plant);
        AssertClose([(double)expected["structuredCost"]!], [ExactAnalysis.Cost(plant, best)], 1e-6);
    }

    [Theory]
    [InlineData("building4-weather")]
    [InlineData("powergrid4-delay")]
    public void The_optimum_with_two_lags_equals_the_oracles(string name)
    {
        var plant = TestData.Load($"rigs/{name}.json", pastStates: 2, pastInputs: 2).Plant;
        double expected = (double)TestData.Json($"rigs/{name}.json")["expected"]!["structuredCostWithTwoLags"]!;
        AssertClose([expected], [ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant))], 1e-6);
    }

    [Fact]
    public void A_simulation_with_every_trouble_measures_its_exact_cost()
    {
        var scenario = new TestScenario([new(1, 1, [0], [0], [0]) { PastStates = 1, PastInputs = 1 }]);
        var plant = new Plant(scenario.Network, [1], agent =>
        {
            agent.SetDynamics(0, a: [[0.7, 1], [0, 0.4]], b: [[0.1], [0.6]]);
            agent.SetCost(0, 0, s: [[2]], r: [[1]]);
            agent.N = [[0.5]];
            agent.K = [[-0.5, 0.2, -0.3]];
            agent.NoiseCovariance = [[1, 0.3], [0.3, 0.2]];
            agent.SensorNoise = [1.5];
        });
        var result = Malspi.LearnOnPlant(scenario, plant, new() { Iterations = 0, EvaluationSteps = 400_000 });
        AssertClose([ExactAnalysis.Cost(plant, plant.InitialGain)], [result.SimulatedCosts[0]], 0.01);
    }

    [Theory]
    [InlineData("crossterm", null, 0)]
    [InlineData("building4-weather", null, 0)]
    [InlineData("building4-weather", null, 2)]
    [InlineData("powergrid4-delay", 1, 0)]
    [InlineData("powergrid4-delay", 1, 2)]
    [InlineData("powergrid4-hidden", 1, 0)]
    [InlineData("platoon10-sensors", 2, 0)]
    public void Identified_reaches_the_optimum_of_a_rig_live_and_from_a_log(string name, int? hops, int lags)
    {
        var rig = new Testbed($"rigs/{name}.json", hops, lags, lags);
        var settings = new LearningSettings { Recipe = Recipe.Identified };
        Assert.All([rig.Run(settings), rig.Learn(settings)], trial =>
        {
            Assert.InRange(trial.Ratio, 0.999, 1.02);
            Assert.Equal(LearningOutcome.Completed, trial.Outcome);
        });
    }

    [Fact]
    public void Pooled_names_a_delay_as_what_holds_it_back_and_past_inputs_cure_it()
    {
        var plain = new Testbed("rigs/powergrid4-delay.json", 1);
        var pooled = new LearningSettings { Recipe = Recipe.Pooled };
        var held = plain.Learn(pooled);
        Assert.InRange(held.Ratio, 1.05, plain.Start);
        Assert.Contains("PastInputs", held.Notes[0], StringComparison.Ordinal);
        Assert.InRange(new Testbed("rigs/powergrid4-delay.json", 1, pastInputs: 3).Learn(pooled).Ratio, 0.999, 1.03);
    }

    [Fact]
    public void Memory_is_advised_where_it_would_pay()
    {
        var trial = new Testbed("rigs/building4-weather.json", null).Run(new() { Recipe = Recipe.Identified });

        // The oracle's optimum with two lags is 63% below the plain one.
        Assert.Matches("PastInputs = . would save 6[0-3]%", Assert.Single(trial.Notes));
    }

    [Theory]
    [InlineData("canal5", Recipe.Identified, 1.02)]
    [InlineData("darex11", Recipe.Pooled, 1.06)]
    [InlineData("decenter5", Recipe.Identified, 1.02)]
    [InlineData("platoon10oneway", Recipe.Pooled, 1.06)]
    [InlineData("slsunstable", Recipe.Pooled, 1.06)]
    [InlineData("springs50", Recipe.Identified, 1.02)]
    public void A_published_plant_is_solved_with_no_gain_and_nothing_tuned(string name, Recipe recipe, double most)
    {
        var plant = new Testbed($"plants/{name}.json", 2);
        var trial = plant.Run(new() { Recipe = recipe, AutoExploration = true, InitialGain = new(plant.Scenario.Network) });
        Assert.InRange(trial.Ratio, 0.999, most);
    }

    [Fact]
    public void No_random_rig_gets_an_unstable_gain_or_a_poor_one_in_silence()
    {
        var trials = Enumerable.Range(0, 120).Select(seed => new RandomRig(seed).Learn()).ToList();
        Assert.DoesNotContain(trials, trial => trial.IsVouchedFor && double.IsInfinity(trial.Ratio));
        Assert.DoesNotContain(trials, trial => trial is { Outcome: LearningOutcome.Completed, Notes: [], Ratio: > 1.1 });
        Assert.InRange(trials.Count(trial => trial.IsVouchedFor), 60, 120);
    }

    [Fact]
    public void A_state_that_escapes_its_saturated_input_late_does_not_swamp_the_model()
    {
        // One unstable agent behind a slow actuator, whose input is clipped at about its exploration.
        Assert.InRange(new RandomRig(21998).Learn().Ratio, 1, 1.5);
    }

    [Fact]
    public void An_unstable_gain_that_saturation_makes_look_better_is_not_handed_over()
    {
        // The pooled recipe's gains cross the edge of stability, and each measures 2% better than the start.
        var rig = new RandomRig(41181);
        Assert.True(double.IsFinite(rig.Learn().Ratio));
    }

    [Fact]
    public void A_weakly_explored_log_is_not_vetoed_by_one_extreme_draw()
    {
        // The start costs 2.45 times the optimum, and the model's best gain at most 1.06.
        var plant = new Testbed("plants/powergrid4.json", hops: 1);
        var ratios = Enumerable.Range(0, 5).Select(seed => plant.Learn(new() { Recipe = Recipe.Identified, Seed = seed }).Ratio);
        Assert.InRange(ratios.Order().ElementAt(2), 1, 1.2);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e4)]
    public void Auto_exploration_about_doubles_the_cost_whatever_an_inputs_unit(double unit)
    {
        var scenario = new TestScenario([new(1, 1, [0], [0], [0]), new(1, 1, [0, 1], [1], [1])]);
        var plant = new Plant(scenario.Network, agent =>
        {
            double scale = agent.Index == 0 ? 1 : unit;
            agent.SetDynamics(agent.Index, a: [[0.9]], b: [[scale]]);
            agent.SetCost(agent.Index, agent.Index, s: [[1]], r: [[scale * scale]]);
        });
        var result = Malspi.LearnOnPlant(scenario, plant, new() { Recipe = Recipe.Identified, AutoExploration = true });

        // Each agent's J is its P, and noise of variance σ² adds σ² (1 + P).
        double value = ExactAnalysis.Cost(plant, result.Gain);
        double level = Math.Sqrt(value / (1 + value));
        AssertClose([level, level], [result.Exploration[0], unit * result.Exploration[1]], 0.03);

        // Critics share the same total out by their noise, which is greater for the agent that is in two of them.
        var shared = Malspi.LearnOnPlant(scenario, plant, new() { Recipe = Recipe.Pooled, AutoExploration = true }).Exploration;
        AssertClose([level], [double.Hypot(shared[0], unit * shared[1]) / Math.Sqrt(2)], 0.03);
    }

    [Fact]
    public void The_cost_of_exploring_is_reported()
    {
        // Under the zero gain x has variance (1 + σ²) / (1 − 0.25), and σ² is paid again for the input.
        var scenario = new TestScenario([new(1, 1, [0], [0], [0])]);
        var plant = new Plant(scenario.Network, agent =>
        {
            agent.SetDynamics(0, a: [[0.5]], b: [[1]]);
            agent.SetCost(0, 0, s: [[1]], r: [[1]]);
        });
        var result = Malspi.LearnOnPlant(scenario, plant, new() { Exploration = 2, Iterations = 1, Samples = 100_000 });
        AssertClose([(5 / 0.75) + 4], [result.ExploringCost!.Value], 0.02);
    }

    [Fact]
    public void Noise_that_agents_share_is_fitted()
    {
        // One disturbance drives both states, and only their difference costs. Independent noises would call for a gain.
        var scenario = new TestScenario([new(1, 1, [0], [0], [0, 1]), new(1, 0, [1], [1], [1])]);
        var noise = new GaussianSource(0);
        var state = new double[2];
        List<Transition> log = [];
        while (log.Count < 5000)
        {
            double input = noise.Next();
            double common = noise.Next();
            double[] next = [(0.8 * state[0]) + input + common + (0.1 * noise.Next()), (0.8 * state[1]) + common];
            log.Add(new(state, new[] { input }, new[] { Math.Pow(state[0] - state[1], 2) + (0.01 * input * input), 0 }, next));
            state = next;
        }

        var result = Malspi.LearnFromLog(scenario, log, new() { Recipe = Recipe.Identified });
        Assert.InRange(result.Gain.Values[0], -0.03, 0.01);
    }
}
