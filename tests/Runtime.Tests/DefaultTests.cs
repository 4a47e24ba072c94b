using MalspiGen.Learning;
using MalspiGen.Scenarios;

namespace MalspiGen.Tests;

/// <summary>What the library chooses when the settings leave the choice to it.</summary>
public class DefaultTests
{
    private static readonly LearningSettings Short = new() { Iterations = 3 };

    [Fact]
    public void On_a_plant_only_pooled_chooses_its_exploration_and_only_when_none_is_named()
    {
        Assert.Equal(Levels(Short with { AutoExploration = true }), Levels(Short));
        Assert.DoesNotContain(1, Levels(Short));
        LearningSettings[] atOne =
        [
            Short with { Exploration = 1 },
            Short with { AutoExploration = false },
            Short with { Recipe = Recipe.Paper },
            Short with { Recipe = Recipe.Identified },
        ];
        Assert.All(atOne, settings => Assert.All(Levels(settings), level => Assert.Equal(1, level)));

        static IReadOnlyList<double> Levels(LearningSettings settings) => Malspi.Learn(new Example1(), settings).Exploration;
    }

    [Fact]
    public void On_an_environment_the_exploration_is_never_raised_unasked()
    {
        var rig = new CountingRig();
        Assert.All(Malspi.LearnOnEnvironment(new Example1(), rig, Short).Exploration, level => Assert.Equal(1, level));
    }

    [Theory]
    [InlineData(Recipe.Pooled)]
    [InlineData(Recipe.Identified)]
    public void A_result_counts_every_step_that_was_taken(Recipe recipe)
    {
        var rig = new CountingRig();
        var result = Malspi.LearnOnEnvironment(new Example1(), rig, Short with { Recipe = recipe, AutoExploration = true });
        Assert.Equal(4 * 500, result.EvaluationSamples);
        Assert.Equal(rig.Steps, result.Samples + result.EvaluationSamples);
        Assert.InRange(result.Samples, 4 * 500, 15 * 500);
    }

    [Fact]
    public void A_log_is_learned_from_with_identified_unless_a_recipe_is_named()
    {
        var scenario = new Example1();
        var log = Recordings.Record(scenario, scenario.CreatePlant(), 2000, 1, seed: 0);
        Assert.Equal(Learn(Short with { Recipe = Recipe.Identified }), Learn(Short));
        Assert.NotEqual(Learn(Short with { Recipe = Recipe.Pooled }), Learn(Short));

        double[] Learn(LearningSettings settings) => Malspi.LearnFromLog(scenario, log, settings).Gain.Values;
    }

    private sealed class CountingRig : IEnvironment
    {
        private readonly IEnvironment inner = new PreparedRun(new Example1(), new(), new Example1().CreatePlant()).Simulate();

        public long Steps { get; private set; }

        public void Reset(int seed, Span<double> state) => inner.Reset(seed, state);

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            Steps++;
            inner.Step(inputs, state, costs);
        }
    }
}
