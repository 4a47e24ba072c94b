using MalspiGen.Learning;
using MalspiGen.ModelFree;
using MalspiGen.ModelFree.Critics;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class PooledRecipeTests
{
    // The critics alone, with no step and so no safeguard, on a million samples.
    [Theory]
    [InlineData(KernelChoice.Generated, Architecture.Indirect)]
    [InlineData(KernelChoice.General, Architecture.Indirect)]
    [InlineData(KernelChoice.Generated, Architecture.Undecomposed)]
    public void Critics_find_the_true_cost_gradient_curvature_and_covariance(KernelChoice kernels, Architecture architecture)
    {
        using var pool = new WorkerPool(1);
        var run = MixedRun(new() { Kernels = kernels, Architecture = architecture });
        var advice = Advice(run, pool, seed: 0, rollouts: 20, samples: 50_001);
        var exact = new CostGradient(run.Plan.Network);
        Assert.True(new NetworkCost(run.Plan.Network, pool).TryDifferentiate(run.Plant!.Model, run.InitialGain, exact));
        Assert.All(Enumerable.Range(0, 6), agent =>
        {
            AssertClose(Entries(exact.Curvatures[agent]), Entries(advice.Curvature(agent, pool.Workspace, out _), 2.0 / 6), 0.02);
            AssertClose(Entries(exact.Covariances[agent]), Entries(advice.ObservedCovariance(agent, pool.Workspace)), 0.03);
        });
        var gradients = Enumerable.Range(0, 6).Select(agent => Entries(advice.Gradient(agent, pool.Workspace), 1.0 / 6));
        AssertClose(exact.Gradient.Values, gradients.Flat(), 0.03);
        if (architecture == Architecture.Indirect)
        {
            AssertClose([exact.Cost], [advice.TotalCost() / 6], 0.01);
        }
    }

    [Fact]
    public void The_standard_errors_are_about_the_spread_between_seeds()
    {
        using var pool = new WorkerPool(1);
        var run = MixedRun(new());
        var runs = Enumerable.Range(0, 40).Select(seed => Advice(run, pool, seed, rollouts: 4, samples: 1000)).ToList();
        Assert.All(Enumerable.Range(0, 6), agent =>
        {
            double[][] slopes = [.. runs.Select(advice => Entries(WhitenedGradient(advice)))];
            double spread = slopes[0].Select((_, entry) => Variance(slopes.Select(slope => slope[entry]))).Sum();
            double stated = runs.Average(advice => Entries(advice.GradientVariances(agent, pool.Workspace)).Sum());
            Assert.InRange(Math.Sqrt(stated / spread), 0.5, 2);

            Matrix WhitenedGradient(CriticAdvice advice) =>
                new Whitening(advice.ObservedCovariance(agent, pool.Workspace), pool.Workspace)
                    .Moments(advice.Gradient(agent, pool.Workspace));
        });

        static double Variance(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Variance(values);
    }

    [Theory]
    [InlineData("Example1")]
    [InlineData("Example2")]
    public void With_no_options_it_comes_within_one_percent(string name) =>
        Assert.InRange(Ratios.Of(Ratios.Shipped(name), new(), 20).Median(), 1, 1.01);

    [Fact]
    public void Weaker_exploration_gives_a_more_cautious_gain_and_a_note()
    {
        var plant = new Example1().CreatePlant();
        double optimum = Length(ExactAnalysis.StructuredOptimum(plant));
        var results = Array.ConvertAll([0.03, 0.3, 3], level => Malspi.Learn(new Example1(), new() { Exploration = level }));

        // No safeguard has chosen among these.
        double[] largest = [.. results.Select(result => result.Gains.Max(Length) / optimum)];
        Assert.Equal(largest.Order(), largest);
        Assert.InRange(largest[0], 0, 0.25);
        Assert.InRange(largest[2], 0.75, 1.25);
        Assert.All(results[..2], result => Assert.Contains(result.Notes, note => note.Contains("identified recipe")));

        static double Length(Gain gain) => Math.Sqrt(gain.Values.Sum(entry => entry * entry));
    }

    [Fact]
    public void An_episode_too_short_for_a_slow_mode_does_not_vouch_for_a_worse_gain()
    {
        var scenario = Ratios.Shipped("Platoon10");
        var plant = scenario.CreatePlant()!;
        var settings = scenario.Defaults with { Exploration = 10, AutoExploration = false };
        var results = Enumerable.Range(0, 20).Select(seed => Malspi.Learn(scenario, settings with { Seed = seed })).ToList();
        double start = ExactAnalysis.Cost(plant, plant.InitialGain);
        Assert.Contains(results, result => Enumerable.Range(1, settings.Iterations).Any(step => Misleads(result, step)));
        Assert.All(results, result => Assert.InRange(ExactAnalysis.Cost(plant, result.Gain), 0, start));

        // It measures 10% better than the start over 500 steps, and is 10% worse in the long run.
        bool Misleads(LearningResult result, int step) =>
            result.SimulatedCosts[step] < 0.9 * result.SimulatedCosts[0]
            && ExactAnalysis.Cost(plant, result.Gains[step]) > 1.1 * start;
    }

    // On these logs of 108 and 144 rows, the critics' gain for such an agent is unstable, and the model cannot see it.
    [Theory]
    [InlineData(50042)]
    [InlineData(51008)]
    public void On_a_short_log_no_agent_moves_whose_inputs_show_no_effect(int seed)
    {
        var trial = new RandomRig(seed).Learn();
        Assert.True(double.IsFinite(trial.Ratio));
        Assert.Contains("too small to distinguish from the noise", trial.Notes[0], StringComparison.Ordinal);
    }

    // On these rigs the check refuses the cheapest gain on the model.
    [Theory]
    [InlineData(265)]
    [InlineData(349)]
    public void A_gain_that_was_chosen_over_a_cheaper_one_is_not_said_to_be_detuned(int seed)
    {
        var notes = new RandomRig(seed).Learn().Notes;
        Assert.Contains(notes, note => note.Contains("The critics made one that is cheaper"));
        Assert.DoesNotContain(notes, note => note.Contains("detuned"));
    }

    [Fact]
    public void It_retreats_when_the_measured_cost_rises()
    {
        using var pool = new WorkerPool(1);
        var run = MixedRun(new());
        var learner = new PooledLearner(run.Plan, run.InitialGain, levels: null, pool);
        learner.Observe(Measured(10));
        learner.Add(Collect(run, seed: 0, iteration: 1, samples: 5000));
        learner.Improve();
        double[] step = learner.Gain.Values.Minus(run.InitialGain.Values);
        Assert.Contains(step, entry => entry != 0);
        learner.Observe(Measured(10.1));
        Assert.Equal(step, learner.Gain.Values.Minus(run.InitialGain.Values));
        Assert.IsNotType<ShortenedSteps>(learner.Weakness());
        learner.Observe(Measured(12));
        Assert.IsType<ShortenedSteps>(learner.Weakness());
        AssertClose([.. step.Select(entry => entry / 2)], learner.Gain.Values.Minus(run.InitialGain.Values), 1e-12);
        learner.Observe(Measurement.BlownUp);
        AssertClose(run.InitialGain.Values, learner.Gain.Values, 1e-12);

        // Each of the two retreats is undone by a measurement that is clearly better.
        learner.Observe(Measured(9));
        learner.Observe(Measured(8.99));
        Assert.IsType<ShortenedSteps>(learner.Weakness());
        learner.Observe(Measured(8));
        Assert.IsNotType<ShortenedSteps>(learner.Weakness());

        static Measurement Measured(double cost) => new(cost, [.. Enumerable.Repeat(cost, Measurement.BlockCount)]);
    }

    [Fact]
    public void An_agent_leaves_an_unstable_gain_even_if_it_took_that_for_a_safe_one()
    {
        var scenario = new TestScenario([new(1, 1, [0], [0], [0])]);
        var plant = new Plant(scenario.Network, agent =>
        {
            agent.SetDynamics(0, a: [[0.9]], b: [[1]]);
            agent.SetCost(0, 0, s: [[1]], r: [[1]]);
        });
        using var pool = new WorkerPool(1);
        var run = new PreparedRun(scenario, new(), plant);
        var learner = new PooledLearner(run.Plan, run.InitialGain, new(new(), signals: null, new double[1]), pool);
        learner.Add(Collect(run, seed: 0, iteration: 1, samples: 5000));
        learner.Gain.Block(0)[0] = 0.3;
        learner.Retreat();
        for (int iteration = 0; iteration < 60; iteration++)
        {
            learner.Improve();
        }

        Assert.InRange(ExactAnalysis.Cost(plant, learner.Gain) / ExactAnalysis.RiccatiCost(plant), 1, 1.01);
    }

    [Fact]
    public void A_critic_recovers_from_weights_that_shut_out_new_samples()
    {
        // On this seed a Q from the opening rollouts, whose exploration is tiny, gives later samples almost no weight.
        var plant = new Example1().CreatePlant();
        double cost = ExactAnalysis.Cost(plant, Malspi.Learn(new Example1(), new() { Seed = 46 }).Gain);
        Assert.InRange(cost / ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant)), 1, 1.05);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 2)]
    public void States_without_noise_and_dependent_features_do_not_stop_it(int pastStates, int pastInputs)
    {
        // The second state takes no noise and copies the first, which is also what a remembered state does.
        var scenario = new TestScenario([new(2, 1, [0], [0], [0]) { PastStates = pastStates, PastInputs = pastInputs }]);
        var plant = new Plant(scenario.Network, agent =>
        {
            agent.SetDynamics(0, a: [[0.6, 0.3], [1, 0]], b: [[1], [0]]);
            agent.SetCost(0, 0, s: [[1, 0], [0, 1]], r: [[1]]);
            agent.StateNoise = [1, 0];
        });
        Assert.InRange(ExactAnalysis.Cost(plant, plant.InitialGain) / ExactAnalysis.RiccatiCost(plant), 2, 10);
        Assert.InRange(Ratios.Of(scenario, new(), 5, plant).Max(), 0.999, 1.01);
    }

    [Theory]
    [InlineData("Example2Lossy")]
    [InlineData("Example2Lossy30")]
    public void Critics_find_the_optimum_when_commands_are_lost(string name)
    {
        var scenario = (Example2Lossy)Ratios.Shipped(name);
        AssertClose([6501.677634842214], [LossyScore.Cost(new(scenario.Network), scenario.Arrival)], 1e-9);
        var results =
            Enumerable.Range(0, 5).Select(seed => Malspi.Learn(scenario, scenario.Defaults with { Seed = seed })).ToList();
        Assert.All(results, result => Assert.Equal(LearningOutcome.Completed, result.Outcome));
        double median = results.Select(result => LossyScore.Cost(result.Gain, scenario.Arrival)).Median();
        Assert.InRange(median / LossyScore.Optima[scenario.Arrival], 1, 1.03);
    }

    [Fact]
    public void Twenty_samples_an_iteration_give_a_stable_gain()
    {
        var plant = new Example1().CreatePlant();
        Assert.All(Enumerable.Range(0, 10), seed =>
        {
            var result = Malspi.Learn(new Example1(), new() { Samples = 20, Seed = seed });
            Assert.NotEqual(LearningOutcome.Diverged, result.Outcome);
            Assert.InRange(ExactAnalysis.Cost(plant, result.Gain), 0, ExactAnalysis.Cost(plant, plant.InitialGain));
        });
    }

    [Fact]
    public void A_memory_that_gives_a_critic_thousands_of_features_is_refused_by_name()
    {
        var scenario = Remembering(lags: 20);
        var plant = RandomNetworks.StablePlant(scenario.Network, new Random(0));
        string message = Assert.Throws<InvalidInputException>(() => Malspi.LearnOnPlant(scenario, plant)).Message;
        Assert.All(
            ["adds 80 states", "3570 features", "PastStates"],
            part => Assert.Contains(part, message, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_step_stops_in_its_solve_when_it_is_cancelled()
    {
        using var stop = new CancellationTokenSource();
        using var pool = new WorkerPool(1, stop.Token);
        var scenario = Remembering(lags: 3);
        var run = new PreparedRun(scenario, new(), RandomNetworks.StablePlant(scenario.Network, new Random(0)));
        var group = run.Plan.Groups[0];
        var moments = new CriticMoments(group, new Matrix(1, CriticMoments.Length(group)));
        stop.Cancel();
        Assert.Throws<OperationCanceledException>(() =>
            new LstdqSystem(group, moments, pool.Workspace).TrySolve(
                group.Over.Restrict(run.InitialGain, pool.Workspace),
                new double[group.Features]
            )
        );
    }

    private static TestScenario Remembering(int lags)
    {
        var first = new AgentSpec(1, 1, [0, 1], [0], [0]) { PastStates = lags, PastInputs = lags };
        return new([first, first with { ObservationSet = [1], CostSet = [1] }]);
    }

    private static PreparedRun MixedRun(LearningSettings settings) =>
        new(new Mixed(), settings, TestData.ReadPlant(new Mixed().Network, TestData.Json("data/mixed.plant.json")));

    private static CriticAdvice Advice(PreparedRun run, WorkerPool pool, int seed, int rollouts, int samples)
    {
        var critics = new PooledCritics(run.Plan, pool, isLive: true);
        for (int iteration = 1; iteration <= rollouts; iteration++)
        {
            critics.Add(Collect(run, seed, iteration, samples));
            critics.Evaluate(run.InitialGain, isDue: [.. run.Plan.Groups.Select(_ => true)]);
        }

        return critics.Advice;
    }

    private static Rollout Collect(PreparedRun run, int seed, int iteration, int samples)
    {
        var data = Rollout.ForTrajectory(run.Plan.Network, samples);
        var sampler = new Sampler(run.Plan.Network, run.Simulate(), seed, CancellationToken.None);
        sampler.Collect(run.InitialGain, 1, iteration, [], data);
        return data;
    }

    private static double[] Entries(Matrix matrix, double scale = 1) =>
        [.. matrix.ToArrays().Flat().Select(entry => scale * entry)];
}
