using MalspiGen.Numerics;
using MalspiGen.Scenarios;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class GuardedRecipeTests
{
    public static TheoryData<Recipe> Recipes => [Recipe.Pooled, Recipe.Identified];

    [Theory]
    [InlineData("Example1", 1, 1.10, 1.01)]
    [InlineData("Example2", 1, 1.07, 1.01)]
    [InlineData("Example1", 3, 1.04, 1.01)]
    [InlineData("Example2", 3, 1.04, 1.01)]
    [InlineData("Building4", 1, 1.002, 1.001)]
    [InlineData("Building20", 1, 1.002, 1.001)]
    [InlineData("PowerGrid4", 10, 1.01, 1.005)]
    [InlineData("Platoon10", 10, 1.05, 1.05)]
    public void Gains_come_near_the_optimum(string name, double exploration, double pooled, double identified)
    {
        var settings = new LearningSettings { Exploration = exploration };
        Assert.InRange(Ratios.Of(Ratios.Shipped(name), settings, 20).Median(), 1, pooled);
        Assert.InRange(Ratios.Of(Ratios.Shipped(name), settings with { Recipe = Recipe.Identified }, 20).Median(), 1, identified);
    }

    [Theory]
    [InlineData("Platoon10", 1, 500)]
    [InlineData("Platoon10", 0.03, 500)]
    [InlineData("PowerGrid4", 1, 500)]
    [InlineData("PowerGrid4", 0.1, 30)]
    [InlineData("Example1", 0.1, 20)]
    public void Weak_data_never_makes_the_gain_worse(string name, double exploration, int samples)
    {
        var scenario = Ratios.Shipped(name);
        var settings = new LearningSettings { Exploration = exploration, Samples = samples };
        double start = Ratios.Of(scenario, settings with { Iterations = 0 }, 1)[0];
        Assert.InRange(Ratios.Of(scenario, settings, 10).Max(), 1, 1.05 * start);
        Assert.InRange(Ratios.Of(scenario, settings with { Recipe = Recipe.Identified }, 10).Max(), 1, 1.05 * start);
    }

    [Theory, MemberData(nameof(Recipes))]
    public void Random_plants_are_solved(Recipe recipe) =>
        RandomNetworks.Plants.ForAll(15, sample =>
            Assert.InRange(
                Ratios.Of(sample.Scenario, new() { Recipe = recipe, Iterations = 12 }, 1, sample.Plant)[0],
                1 - 1e-9,
                1.02
            )
        );

    [Theory, MemberData(nameof(Recipes))]
    public void Every_architecture_improves_the_gain(Recipe recipe) =>
        Assert.All(Enum.GetValues<Architecture>(), architecture => Assert.InRange(
                Ratios.Of(
                    new Example2(),
                    new()
                    {
                        Recipe = recipe,
                        Architecture = architecture,
                        Exploration = 3,
                        Iterations = 15,
                    },
                    1
                )[0],
                1,
                1.6
            ));

    [Theory, MemberData(nameof(Recipes))]
    public void A_change_of_units_changes_nothing(Recipe recipe)
    {
        var (scenario, plant) = (new Example1(), new Example1().CreatePlant()!);
        var file = TestData.Json("plants/example1.json")["agents"]!;
        var rescaled = new Plant(scenario.Network, agent =>
        {
            int i = agent.Index;
            double[] columns = [.. scenario.Network.StateSet(i).SelectMany(driver => Enumerable.Repeat(Unit(driver), 3))];
            agent.A = [.. file[i]!["A"]!.Rows().Select(row => row.Select((entry, j) => entry * Unit(i) / columns[j]).ToArray())];
            agent.B = [.. file[i]!["B"]!.Rows().Select(row => row.Select(entry => entry * Unit(i)).ToArray())];
            agent.S = [.. file[i]!["S"]!.Rows().Select(row => row.Select(entry => entry / Unit(i) / Unit(i)).ToArray())];
            (agent.R, agent.Noise) = (file[i]!["R"]!.Rows(), Unit(i));
        });
        AssertClose(
            Ratios.Of(scenario, new() { Recipe = recipe }, 3, plant),
            Ratios.Of(scenario, new() { Recipe = recipe }, 3, rescaled),
            1e-6
        );

        static double Unit(int agent) => agent == 2 ? 1000 : 1;
    }

    [Theory]
    [InlineData(1e-4, 500, 5, Architecture.Indirect, "More exploration")]
    [InlineData(1, 5, 2, Architecture.Indirect, "more samples")]
    [InlineData(1, 200, 3, Architecture.Undecomposed, "820 features has only 600 samples")]
    public void A_stall_says_what_would_help(
        double exploration,
        int samples,
        int iterations,
        Architecture architecture,
        string advice
    )
    {
        var result = Malspi.Learn(
            new Example1(),
            new()
            {
                Exploration = exploration,
                Samples = samples,
                Iterations = iterations,
                Architecture = architecture,
            }
        );
        Assert.Equal(LearningOutcome.Stalled, result.Outcome);
        Assert.Contains(advice, result.Notes[0], StringComparison.Ordinal);
        Assert.All(result.Gain.Values, entry => Assert.Equal(0, entry));
    }

    [Theory, MemberData(nameof(Recipes))]
    public void A_rollout_that_blows_up_is_cut_short_and_its_gain_is_not_handed_over(Recipe recipe)
    {
        var (scenario, trap) = (new TestScenario([new(1, 1, [0], [0], [0])]), new Trap());

        // Pooled would retreat from such a gain on its measurement, before any rollout under it.
        var settings =
            new LearningSettings { Recipe = recipe, Exploration = 0.3, EvaluationSteps = recipe == Recipe.Pooled ? 0 : 500 };
        var result = Malspi.LearnOnEnvironment(scenario, trap, settings);
        Assert.Contains(result.Notes, note => note.Contains("cut short", StringComparison.Ordinal));
        Assert.InRange(result.Gain.Values[0], Trap.Edge - 0.05, -0.1);
        Assert.InRange(trap.Largest, 0, 1000);
    }

    [Fact]
    public void A_thousand_rooms_are_learned()
    {
        var result = Malspi.Learn(new Building1000(), new() { Iterations = 8 });
        var small = new Building20().CreatePlant()!;
        double middle = ExactAnalysis.StructuredOptimum(small).Values[10];
        Assert.InRange(result.Gain.Values.Median(), 1.05 * middle, 0.95 * middle);
    }

    /// <summary>
    /// A linear plant with a hidden mode that turns unstable under strong feedback, which no fit to earlier data can foresee.
    /// </summary>
    private sealed class Trap : IEnvironment
    {
        public const double Edge = -0.5;

        private readonly GaussianSource noise = new(0);
        private double cross,
            power;
        private int steps;

        public double Largest { get; private set; }

        public void Reset(int seed, Span<double> state)
        {
            noise.Reseed(seed);
            (cross, power, steps, state[0]) = (0, 0, 0, noise.Next());
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            double x = state[0],
                u = inputs[0];
            (cross, power, costs[0]) = (cross + (u * x), power + (x * x), (x * x) + (0.01 * u * u));
            state[0] = (++steps > 200 && cross / power < Edge ? 2 * x : (0.9 * x) + u) + noise.Next();
            Largest = Math.Max(Largest, Math.Abs(state[0]));
        }
    }
}
