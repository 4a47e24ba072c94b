using System.Text.Json;
using MalspiGen.Analysis;
using MalspiGen.Learning;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class ExactAnalysisTests
{
    [Theory]
    [InlineData("Example1", "example1")]
    [InlineData("Example2", "example2")]
    [InlineData("Building4", "building4")]
    [InlineData("Building20", "building20line")]
    [InlineData("PowerGrid4", "powergrid4")]
    [InlineData("Platoon10", "platoon10oneway")]
    public void A_shipped_scenario_equals_its_plant_file_and_has_the_expected_costs(string name, string file)
    {
        var plant = Ratios.Shipped(name).CreatePlant()!;
        var (filed, expected) = (TestData.Load($"plants/{file}.json").Plant, TestData.Json($"plants/{file}.json")["expected"]!);
        AssertClose(Numbers(filed), Numbers(plant), 1e-11);
        AssertClose([(double)expected["initialCost"]!], [ExactAnalysis.Cost(plant, plant.InitialGain)], 1e-9);
        AssertClose([(double)expected["riccatiCost"]!], [ExactAnalysis.RiccatiCost(plant)], 1e-9);
        AssertClose(
            [(double)expected["structuredCost"]!],
            [ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant))],
            1e-8
        );

        static double[] Numbers(Plant plant)
        {
            var (everyone, workspace) = (Subsystem.Everyone(plant.Network), new Workspace());
            return
            [
                .. plant.Model.Restrict(everyone, workspace).ToMathNet().Enumerate(),
                .. everyone.Restrict(plant.InitialGain, workspace).ToMathNet().Enumerate(),
                .. everyone.Agents.SelectMany(agent => plant.Model.Stage(everyone, [agent], workspace).ToMathNet().Enumerate()),
                .. plant.Noise,
            ];
        }
    }

    [Fact]
    public void Cost_gradient_and_Q_equal_the_oracles()
    {
        var (plant, expected) = (TestData.Load("data/mixed.plant.json").Plant, TestData.Json("data/mixed.long.expected.json"));
        AssertClose([(double)expected["initialCost"]!], [ExactAnalysis.Cost(plant, plant.InitialGain)], 1e-11);
        AssertClose(expected["exactGradient"].Deserialize<double[][][]>()!.Flat(), Gradient(plant), 1e-11);
        Assert.All(Enumerable.Range(0, 6), agent =>
            AssertClose(
                expected["exactIndirectQ"]![agent]!.Rows().Flat(),
                ExactAnalysis.QMatrix(plant, plant.InitialGain, agent).Flat(),
                1e-11
            )
        );
    }

    [Fact]
    public void The_true_Q_is_zero_outside_the_value_set() => RandomNetworks.Plants.ForAll(60, sample =>
        {
            var (plant, everyone) = (sample.Plant, Subsystem.Everyone(sample.Plant.Network));
            foreach (int agent in everyone.Agents)
            {
                var whole = ExactAnalysis.Q(plant, plant.InitialGain, everyone, [agent]).ToMathNet();
                int[] inside = everyone.Coordinates(plant.Network.ValueSet(agent));
                Assert.All(
                    whole.EnumerateIndexed().Where(entry => !inside.Contains(entry.Item1) || !inside.Contains(entry.Item2)),
                    entry => Assert.Equal(0, entry.Item3)
                );
                AssertClose(
                    [.. inside.SelectMany(i => inside.Select(j => whole[i, j]))],
                    ExactAnalysis.QMatrix(plant, plant.InitialGain, agent).Flat(),
                    1e-11
                );
            }
        });

    [Fact]
    public void The_decomposed_gradient_equals_the_global_one() => RandomNetworks.Plants.ForAll(60, sample =>
        {
            var (plant, network, workspace) = (sample.Plant, sample.Plant.Network, new Workspace());
            List<double> decomposed = [];
            for (int agent = 0; agent < network.AgentCount; agent++)
            {
                var sum = new Matrix(network.Inputs(agent), network.ObservedCount(agent));
                foreach (int dependent in network.GradientSet(agent))
                {
                    var over = new Subsystem(network, network.ValueSet(dependent));
                    var loop = new LocalLoop(plant.Model, over, plant.InitialGain, workspace);
                    Assert.True(loop.TryCovariance(out var covariance));
                    var rows = ExactAnalysis
                        .Q(plant, plant.InitialGain, over, [dependent])
                        .RowRange(over.States + over.InputOffset(agent), sum.Rows);
                    var slopes = ClosedLoop.Close(rows, loop.Gain, workspace) * covariance;
                    foreach (var (column, state) in over.ObservedPositions(agent, workspace).ToArray().Index())
                    {
                        sum.Block(0, column, sum.Rows, 1).Add(slopes.Block(0, state, sum.Rows, 1), 2.0 / network.AgentCount);
                    }
                }

                decomposed.AddRange(sum.ToMathNet().ToRowMajorArray());
            }

            // Central differences of the cost of the whole network, which uses no set.
            var everyone = Subsystem.Everyone(network);
            double[] global = [.. decomposed.Select((_, entry) => (GlobalCost(entry, 1e-5) - GlobalCost(entry, -1e-5)) / 2e-5)];
            AssertClose(global, [.. decomposed], 1e-6);
            AssertClose([.. decomposed], Gradient(plant), 1e-10);

            double GlobalCost(int entry, double change)
            {
                using var scope = workspace.Scope();
                var gain = plant.InitialGain.Clone();
                gain.Values[entry] += change;
                return new LocalLoop(plant.Model, everyone, gain, workspace).Cost(everyone.Agents) / network.AgentCount;
            }
        });

    [Theory]
    [InlineData(null)]
    [InlineData(1)]
    public void The_lemma_agrees_with_comparing_the_sets(int? hops) => RandomNetworks.Specs.ForAll(300, specs =>
        {
            var network = new TestScenario(specs, hops).Network;
            foreach (var (agent, verdict) in GraphicalLemma.Check(network).Index())
            {
                var direct = network.DirectSet(agent);
                Assert.Equal(direct.Count < network.AgentCount, verdict.Outsider is not null);
                Assert.DoesNotContain(verdict.Outsider ?? -1, direct);
                Assert.Equal(network.GradientSet(agent), verdict.Pairs.Select(pair => pair.Dependent));
                foreach (var (dependent, witness) in verdict.Pairs)
                {
                    Assert.Equal(network.ValueSet(dependent).Count < direct.Count, witness is not null);
                    if (witness is { } shared)
                    {
                        Assert.Contains(shared.Agent, direct.Except(network.ValueSet(dependent)));
                        Assert.Empty(new[] { shared.OwnReach, shared.AgentReach }.Except(network.CostSet(shared.CostAgent)));
                    }
                }
            }
        });

    [Fact]
    public void The_bounds_of_a_scalar_plant_equal_the_formulas_by_hand()
    {
        var scenario = new TestScenario([new(1, 1, [0], [0], [0])]);
        var plant = new Plant(scenario.Network, agent => (agent.A, agent.B, agent.S, agent.R, agent.K, agent.Noise) = (
                [
                    [1],
                ],
                [
                    [0.25],
                ],
                [
                    [1],
                ],
                [
                    [1],
                ],
                [
                    [-2],
                ],
                2
            ));
        var bounds = new SampleBounds(plant, new PreparedRun(scenario, new() { Exploration = 0.5 }, plant)).Of(0);

        // The closed loop is 0.5, so ρ = 0.75 and τ = 1.
        double push = 0.25 * 0.0625,
            sigmaBar = Math.Sqrt((Math.Pow(0.75, 4) * 4) + ((4 + push) / 0.75) + 4 + push);
        double w = 4 * 2 * sigmaBar * 16 * 1.0625 / (0.5625 * 0.4375);
        AssertClose(
            [1, 0.75, sigmaBar, w],
            [bounds.Direct.Tau, bounds.Direct.Rho, bounds.Direct.SigmaBar, bounds.Direct.W],
            1e-12
        );

        // Q = I + P [1, 0.25]ᵀ[1, 0.25] with P = 5 / 0.75, so its eigenvalues are 1 and this.
        double norm = 1 + (5 / 0.75 * 1.0625),
            samples = w * w / 0.0625 * 8 * norm * norm / (0.01 * ((norm * norm) + 1));
        AssertClose([samples, samples], [bounds.DirectSamples, bounds.IndirectSamples], 1e-12);
    }

    [Fact]
    public void Tau_covers_the_transient_of_a_loop_that_is_not_normal()
    {
        var loop = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRowArrays([0.8, 5], [0, 0.8]);
        AssertClose(
            [Enumerable.Range(0, 300).Max(k => loop.Power(k).L2Norm() / Math.Pow(0.9, k))],
            [SampleBounds.Tau(Matrix.From(loop), 0.9)],
            1e-10
        );
    }

    [Fact]
    public void The_probe_estimates_the_cost_of_a_large_network_and_sees_one_unstable_room()
    {
        var (large, small) = (new Building1000().CreatePlant()!, new Building20().CreatePlant()!);
        using var pool = new WorkerPool(1);
        var probe = new NetworkCost(large.Network, pool);
        AssertClose([ExactAnalysis.Cost(small, small.InitialGain)], [probe.Of(large.Model, large.InitialGain)], 0.02);
        var gain = large.InitialGain.Clone();
        gain.Values[500] = 2.5;
        Assert.Equal(double.PositiveInfinity, probe.Of(large.Model, gain));
    }

    private static double[] Gradient(Plant plant)
    {
        using var pool = new WorkerPool(1);
        var result = new CostGradient(plant.Network);
        Assert.True(new SubsystemCost(plant.Network).TryDifferentiate(plant.Model, plant.InitialGain, result, pool));
        return result.Gradient.Values;
    }
}
