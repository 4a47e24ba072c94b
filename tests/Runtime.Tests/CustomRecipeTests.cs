using MalspiGen.Extending;
using MalspiGen.Scenarios;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

/// <summary>Learners from outside, and the trace, through the public surface alone.</summary>
public class CustomRecipeTests
{
    private static readonly LearningSettings Short = new() { Iterations = 3, Samples = 300 };

    [Fact]
    public void A_learner_chooses_its_gain_its_exploration_and_its_rollouts_and_sees_what_followed()
    {
        var scenario = new TestScenario([new(1, 1, [0], [0], [0]), new(1, 1, [1], [0, 1], [1]) { PastInputs = 1 }]);
        var plant = RandomNetworks.StablePlant(scenario.Network, new Random(0));
        int calls = 0;
        var recipe = new CustomRecipe("probe", context => new Scripted(Improve, gain => Plan(context, gain), rollouts: 4));
        var result = Malspi.LearnOnPlant(scenario, plant, Short with { CustomRecipe = recipe });

        // With memory, one rollout surveys the system first.
        Assert.Equal((12, 1200), (calls, result.Samples));
        AssertClose([plant.InitialGain[0][0][0] + 0.012], result.Gain[0][0], 1e-12);

        static void Plan(LearnerContext context, GainBlocks gain)
        {
            context.Exploration.Clear();
            new[] { 0.1, -0.2, 0.3 }.CopyTo(gain[1]);
        }

        void Improve(GainBlocks gain, Samples samples)
        {
            calls++;
            gain[0][0] += 0.001;
            double[][] seen = samples.Observed(1);
            Assert.Equal([samples.States(0)[0], samples.States(1)[0]], seen[..2]);
            Assert.Equal(samples.States(1)[0][1..], samples.NextStates(1)[0][..^1]);
            double[] inputs =
                [.. Enumerable.Range(0, 75).Select(t => (0.1 * seen[0][t]) - (0.2 * seen[1][t]) + (0.3 * seen[2][t]))];
            AssertClose(inputs, samples.Inputs(1)[0], 1e-12);
            Assert.Equal([.. samples.Costs(0), .. samples.Costs(0)], samples.Keep(samples.Keep()).Costs(0));
        }
    }

    [Fact]
    public void Critics_of_every_architecture_can_be_made_in_one_run_and_agree_on_the_gradient()
    {
        List<double[]> gradients = [];
        var scenario = new TestScenario([new(1, 1, [0], [0], [0]), new(1, 1, [0, 1], [1], [1]), new(1, 1, [2], [2], [2])]);
        var recipe = new CustomRecipe("compare", context => new Scripted((gain, samples) =>
        {
            foreach (var architecture in new[] { Architecture.Indirect, Architecture.Direct, Architecture.Undecomposed })
            {
                var critics = context.CreateCritics(architecture);
                critics.Evaluate(gain, samples);
                Assert.Equal(
                    architecture switch { Architecture.Indirect => 1, Architecture.Direct => 2, _ => 3 },
                    critics.Over(0).Count
                );
                Assert.Equal(2 * critics.Over(0).Count, critics.QMatrix(0).Length);
                var gradient = critics.Gradient();
                gradients.Add([gradient[0][0], gradient[1][0], gradient[2][0]]);
            }
        }));
        var plant = RandomNetworks.StablePlant(scenario.Network, new Random(0));
        var result = Malspi.LearnOnPlant(scenario, plant, new() { CustomRecipe = recipe, Iterations = 1, Samples = 200_000 });
        Assert.Null(result.Failure);
        Assert.All(gradients[1..], gradient => AssertClose(gradients[0], gradient, 0.05));
        Assert.NotEqual(gradients[0], gradients[2]);
    }

    [Theory]
    [InlineData("create", "threw FormatException: broken. That ended the run in iteration 1.", 1)]
    [InlineData("throw", "threw FormatException: broken. That ended the run in iteration 2.", 2)]
    [InlineData("nan", "gave NaN in agent 3's gain.", 2)]
    [InlineData("plan", "gave an infinite number in agent 0's gain for the rollout.", 1)]
    [InlineData("option", "lists no option 'rate'", 1)]
    public void A_learner_that_fails_ends_its_run_with_the_cause(string fault, string cause, int gains)
    {
        int calls = 0;
        var recipe = new CustomRecipe("faulty", context =>
            fault == "create" ? throw new FormatException("broken") : new Scripted((gain, _) => Improve(context, gain), Plan)
        );
        var result = Malspi.Learn(new Example1(), Short with { CustomRecipe = recipe });
        Assert.Equal((LearningOutcome.Diverged, gains), (result.Outcome, result.Gains.Count));
        Assert.Contains(cause, result.Notes[0], StringComparison.Ordinal);
        Assert.Equal(result.Gains[^1].Values, result.Gain.Values);

        void Plan(GainBlocks gain) => gain[0][0] = fault == "plan" ? double.PositiveInfinity : 0;

        void Improve(LearnerContext context, GainBlocks gain)
        {
            gain[0][0] -= fault == "option" ? context.Option("rate") : 0.01;
            if (++calls == 2)
            {
                gain[3][0] = fault == "nan" ? double.NaN : throw new FormatException("broken");
            }
        }
    }

    [Theory]
    [InlineData("Paper")]
    [InlineData("paper")]
    [InlineData("all")]
    [InlineData("../mine")]
    [InlineData("")]
    public void A_name_that_is_taken_or_unsafe_is_refused(string name)
    {
        var settings = Short with { CustomRecipe = new(name, _ => new Scripted((_, _) => { })) };
        Assert.Contains($"'{name}'", Assert.Throws<InvalidInputException>(() => Malspi.Learn(new Example1(), settings)).Message);
    }

    [Theory]
    [InlineData(Recipe.Paper, 6)]
    [InlineData(Recipe.Pooled, 6)]
    [InlineData(Recipe.Identified, 0)]
    public void A_trace_changes_nothing_and_holds_estimates_of_the_true_values(Recipe recipe, int mostCritics)
    {
        var plant = TestData.ReadPlant(new Mixed().Network, TestData.Json("data/mixed.plant.json"));
        var settings = new LearningSettings { Recipe = recipe, Iterations = 2, Samples = 200_000, Exploration = 1, Floor = 0 };
        List<IterationTrace> traces = [];
        var result = Malspi.LearnOnPlant(new Mixed(), plant, settings with { Trace = traces.Add });
        Assert.Equal(Malspi.LearnOnPlant(new Mixed(), plant, settings).Gain.Values, result.Gain.Values);
        Assert.Equal([1, 2], traces.Select(trace => trace.Iteration));
        Assert.All(traces, trace => Assert.Equal(result.Gains[trace.Iteration - 1].Values, trace.Gain.Values));
        Assert.InRange(traces[0].Critics.Count, Math.Min(1, mostCritics), mostCritics);
        var oracle = TestData.Json("data/mixed.long.expected.json");
        Assert.All(traces[0].Critics, critic =>
        {
            var truths = critic.CostAgents.Select(agent => oracle["exactIndirectQ"]![agent]!.Rows().Flat());
            AssertClose(truths.Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)]), critic.Q.Flat(), 0.05);
        });

        // The paper takes its mean over states that the exploration has widened, so its gradient is another.
        double[] exact =
            [.. oracle["exactGradient"]!.AsArray().SelectMany(block => block!.Rows().Flat()).Select(entry => 6 * entry)];
        if (recipe != Recipe.Paper)
        {
            AssertClose(exact, traces[0].Gradient!.Values, 0.1);
        }
    }

    private sealed class Scripted(
        Action<GainBlocks, Samples> improve,
        Action<GainBlocks>? plan = null,
        int rollouts = 1
    ) : Learner
    {
        public override int RolloutsInIteration => rollouts;

        public override void PlanRollout(GainBlocks gain) => plan?.Invoke(gain);

        public override void Improve(GainBlocks gain, Samples samples) => improve(gain, samples);
    }
}
