using MalspiGen.CompilerServices;
using MalspiGen.Learning;
using MalspiGen.Models;
using MalspiGen.Plants;
using MalspiGen.Sampling;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

[Scenario(agents: 522, states: 1, inputs: 1, Hops = 1)]
[Topology(Coupling.State | Coupling.Observation | Coupling.Cost, Shape.TwoWayChain)]
[Agent(7, States = 2, Inputs = 0)]
public sealed partial class LongChain;

[Scenario(agents: 270, states: 2, inputs: 1)]
[Topology(Coupling.State | Coupling.Observation, Shape.AlternatingRing)]
public sealed partial class LongRing;

[Scenario(agents: 529, states: 1, inputs: 1, Hops = 1)]
[Topology(Coupling.State, Shape.Grid)]
public sealed partial class WideGrid;

/// <summary>Each generated path against the general one, on plants in which no two numbers are the same.</summary>
public class GeneratedKernelTests
{
    public static TheoryData<int> Widths => [.. VectorWidth.All];

    [Theory, MemberData(nameof(Widths))]
    public void A_simulation_in_lanes_equals_one_that_is_stepped(int bits)
    {
        using var width = new VectorWidth(bits);
        using var pool = new WorkerPool(2);
        (Scenario, int, int)[] cases =
        [
            (new Mixed(), 1, 1101),
            (new Example1(), 1, 33),
            (new Example2N20(), 1, 1),
            (new LongChain(), 3, 75),
            (new LongRing(), 5, 531),
            (new WideGrid(), 1, 18),
        ];
        foreach (var (scenario, tiles, steps) in cases)
        {
            var run = new PreparedRun(scenario, new(), RandomPlant(scenario));
            var tiled = TiledPlant.Create(run.Plant!, scenario.Kernels, run.NoiseKind, pool)!;
            Assert.Equal(tiles, tiled.Tiles.Length);
            var stepped = new Sampler(scenario.Network, run.Simulate(), 3, CancellationToken.None) { NoiseKind = run.NoiseKind };
            var fast = new Sampler(scenario.Network, new Unusable(), 3, CancellationToken.None)
            {
                Fast = new LaneSimulation(tiled, run.Start!, pool),
            };
            for (int iteration = 1; iteration <= 2; iteration++)
            {
                AssertClose(Collect(stepped), Collect(fast), 1e-13);
                AssertClose(
                    stepped.Measure(run.InitialGain, steps, []).Blocks,
                    fast.Measure(run.InitialGain, steps, []).Blocks,
                    1e-13
                );

                double[] Collect(Sampler sampler)
                {
                    var data = Rollout.ForTrajectory(scenario.Network, steps);
                    sampler.Collect(run.InitialGain, 0.7, iteration, [], data);
                    var signals = new[] { data.States, data.Inputs, data.Costs, data.NextStates };
                    double meanCost = sampler.LastCost / steps / scenario.Network.AgentCount;
                    return [.. signals.Select(rows => rows.ToArrays()).Flat(), meanCost];
                }
            }
        }
    }

    [Theory]
    [InlineData(1.0, 2.5)]
    [InlineData(40.0, 0)]
    [InlineData(1e80, 0)]
    public void A_simulation_in_lanes_gives_up_where_a_stepped_one_is_cut_short(double factor, double limit)
    {
        using var pool = new WorkerPool(1);
        var scenario = new LongRing();
        var run = new PreparedRun(scenario, new(), RandomPlant(scenario));
        var fast = new LaneSimulation(TiledPlant.Create(run.Plant!, scenario.Kernels, run.NoiseKind, pool)!, run.Start!, pool);
        var gain = run.InitialGain.Clone();
        gain.Block(200).Fill(factor);
        double[] limits = limit > 0 ? [.. Enumerable.Repeat(limit, scenario.Network.StateCount)] : [];
        Assert.True(new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None).Measure(gain, 200, limits).BlewUp);
        Assert.False(fast.TryMeasure(new(gain, 0, StopsEarly: false), 200, limits, new double[10]));
        Assert.True(fast.TryMeasure(new(run.InitialGain, 0, StopsEarly: true), 200, [], new double[10]));
    }

    [Theory, MemberData(nameof(Widths))]
    public void Costs_and_their_derivatives_do_not_depend_on_the_kernels(int bits)
    {
        using var width = new VectorWidth(bits);
        using var pool = new WorkerPool(1);
        Assert.IsType<BlockLoop>(ResponseLoop.For(new LongChain().Network, new LongChain().Kernels));
        Assert.NotNull(new LongRing().Kernels.ProductFor(6));
        foreach (var scenario in new Scenario[] { new LongRing(), new Example2N20(), new LongChain(), new WideGrid() })
        {
            var plant = RandomPlant(scenario);
            double[] penalties = [.. Enumerable.Range(0, scenario.Network.InputCount).Select(input => 1.0 + input)];
            var model = plant.Model.Damped(0.9) with { InputPenalties = penalties };
            var general = Differentiate(KernelTables.None);
            var generated = Differentiate(scenario.Kernels);
            AssertClose([general.Cost], [generated.Cost], 1e-12);
            AssertClose(general.Gradient.Values, generated.Gradient.Values, 1e-12);
            AssertClose([.. general.AllCurvatures], [.. generated.AllCurvatures], 1e-12);
            AssertClose([.. general.AllCovariances], [.. generated.AllCovariances], 1e-12);

            var unstable = plant.InitialGain.Clone();
            unstable.Block(5).Fill(100);
            Assert.Equal(double.PositiveInfinity, new NetworkCost(scenario.Network, pool, scenario.Kernels).Of(model, unstable));

            CostGradient Differentiate(KernelTables kernels)
            {
                var result = new CostGradient(scenario.Network);
                Assert.True(new NetworkCost(scenario.Network, pool, kernels).TryDifferentiate(model, plant.InitialGain, result));
                return result;
            }
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1.0)]
    public void The_probes_gradient_is_that_of_its_cost_whether_a_response_is_short_or_long(double damping)
    {
        using var pool = new WorkerPool(1);
        var plant = new Building1000().CreatePlant();
        var model = plant.Model.Damped(damping);
        var cost = new NetworkCost(plant.Network, pool, new Building1000().Kernels);
        var at = new CostGradient(plant.Network);
        Assert.True(cost.TryDifferentiate(model, plant.InitialGain, at));
        AssertClose([(CostAt(1e-4) - CostAt(-1e-4)) / 2e-4], [at.Gradient.Values.Sum()], 1e-5);

        double CostAt(double shift)
        {
            var gain = plant.InitialGain.Clone();
            Array.Fill(gain.Values, shift);
            return cost.Of(model, gain);
        }
    }

    [Fact]
    public void The_paper_recipe_draws_the_noise_of_release_1_0_on_a_large_network()
    {
        var result = Malspi.Learn(new Building1000(), new() { Recipe = Recipe.Paper, Iterations = 1 });
        AssertClose([0.012107536686671328, 0.012043988118851122], [.. result.SimulatedCosts], 1e-10);
    }

    [Theory]
    [InlineData(Recipe.Pooled)]
    [InlineData(Recipe.Identified)]
    public void A_tiled_run_depends_on_neither_the_threads_nor_the_kernels(Recipe recipe)
    {
        var scenario = new LongRing();
        var plant = RandomPlant(scenario);
        var settings = new LearningSettings { Recipe = recipe, Iterations = 3, Threads = 1 };
        var one = Malspi.LearnOnPlant(scenario, plant, settings);
        Assert.NotEqual(one.Gains[0].Values, one.Gains[^1].Values);
        Assert.Equal(one.Gains[^1].Values, Malspi.LearnOnPlant(scenario, plant, settings with { Threads = 8 }).Gains[^1].Values);
        var general = Malspi.LearnOnPlant(scenario, plant, settings with { Kernels = KernelChoice.General });
        AssertClose(general.Gains[^1].Values, one.Gains[^1].Values, 1e-9);
    }

    private static Plant RandomPlant(Scenario scenario)
    {
        var random = new Random(1);
        return new(scenario.Network, agent =>
        {
            agent.A = Fill(agent.A, 0.9);
            agent.B = Fill(agent.B, 1);
            agent.K = Fill(agent.K, 0.1);
            agent.S = Definite(agent.S.Length);
            agent.R = Definite(agent.R.Length);
            agent.StateNoise = [.. agent.A.Select(_ => 0.5 + random.NextDouble())];
        });

        double[][] Fill(double[][] rows, double rowSum) =>
            [.. rows.Select(row => row.Select(_ => rowSum * ((2 * random.NextDouble()) - 1) / row.Length).ToArray())];

        double[][] Definite(int size)
        {
            double[] v = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
            return [.. v.Select((a, i) => v.Select((b, j) => (a * b) + (i == j ? 1 : 0)).ToArray())];
        }
    }

    private sealed class Unusable : IEnvironment
    {
        public void Reset(int seed, Span<double> state) => Assert.Fail("The fast simulation gave up.");

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs) => Reset(0, state);
    }
}
