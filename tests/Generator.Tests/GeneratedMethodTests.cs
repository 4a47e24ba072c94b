using CsCheck;

namespace MalspiGen.Tests;

/// <summary>The generated code does the learning: it equals the general code, and breaking any step of it shows.</summary>
public class GeneratedMethodTests
{
    private const string Chain = """
        [Scenario(3, 2, 1)]
        [Topology(Coupling.State | Coupling.Observation, Shape.Chain)]
        partial class Net;
        """;

    private static readonly Lazy<Scenario> Intact = new(() => new Build(Chain).Load()[0]);

    [Theory]
    [InlineData("T.Load(in left, t) * T.Load(in right, t)", "T.Load(in left, t) * T.Load(in left, t)")]
    [InlineData("panels.Add(width: 2,", "// panels.Add(width: 2,")]
    [InlineData("row[j] = moments[sources[j]]", "row[j] = 2 * moments[sources[j]]")]
    [InlineData("T k0 = T.Broadcast(k[0])", "T k0 = T.Broadcast(-k[0])")]
    [InlineData("system.SubstituteBack();", "")]
    [InlineData("= h[feature++] / 2", "= h[feature++]")]
    [InlineData("sum += T.Broadcast(onPolicy[a])", "sum -= T.Broadcast(onPolicy[a])")]
    [InlineData("] += critics[", "] -= critics[")]
    public void Breaking_a_step_changes_what_both_recipes_learn(string text, string broken)
    {
        var scenario = new Build(Chain).Replace(text, broken).Load()[0];
        Assert.All([Recipe.Paper, Recipe.Pooled], recipe =>
        {
            var settings = new LearningSettings { Recipe = recipe, Iterations = 2, Exploration = 1 };
            double[] right = Move(Intact.Value, settings);
            Closeness.AssertClose(right, Move(scenario, settings with { Kernels = KernelChoice.General }), 1e-8);
            Assert.Contains(right.Minus(Move(scenario, settings)), error => !(Math.Abs(error) < 1e-5));
        });
    }

    [Fact]
    public void Pooled_does_not_learn_when_noise_replaces_its_critics()
    {
        const string Start = "public static void WriteQ(ReadOnlySpan<double> h, Span<double> q)\n        {";

        // Single precision gives every processor the same coins. Measurements alone still make a random search of the steps.
        const string CoinFlips = """
            var coins = new Random(((float)h[0]).GetHashCode());
            h = Array.ConvertAll(h.ToArray(), entry => coins.Next(2) == 0 ? entry : -entry);
            """;
        var noisy = new Build(Chain).Replace(Start, Start + CoinFlips).Load()[0];
        Assert.InRange(ShareOfGapClosed(Intact.Value), 0.95, 1);
        Assert.InRange(ShareOfGapClosed(noisy), -0.1, 0.5);

        static double ShareOfGapClosed(Scenario scenario)
        {
            var plant = PlantOf(scenario);
            double start = ExactAnalysis.Cost(plant, plant.InitialGain);
            double best = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant));
            var gains = Enumerable.Range(0, 101).Select(seed => Malspi.LearnOnPlant(scenario, plant, new() { Seed = seed }).Gain);
            return (start - gains.Select(gain => ExactAnalysis.Cost(plant, gain)).Median()) / (start - best);
        }
    }

    [Fact]
    public void Generated_gradients_equal_the_general_ones_on_random_networks_with_memory_and_hops() =>
        Gen.Select(RandomNetworks.Specs.Where(specs => specs.Length <= 5), Gen.Int[0, 2], Gen.Int[0, 3])
            .Array[12]
            .ForAll(1, cases =>
            {
                string[] memories = ["", ", PastStates = 1", ", PastInputs = 1", ""];
                var declarations = cases.Select((sample, number) =>
                    SetTests.Declare($"Net{number}", sample.Item1, sample.Item2 > 0 ? sample.Item2 : null, memories[sample.Item3])
                );
                var build = new Build(string.Concat(declarations));
                Assert.Contains("(CriticSlopes critics, Span<double> gradient)", build.Generated, StringComparison.Ordinal);
                Assert.All(build.Load(), scenario =>
                    Assert.All([Recipe.Paper, Recipe.Pooled], recipe =>
                    {
                        var settings = new LearningSettings { Recipe = recipe, Iterations = 1, Samples = 2000, Exploration = 1 };
                        var general = settings with { Kernels = KernelChoice.General };
                        Closeness.AssertClose(Move(scenario, general), Move(scenario, settings), 1e-6);
                    })
                );
            });

    [Fact]
    public void The_paper_recipe_gives_the_same_gain_when_it_is_compiled_as_an_outside_learner()
    {
        var outside = new Extending.CustomRecipe("outside", context => new ModelFree.Paper.PaperLearner(context));
        Assert.Equal(Move(Intact.Value, new() { Recipe = Recipe.Paper }), Move(Intact.Value, new() { CustomRecipe = outside }));
    }

    private static Plant PlantOf(Scenario scenario) => RandomNetworks.StablePlant(scenario.Network, new Random(0));

    /// <summary>The last gain less the first.</summary>
    private static double[] Move(Scenario scenario, LearningSettings settings)
    {
        var gains = Malspi.LearnOnPlant(scenario, PlantOf(scenario), settings).Gains;
        return Entries(gains[^1]).Minus(Entries(gains[0]));

        static double[] Entries(Gain gain) => Enumerable.Range(0, gain.Network.AgentCount).Select(agent => gain[agent]).Flat();
    }
}
