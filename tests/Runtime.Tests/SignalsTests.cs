using System.Text.RegularExpressions;
using MalspiGen.Learning;
using MalspiGen.Sampling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

/// <summary>On a tank, level' = 0.9 level + 0.5 valve + 1 + noise, whose level of 20 takes a valve of 2.</summary>
public class SignalsTests
{
    private static readonly StateSignal Level = new("Level") { Target = 20, Tolerance = 1 };
    private static readonly InputSignal Valve = new("Valve") { Min = -4, Max = 6, Tolerance = 2 };

    public static TheoryData<Recipe> Guarded => [Recipe.Pooled, Recipe.Identified];

    [Theory, MemberData(nameof(Guarded))]
    public void A_raw_log_without_costs_gives_the_trim_and_the_best_gain(Recipe recipe)
    {
        var controller = Learn(Tank(), Level, Valve, recipe).CreateController();
        Assert.Equal(2, controller.Signals!.Agents[0].Inputs[0].Trim!.Value, 0.05);
        AssertClose(ExactAnalysis.StructuredOptimum(PlantOf(Tank())).Values, controller.Gain.Values, 0.03);
    }

    [Theory, MemberData(nameof(Guarded))]
    public void Shifting_and_rescaling_a_log_gives_the_same_controller(Recipe recipe)
    {
        var scenario = Tank(integrators: 1, lags: 1);
        var moved = Log(scenario).Select(step =>
            new Transition(Moved(step.State), new[] { 7 - (step.Inputs.Span[0] / 50) }, default, Moved(step.NextState))
        );
        StateSignal millimetres = new("mm") { Target = 1e6 + 20_000, Tolerance = 1000 };
        InputSignal closure = new("shut") { Min = 7 - 0.12, Max = 7 + 0.08, Tolerance = 0.04 };
        var settings = new LearningSettings { Recipe = recipe, Signals = new([new([millimetres], [closure])]), Iterations = 200 };
        var own = Learn(scenario, Level, Valve, recipe).CreateController();
        var other = Malspi.LearnFromLog(scenario, moved, settings).CreateController();
        foreach (double level in new[] { 19, 21.5, 5, 20 })
        {
            double[] valve = [0];
            double[] shut = [0];
            own.Step([level], valve);
            other.Step(Moved(new[] { level }), shut);
            Assert.Equal(valve[0], 50 * (7 - shut[0]), 1e-4);
        }

        static double[] Moved(ReadOnlyMemory<double> level) => [1e6 + (1000 * level.Span[0])];
    }

    [Theory]
    [InlineData(Recipe.Pooled)]
    [InlineData(Recipe.Identified)]
    [InlineData(Recipe.Paper)]
    public void Every_recipe_runs_with_memory_within_the_limits_and_its_integrator_removes_a_load(Recipe recipe)
    {
        var scenario = Tank(integrators: 1, lags: 1);
        var settings = new LearningSettings
        {
            Recipe = recipe,
            Signals = new([new([Level], [Valve])]),
            Exploration = 3,
            Rate = 0.001,
            Floor = 0.01,
        };
        var run = new PreparedRun(scenario, settings, PlantOf(scenario));
        List<double> applied = [];
        var result = run.Run(run.Simulate(), 0, null, step => applied.Add(step.Inputs.Span[0]), CancellationToken.None);
        Assert.Equal((-4, 6), (applied.Min(), applied.Max()));

        var controller = result.CreateController();
        double[] level = [10];
        double[] valve = [0];
        for (int step = 0; step < 1000; step++)
        {
            controller.Step(level, valve);
            level[0] = (0.9 * level[0]) + (0.5 * valve[0]) + 0.3;
        }

        Assert.Equal(20, level[0], 1e-3);
    }

    [Fact]
    public void Rollouts_apply_what_the_controller_would()
    {
        var scenario = Tank(integrators: 1, lags: 1);
        var signals = new Signals([new([Level], [Valve with { Trim = 2 }])]);
        var gain = new Gain(scenario.Network, [[[-1, 0.2, 0.1, -0.1]]]);
        var run = new PreparedRun(scenario, new() { Signals = signals, InitialStateMean = [-40] }, PlantOf(scenario));
        var controller = new Controller(gain, signals);
        List<(double Applied, double Commanded)> steps = [];
        var sampler = new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None, run.CreatePreprocessor())
        {
            Record = step =>
            {
                double[] command = [0];
                controller.Step(step.State.Span, command);
                steps.Add((step.Inputs.Span[0], command[0]));
            },
        };
        sampler.Collect(gain, exploration: 0, iteration: 1, [], Rollout.ForTrajectory(scenario.Network.Augmented, 100));
        Assert.Equal(6, steps[5].Applied);
        AssertClose([.. steps.Select(step => step.Commanded)], [.. steps.Select(step => step.Applied)], 1e-12);
    }

    [Fact]
    public void Integrators_work_without_signals()
    {
        var scenario = Tank(integrators: 1);
        var result = Malspi.LearnOnPlant(scenario, PlantOf(scenario), new() { Recipe = Recipe.Identified });
        Assert.Equal(LearningOutcome.Completed, result.Outcome);
        Assert.InRange(result.Gain.Values[1], -0.2, -0.05);
    }

    [Fact]
    public void A_missing_target_is_the_logs_mean() =>
        Assert.Equal(
            Log(Tank()).Average(step => step.State.Span[0]),
            Learn(Tank(), Level with { Target = null }, Valve, Recipe.Identified).CreateController().Targets[0],
            1e-9
        );

    [Theory]
    [InlineData(60, "out of reach within the limits: holding them takes 'Valve' at (9\\.9|10)")]
    [InlineData(38, "The target of 'Level', 38, is far outside the data")]
    public void A_doubtful_target_is_noted(double target, string phrase)
    {
        var notes = Learn(Tank(), Level with { Target = target }, Valve, Recipe.Identified).Notes;
        Assert.Contains(notes, note => Regex.IsMatch(note, phrase));
    }

    [Fact]
    public void A_trim_that_cannot_hold_the_target_is_noted() =>
        Assert.Contains(Learn(Tank(), Level, Valve with { Trim = 0 }, Recipe.Identified).Notes, note =>
            note.Contains("out of reach together", StringComparison.Ordinal)
        );

    [Fact]
    public void A_log_that_cannot_be_read_twice_is_refused_where_it_must_be()
    {
        var queue = new Queue<Transition>(Log(Tank()));
        var settings = new LearningSettings { Recipe = Recipe.Pooled, Signals = new([new([Level], [Valve])]) };
        var error = Assert.Throws<InvalidInputException>(() => Malspi.LearnFromLog(Tank(), Once(), settings));
        Assert.Contains("reads it twice", error.Message, StringComparison.Ordinal);

        IEnumerable<Transition> Once()
        {
            while (queue.TryDequeue(out var transition))
            {
                yield return transition;
            }
        }
    }

    private static TestScenario Tank(int integrators = 0, int lags = 0) =>
        new([new(1, 1, [0], [0], [0]) { Integrators = integrators, PastStates = lags, PastInputs = lags }]);

    private static Plant PlantOf(Scenario tank) => new(tank.Network, agent =>
        {
            agent.SetDynamics(0, a: [[0.9]], b: [[0.5]]);
            agent.SetCost(0, 0, s: [[1]], r: [[0.25]]);
            agent.Load = [1];
            agent.Noise = 0.3;
        });

    private static List<Transition> Log(Scenario tank) =>
        [.. Recordings.Record(tank, PlantOf(tank), 6000, 2, 0).Skip(100).Select(step => step with { Costs = default })];

    private static LogLearningResult Learn(Scenario tank, StateSignal level, InputSignal valve, Recipe recipe) =>
        Malspi.LearnFromLog(tank, Log(tank), new() { Recipe = recipe, Signals = new([new([level], [valve])]), Iterations = 200 });
}
