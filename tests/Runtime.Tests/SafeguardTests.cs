using MalspiGen.Learning;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class SafeguardTests
{
    private static readonly TestScenario Single = new([new(1, 1, [0], [0], [0])]);

    public static TheoryData<Recipe> Recipes => [Recipe.Pooled, Recipe.Identified];

    [Fact]
    public void Steps_that_were_refused_are_blamed_on_thin_data_and_not_on_a_flat_cost()
    {
        var result = Malspi.Learn(new Example1N1000(), new() { Recipe = Recipe.Identified, Iterations = 3 });
        Assert.False(result.Gain.HasSameValues(result.Gains[^1]));
        Assert.Equal(LearningOutcome.Stalled, result.Outcome);
        Assert.Contains("the model is too uncertain", Assert.Single(result.Notes));
    }

    [Fact]
    public void Margins_of_a_scalar_loop_equal_those_by_hand()
    {
        // With x' = 1.2 x + g u and u = −0.7 x, the pole is 1.2 − 0.7 g. The loop crosses unity where |z − 1.2| = 0.7.
        var plant = Scalar(a: 1.2, gain: -0.7);
        using var pool = new WorkerPool(1);
        var margins = Margins.Of(plant.Model, plant.InitialGain, pool)[0];
        double crossover = Math.Acos((1 + 1.44 - 0.49) / 2.4);
        double phaseMargin = Math.PI - Math.Atan2(Math.Sin(crossover), Math.Cos(crossover) - 1.2);
        AssertClose([0.2 / 0.7, 2.2 / 0.7, phaseMargin / crossover], [margins.LowerGain, margins.UpperGain, margins.Delay], 1e-3);
    }

    [Fact]
    public void Margins_without_feedback_are_the_limit_of_those_under_a_vanishing_gain()
    {
        using var pool = new WorkerPool(1);
        var (open, faint) = (MarginsAt(0), MarginsAt(-1e-9));
        Assert.Equal((faint.LowerGain, faint.Delay, faint.Bandwidth), (open.LowerGain, open.Delay, open.Bandwidth));
        Assert.Equal(faint.Sensitivity, open.Sensitivity, 1e-6);
        Assert.Equal(1 / faint.UpperGain, 1 / open.UpperGain, 1e-6);

        AgentMargins MarginsAt(double gain)
        {
            var plant = Scalar(a: 0.9, gain);
            return Margins.Of(plant.Model, plant.InitialGain, pool)[0];
        }
    }

    [Fact]
    public void Gain_margins_are_where_random_networks_turn_unstable() => RandomNetworks.Plants.ForAll(30, sample =>
        {
            using var pool = new WorkerPool(1);
            var gain = ExactAnalysis.StructuredOptimum(sample.Plant);
            var network = gain.Network;
            foreach (var (agent, margins) in Margins.Of(sample.Plant.Model, gain, pool).Index())
            {
                if (network.Inputs(agent) == 1 && margins.UpperGain < 1000)
                {
                    Assert.Equal((true, false), (IsStable(0.98), IsStable(1.02)));
                }

                bool IsStable(double share)
                {
                    var scaled = gain.Clone();
                    Vectors.Scale(scaled.Block(agent), share * margins.UpperGain);
                    return double.IsFinite(ExactAnalysis.Cost(sample.Plant, scaled));
                }
            }
        });

    [Fact]
    public void A_probe_with_an_impulse_for_each_source_gives_the_exact_gradient()
    {
        var plant = TestData.Load("rigs/powergrid4-hidden.json", pastStates: 1, pastInputs: 1).Plant;
        var network = plant.Model.Network;
        using var pool = new WorkerPool(2);
        CostGradient exact = new(network),
            probed = new(network);
        var probe = new ImpulseProbe(network, CompilerServices.KernelTables.None);
        Assert.True(new SubsystemCost(network).TryDifferentiate(plant.Model, plant.InitialGain, exact, pool));
        Assert.True(probe.TryDifferentiate(plant.Model, plant.InitialGain, double.PositiveInfinity, probed, pool));
        probe.WriteCurvatures(probed, pool);
        AssertClose([exact.Cost], [probed.Cost], 1e-6);
        AssertClose(exact.Gradient.Values, probed.Gradient.Values, 1e-4);
        AssertClose(Entries(exact.Curvatures), Entries(probed.Curvatures), 1e-4);
        AssertClose(Entries(exact.Covariances), Entries(probed.Covariances), 1e-4);

        static double[] Entries(Matrix[] blocks) => blocks.Select(block => block.ToArrays()).Flat();
    }

    [Theory, MemberData(nameof(Recipes))]
    public void An_unstable_start_is_left_in_short_bounded_episodes(Recipe recipe)
    {
        var plant = Scalar(a: 1.5);
        var rig = new Watched(new PreparedRun(Single, new(), plant).Simulate());
        var result = Malspi.LearnOnEnvironment(Single, rig, new() { Recipe = recipe });
        Assert.Equal(LearningOutcome.Completed, result.Outcome);
        AssertClose(ExactAnalysis.StructuredOptimum(plant, result.Gain).Values, result.Gain.Values, 0.02);
        Assert.InRange(rig.Largest, 0, 1e4);
    }

    [Fact]
    public void A_log_of_an_unstable_system_gives_a_stabilizing_gain()
    {
        var plant = Scalar(a: 1.3, gain: -0.6);
        var result = Malspi.LearnFromLog(Single, Recordings.Record(Single, plant, 3000, 1, 0));
        AssertClose(ExactAnalysis.StructuredOptimum(plant).Values, result.Gain.Values, 0.05);
    }

    [Fact]
    public void A_short_log_condemns_a_gain_only_if_the_outcome_is_diverged()
    {
        var plant = Scalar(a: 0.99);
        var results = Enumerable
            .Range(0, 40)
            .Select(seed => Malspi.LearnFromLog(Single, Recordings.Record(Single, plant, 14, 1, seed)));
        var doubtful = results.Where(result => result.Verdict.Stability?.Cost is double.PositiveInfinity).ToList();
        Assert.Contains(doubtful, result => result.Outcome == LearningOutcome.Stalled);
        Assert.All(doubtful, result =>
            Assert.Equal(result.Outcome == LearningOutcome.Diverged, result.StabilityEvidence.Contains("Do not use it"))
        );
    }

    [Fact]
    public void A_gain_of_the_wrong_sign_is_named() =>
        AssertNote(Single, Scalar(a: 1.2, gain: 0.7), LearningOutcome.Completed, "u = −K x");

    [Fact]
    public void A_continuous_time_A_is_named() =>
        AssertNote(Single, Scalar(a: -2), LearningOutcome.Completed, "looks continuous-time");

    [Fact]
    public void A_mode_out_of_reach_is_named()
    {
        var scenario = new TestScenario([new(1, 1, [0], [0, 1], [0]), new(1, 0, [0, 1], [1], [1])]);
        var plant = new Plant(scenario.Network, agent =>
        {
            agent.SetDynamics(agent.Index, a: [[agent.Index == 0 ? 0.5 : 1.2]], b: agent.Index == 0 ? [[1]] : null);
            agent.S = [[1]];
        });
        AssertNote(scenario, plant, LearningOutcome.Diverged, "reaches an unstable mode, of magnitude 1.2 and mostly in agent 1");
    }

    [Fact]
    public void A_pattern_that_cannot_stabilize_is_named()
    {
        // The input drives the unstable agent, but nothing that it observes depends on that agent.
        var scenario = new TestScenario([new(1, 1, [0], [0], [0]), new(1, 0, [0, 1], [1], [1])]);
        var plant = new Plant(scenario.Network, agent =>
        {
            agent.SetDynamics(agent.Index, a: [[agent.Index == 0 ? 0.5 : 1.2]]);
            agent.SetDynamics(0, a: [[0.5]], b: [[1]]);
            agent.S = [[1]];
        });
        AssertNote(scenario, plant, LearningOutcome.Diverged, "observation pattern seems unable");
    }

    [Theory, MemberData(nameof(Recipes))]
    public void A_gain_that_measures_worse_than_the_start_is_not_handed_over(Recipe recipe)
    {
        // Without exploration the actuator has the opposite effect, which no rollout shows.
        var result = Malspi.LearnOnEnvironment(Single, new Deceiver(0.2), new() { Recipe = recipe });
        Assert.Equal(0, result.Gain.Values[0]);
        Assert.Contains(result.Notes, note => note.Contains("measured clearly worse", StringComparison.Ordinal));
    }

    [Fact]
    public void The_watch_stays_on_under_a_data_collection_gain()
    {
        var rig = new Watched(new Deceiver(3));
        var result = Malspi.LearnOnEnvironment(Single, rig, new() { PlayGain = new(Single.Network) });
        Assert.Contains(result.Notes, note => note.Contains("cut short", StringComparison.Ordinal));
        Assert.InRange(rig.Largest, 0, 2000);
    }

    [Theory]
    [InlineData("quartic", "not a quadratic function")]
    [InlineData("tilted", "linear terms")]
    [InlineData("changing", "A model fitted to one half")]
    public void A_wrong_form_is_noted(string fault, string phrase)
    {
        var noise = new GaussianSource(0);
        double state = 0;
        List<Transition> log = [];
        while (log.Count < 4000)
        {
            double input = noise.Next();
            double cost = fault switch
            {
                "quartic" => Math.Pow(state, 4),
                "tilted" => Math.Pow(state - 3, 2),
                _ => state * state,
            };
            double next = (0.8 * state) + (fault == "changing" && log.Count >= 2000 ? 3 * input : input) + noise.Next();
            log.Add(new(new[] { state }, new[] { input }, new[] { cost + (input * input) }, new[] { next }));
            state = next;
        }

        Assert.Contains(Malspi.LearnFromLog(Single, log).Notes, note => note.Contains(phrase, StringComparison.Ordinal));
    }

    [Fact]
    public void Too_few_iterations_are_named()
    {
        var result = Malspi.Learn(new Scenarios.Example1(), new() { Iterations = 3 });
        Assert.Contains("More iterations", result.Notes[0], StringComparison.Ordinal);
    }

    private static void AssertNote(Scenario scenario, Plant plant, LearningOutcome outcome, string phrase)
    {
        var result = Malspi.LearnOnPlant(scenario, plant, new() { Recipe = Recipe.Identified });
        Assert.Contains(phrase, string.Join(' ', result.Notes), StringComparison.Ordinal);
        Assert.Equal(outcome, result.Outcome);
    }

    private static Plant Scalar(double a, double gain = 0) => new(Single.Network, agent =>
        {
            agent.SetDynamics(0, a: [[a]], b: [[1]]);
            agent.SetCost(0, 0, s: [[1]], r: [[1]]);
            agent.K = [[gain]];
        });

    private sealed class Watched(IEnvironment inner) : IEnvironment
    {
        public double Largest { get; private set; }

        public void Reset(int seed, Span<double> state) => inner.Reset(seed, state);

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            inner.Step(inputs, state, costs);
            Largest = Math.Max(Largest, Math.Abs(state[0]));
        }
    }

    /// <summary>A plant whose input works backward in the episodes that measure, which all share the first seed.</summary>
    private sealed class Deceiver(double strength) : IEnvironment
    {
        private readonly GaussianSource noise = new(0);
        private int? measuring;
        private double effect;

        public void Reset(int seed, Span<double> state)
        {
            noise.Reseed(seed);
            effect = seed == (measuring ??= seed) ? -strength : 1;
            state[0] = noise.Next();
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            costs[0] = (state[0] * state[0]) + (0.1 * inputs[0] * inputs[0]);
            state[0] = (0.8 * state[0]) + (effect * inputs[0]) + noise.Next();
        }
    }
}
