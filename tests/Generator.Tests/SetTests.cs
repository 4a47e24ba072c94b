using CsCheck;

namespace MalspiGen.Tests;

public class SetTests
{
    [Fact]
    public void Sets_equal_the_fixtures() => Assert.All(TestData.Json("data/sets.json").AsArray(), fixture =>
        {
            var agents = fixture!["agents"]!.AsArray();
            var specs = agents.Select(agent => new AgentSpec(
                1,
                1,
                agent!["stateSet"]!.Integers(),
                agent["observationSet"]!.Integers(),
                agent["costSet"]!.Integers()
            ));
            var network = new Build(Declare("Net", [.. specs], (int?)fixture["hops"])).Load()[0].Network;
            Assert.Equal(fixture["hops"] is not null, network.IsApproximate);
            foreach (var (i, agent) in agents.Index())
            {
                Assert.Equal(agent!["value"]!.Integers(), network.ValueSet(i));
                Assert.Equal(agent["gradient"]!.Integers(), network.GradientSet(i));
                Assert.Equal(agent["direct"]!.Integers(), network.DirectSet(i));
            }
        });

    [Fact]
    public void Kernels_are_sized_for_what_controllers_remember()
    {
        var build = new Build(
            """
            [Scenario(3, 2, 1, PastStates = 1, Integrators = 1)]
            [Agent(0, Inputs = 0)]
            [Agent(2, PastStates = 2, PastInputs = 3, Integrators = 0)]
            [Topology(Coupling.Observation, Shape.Chain)]
            partial class Net;
            """
        );
        var network = build.Load()[0].Network;
        int[] agents = [0, 1, 2];
        Assert.Equal([0, 1, 2], agents.Select(network.PastStates));
        Assert.Equal([0, 0, 3], agents.Select(network.PastInputs));
        Assert.Equal([0, 1, 0], agents.Select(network.Integrators));
        Assert.Equal([9, 15], agents[1..].Select(agent => new Gain(network)[agent][0].Length));

        // The agents' augmented states are 4, 7 and 9, and each critic spans the agents before it.
        Assert.All(["Critic4x0", "Critic11x1", "Critic20x2"], shape =>
            Assert.Contains(shape, build.Generated, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Sets_equal_a_brute_force_search_and_kernels_equal_the_general_one_on_random_networks() =>
        Gen.Select(RandomNetworks.Specs, Gen.Int[0, 2])
            .Array[25]
            .ForAll(1, cases =>
            {
                var scenarios = new Build(
                    string.Concat(
                        cases.Select(
                            (sample, number) => Declare($"Net{number}", sample.Item1, sample.Item2 > 0 ? sample.Item2 : null)
                        )
                    )
                ).Load();
                foreach (var (number, (specs, hops)) in cases.Index())
                {
                    var scenario = scenarios.Single(candidate => candidate.Name == $"Net{number}");
                    Assert.Equal(Text(new TestScenario(specs, hops > 0 ? hops : null).Network), Text(scenario.Network));

                    var plant = RandomNetworks.StablePlant(scenario.Network, new Random(number));
                    var settings = new LearningSettings
                    {
                        Recipe = Recipe.Paper,
                        Architecture = (Architecture)(number % 4),
                        Iterations = 1,
                        Samples = 1001,
                    };
                    Closeness.AssertClose(Step(KernelChoice.General), Step(KernelChoice.Generated), 1e-8);

                    double[] Step(KernelChoice kernels) =>
                        Entries(Malspi.LearnOnPlant(scenario, plant, settings with { Kernels = kernels }).Gain)
                            .Minus(Entries(plant.InitialGain));

                    double[] Entries(Gain gain) => Enumerable.Range(0, specs.Length).Select(agent => gain[agent]).Flat();
                }
            });

    [Theory]
    [InlineData(4, "Shape.Chain", "0|01|12|23")]
    [InlineData(4, "Shape.Chain, Direction = Direction.Reverse", "01|12|23|3")]
    [InlineData(4, "Shape.TwoWayChain", "01|012|123|23")]
    [InlineData(4, "Shape.Ring", "03|01|12|23")]
    [InlineData(4, "Shape.TwoWayRing", "013|012|123|023")]
    [InlineData(4, "Shape.Star", "0|01|02|03")]
    [InlineData(4, "Shape.Star, Direction = Direction.Both", "0123|01|02|03")]
    [InlineData(6, "Shape.Tree", "0|01|02|13|14|25")]
    [InlineData(5, "Shape.Tree, Branching = 3", "0|01|02|03|14")]
    [InlineData(4, "Shape.Grid", "012|013|023|123")]
    [InlineData(6, "Shape.Grid, Columns = 3", "013|0124|125|034|1345|245")]
    [InlineData(3, "Shape.Complete", "012|012|012")]
    [InlineData(8, "Shape.AlternatingRing", "0|012|2|234|4|456|6|067")]
    [InlineData(7, "Shape.AlternatingRing", "06|012|2|234|4|456|06")]
    [InlineData(1, "Shape.TwoWayRing", "0")]
    public void Shapes_have_their_edges(int agents, string shape, string sets)
    {
        var network = new Build($"[Scenario({agents}, 1, 1)] [Topology(Coupling.Cost, {shape})] partial class Net;")
            .Load()[0]
            .Network;
        Assert.Equal(sets, string.Join('|', Enumerable.Range(0, agents).Select(agent => string.Concat(network.CostSet(agent)))));
        Assert.All(Enumerable.Range(0, agents), agent => Assert.Equal([agent], network.StateSet(agent)));
    }

    internal static string Text(Network network) =>
        network.IsApproximate
        + string.Join(
            '\n',
            Enumerable
                .Range(0, network.AgentCount)
                .Select(i =>
                    $"{network.States(i)} {network.Inputs(i)} "
                    + string.Join(
                        '|',
                        new[]
                        {
                            network.StateSet(i),
                            network.ObservationSet(i),
                            network.CostSet(i),
                            network.ValueSet(i),
                            network.GradientSet(i),
                            network.DirectSet(i),
                        }.Select(set => string.Join(',', set))
                    )
                )
        );

    internal static string Declare(string name, AgentSpec[] agents, int? hops, string more = "") =>
        $"[Scenario({agents.Length}, 1, 1{more}{(hops is null ? "" : $", Hops = {hops}")})]"
        + string.Concat(
            agents.Select(
                (agent, i) =>
                    $"[Agent({i}, States = {agent.States}, Inputs = {agent.Inputs})]"
                    + Edges("State", agent.StateSet, i)
                    + Edges("Observation", agent.ObservationSet, i)
                    + Edges("Cost", agent.CostSet, i)
            )
        )
        + $" partial class {name};\n";

    private static string Edges(string coupling, int[] set, int to) =>
        string.Concat(set.Select(from => $"[Edge(Coupling.{coupling}, {from}, {to})]"));
}
