using System.Globalization;
using System.Text.Json;
using CsCheck;
using MalspiGen.Learners;
using MalspiGen.Learning;
using MalspiGen.ModelFree;
using MalspiGen.ModelFree.Critics;
using MalspiGen.ModelFree.Paper;
using MalspiGen.Sampling;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class PaperRecipeTests
{
    private static readonly LearningSettings Literal = new()
    {
        Recipe = Recipe.Paper,
        Step = StepRule.Fixed,
        Rate = 1,
        Floor = 0.5,
    };

    public static IEnumerable<object[]> FixtureCases =>
        from log in new[] { "long", "short" }
        from architecture in Enum.GetValues<Architecture>()
        from kernels in Enum.GetValues<KernelChoice>()
        from bits in VectorWidth.All
        select new object[] { log, architecture, kernels, bits };

    [Theory, MemberData(nameof(FixtureCases))]
    public void Estimates_and_steps_equal_the_oracles(string log, Architecture architecture, KernelChoice kernels, int bits)
    {
        using var width = new VectorWidth(bits);
        using var pool = new WorkerPool(2);
        var (scenario, expected) = (new Mixed(), TestData.Json($"data/mixed.{log}.expected.json"));
        var plant = TestData.ReadPlant(scenario.Network, TestData.Json("data/mixed.plant.json"));
        var settings = Literal with
        {
            Architecture = architecture,
            Kernels = kernels,
            Rate = (double)expected["rate"]!,
            Floor = (double)expected["floor"]!,
        };
        var run = new PreparedRun(scenario, settings, plant);
        var (learner, data) = (LearnerFor(run, pool), ReadLog(scenario.Network, log));
        Assert.All(run.Plan.Groups, group => Assert.Equal(kernels == KernelChoice.Generated, group.Kernel.IsGenerated));

        learner.Add(data);
        learner.Improve();
        var critics = learner.Estimates().Critics;
        foreach (int agent in Enumerable.Range(0, architecture == Architecture.Indirect ? 6 : 0))
        {
            AssertClose(expected["estimatedIndirectQ"]![agent]!.Rows().Flat(), critics[agent].Q.Flat(), 1e-8);
        }

        foreach (
            var (agent, next) in expected["nextGain"]!
                [architecture.ToString().ToLowerInvariant()]
                .Deserialize<double[][][]>()!
                .Index()
        )
        {
            double[] start = plant.InitialGain[agent].Flat();
            AssertClose(next.Flat().Minus(start), learner.Gain[agent].Flat().Minus(start), 1e-8);
        }
    }

    [Fact]
    public void Steps_equal_a_plain_implementation_on_random_networks_with_and_without_hops() =>
        Gen.Select(
                RandomNetworks.Specs.Where(specs => specs.Length <= 4 && specs.Any(spec => spec.Inputs > 0)),
                Gen.Enum<Architecture>(),
                Gen.Bool,
                Gen.Bool,
                Gen.Int
            )
            .ForAll(40, sample =>
            {
                var (specs, architecture, truncated, plenty, seed) = sample;
                var scenario = new TestScenario(specs, truncated ? 1 : null);
                var settings = Literal with { Architecture = architecture, Samples = plenty ? 603 : 11 };
                AssertMatchesPlain(scenario, RandomNetworks.StablePlant(scenario.Network, new Random(seed)), settings, data =>
                    data
                );
            });

    [Fact]
    public void Steps_equal_a_plain_implementation_when_members_observe_outsiders()
    {
        var scenario = new TestScenario(
            [.. Enumerable.Range(0, 4).Select(i => new AgentSpec(1, 1, [i], i > 0 ? [i - 1, i] : [0], [i]))],
            hops: 1
        );
        AssertMatchesPlain(
            scenario,
            RandomNetworks.StablePlant(scenario.Network, new Random(0)),
            Literal with
            {
                Samples = 100,
            },
            data => data
        );
    }

    [Fact]
    public void Steps_equal_a_plain_implementation_when_many_critics_share_too_few_samples()
    {
        var scenario = new TestScenario([.. Enumerable.Range(0, 12).Select(i => new AgentSpec(1, i % 2, [i], [i], [i]))]);
        var settings = Literal with { Architecture = Architecture.Centralized, Samples = 21 };
        Assert.True(DualCoefficients.Pays(critics: 12, features: 171));
        AssertMatchesPlain(scenario, RandomNetworks.StablePlant(scenario.Network, new Random(0)), settings, data => data);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    public void Repeated_samples_fall_back_to_the_minimum_norm_estimate(int copies)
    {
        var (scenario, plant) = TestData.Load("plants/building4.json");
        var findings = AssertMatchesPlain(scenario, plant, Literal with { Samples = 8, Floor = 0 }, data =>
            Rollout.Join(scenario.Network, [.. Enumerable.Repeat(data, copies)])
        );
        Assert.Contains(new DependentSamples(), findings);
    }

    [Fact]
    public void Repeated_samples_change_nothing_for_a_critic_too_large_to_form_features_for()
    {
        using var pool = new WorkerPool(1);
        var scenario = new Example1N40();
        var run = new PreparedRun(scenario, Literal with { Architecture = Architecture.Centralized }, scenario.CreatePlant());
        var data = Rollout.ForTrajectory(scenario.Network, 120);
        new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None).Collect(run.InitialGain, 1, 1, [], data);
        var (once, twice) = (LearnerFor(run, pool), LearnerFor(run, pool));
        once.Add(data);
        once.Improve();
        twice.Add(Rollout.Join(scenario.Network, [data, data]));
        twice.Improve();
        Assert.False(MinimumNorm.IsAffordable(2 * data.Count, run.Plan.Groups[0].Features));
        Assert.Contains(new DependentSamples(), twice.Findings());
        AssertClose(once.Gain.Values, twice.Gain.Values, 1e-8);
    }

    [Fact]
    public void A_normalized_step_moves_each_agent_by_the_rate()
    {
        var gain = Malspi
            .Learn(
                new Example1(),
                new()
                {
                    Recipe = Recipe.Paper,
                    Iterations = 1,
                    Rate = 0.02,
                }
            )
            .Gain;
        Assert.All(Enumerable.Range(0, 8), agent =>
            Assert.Equal(0.02, Math.Sqrt(gain[agent].Flat().Sum(entry => entry * entry)), 12)
        );
    }

    // The reference medians are the NumPy oracle's. Only the indirect ones are tight: the others' runs scatter, and some diverge.
    [Theory]
    [InlineData(1, Architecture.Indirect, 500, 1.86, 0.05)]
    [InlineData(2, Architecture.Indirect, 500, 1.70, 0.05)]
    [InlineData(1, Architecture.Indirect, 2000, 1.52, 0.05)]
    [InlineData(2, Architecture.Indirect, 2000, 1.44, 0.05)]
    [InlineData(1, Architecture.Direct, 500, 2.10, 0.2)]
    [InlineData(2, Architecture.Direct, 500, 1.76, 0.2)]
    [InlineData(1, Architecture.Undecomposed, 500, 1.96, 0.2)]
    [InlineData(2, Architecture.Centralized, 500, 1.90, 0.2)]
    public void Medians_agree_with_the_reference(
        int example,
        Architecture architecture,
        int samples,
        double reference,
        double within
    )
    {
        var settings = new LearningSettings
        {
            Recipe = Recipe.Paper,
            Architecture = architecture,
            Samples = samples,
            EvaluationSteps = 0,
        };
        Assert.InRange(
            Ratios.Of(example == 1 ? new Example1() : new Example2(), settings, 20).Median(),
            reference - within,
            reference + within
        );
    }

    private static HostedLearner LearnerFor(PreparedRun run, WorkerPool pool) =>
        new(run, seed: 0, run.InitialGain, levels: null, pool);

    private static IEnumerable<Finding> AssertMatchesPlain(
        Scenario scenario,
        Plant plant,
        LearningSettings settings,
        Func<Rollout, Rollout> alter
    )
    {
        using var pool = new WorkerPool(1);
        var run = new PreparedRun(scenario, settings, plant);
        var data = Rollout.ForTrajectory(scenario.Network, settings.Samples);
        new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None).Collect(plant.InitialGain, 1, 1, [], data);
        data = alter(data);
        var learner = LearnerFor(run, pool);
        learner.Add(data);
        learner.Improve();
        AssertClose(
            PlainPaper.Gradient(settings.Architecture, plant.InitialGain, data, plant.Noise, settings.Floor),
            plant.InitialGain.Values.Minus(learner.Gain.Values),
            1e-7
        );
        return learner.Findings();
    }

    private static Rollout ReadLog(Network network, string log)
    {
        double[][] rows =
        [
            .. File.ReadLines(TestData.PathOf($"data/mixed.{log}.csv"))
                .Skip(1)
                .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
        var data = Rollout.ForTransitions(network, rows.Length - 1);
        foreach (var (row, next) in rows.Zip(rows.Skip(1)))
        {
            data.Append(row.AsSpan(0, 8), row.AsSpan(8, 10), row.AsSpan(18), next.AsSpan(0, 8));
        }

        return data;
    }
}
