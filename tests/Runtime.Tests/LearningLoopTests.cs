using MalspiGen.Learning;
using MalspiGen.Sampling;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class LearningLoopTests
{
    public static TheoryData<Recipe> Recipes => [.. Enum.GetValues<Recipe>()];

    [Theory, MemberData(nameof(Recipes))]
    public void One_seed_gives_one_result_at_any_thread_count(Recipe recipe) =>
        Assert.All(Enum.GetValues<Architecture>(), architecture =>
        {
            var settings = new LearningSettings
            {
                Recipe = recipe,
                Architecture = architecture,
                Iterations = 3,
                Seed = 7,
                Threads = 1,
            };
            var (one, many) = (
                Malspi.Learn(new Example1(), settings),
                Malspi.Learn(new Example1(), settings with { Threads = 8 })
            );
            Assert.Equal(one.Gains[^1].Values, many.Gains[^1].Values);
            Assert.Equal(one.SimulatedCosts, many.SimulatedCosts);
            Assert.NotEqual(one.SimulatedCosts, Malspi.Learn(new Example1(), settings with { Seed = 8 }).SimulatedCosts);
        });

    [Theory, MemberData(nameof(Recipes))]
    public void A_steady_state_step_allocates_nothing(Recipe recipe) =>
        Assert.All(new Scenario[] { new Example1(), new Example2(), new Building20() }, scenario =>
        {
            using var pool = new WorkerPool(1);
            var run = new PreparedRun(scenario, new() { Recipe = recipe }, scenario.CreatePlant());
            var source = new LiveSource(run, new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None));
            var learner = new Supervisor(run, run.Settings, pool, source.Exploration);
            learner.Begin();
            for (int iteration = 1; iteration <= 10; iteration++)
            {
                var data = source.Collect(iteration, learner);
                long before = GC.GetAllocatedBytesForCurrentThread();
                learner.Add(data);
                learner.Improve();
                long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                Assert.True(
                    iteration <= 3 || allocated == 0,
                    $"Step {iteration} of {scenario.Name} allocated {allocated} bytes."
                );
            }
        });

    [Fact]
    public void Ten_thousand_agents_need_no_more_kernels_than_eight()
    {
        var large = new Example1N10000().Kernels;
        Assert.InRange(large.Lstdq.Length, 1, new Example1().Kernels.Lstdq.Length);
        Assert.InRange(large.Gradients.Length, 1, 8);
    }

    [Fact]
    public void The_simulated_cost_approaches_the_exact_one()
    {
        var (scenario, plant) = TestData.Load("data/mixed.plant.json");
        var result = Malspi.LearnOnPlant(scenario, plant, new() { Iterations = 0, EvaluationSteps = 200_000 });
        AssertClose([ExactAnalysis.Cost(plant, plant.InitialGain)], [result.SimulatedCosts[0]], 0.01);
    }

    [Fact]
    public void Rollouts_start_from_the_given_distribution_and_follow_the_play_gain()
    {
        var scenario = new TestScenario([new(2, 1, [0], [0], [0])]);
        var settings = new LearningSettings
        {
            Recipe = Recipe.Paper,
            Iterations = 4000,
            Samples = 2,
            Rate = 1e-9,
            Exploration = 1e-12,
            EvaluationSteps = 0,
            InitialStateMean = [5, -3],
            InitialStateCovariance =
            [
                [4, 1.8],
                [1.8, 1],
            ],
            PlayGain = new Gain(
                scenario.Network,
                [
                    [
                        [0.1, 0.05],
                    ],
                ]
            ),
        };
        var run = new PreparedRun(scenario, settings, RandomNetworks.StablePlant(scenario.Network, new Random(0)));
        List<(double X, double Y, double U)> starts = [];
        run.Run(
            run.Simulate(),
            0,
            null,
            step =>
            {
                if (step.Episode == starts.Count)
                {
                    starts.Add((step.State.Span[0] - 5, step.State.Span[1] + 3, step.Inputs.Span[0]));
                }
            },
            CancellationToken.None
        );
        Assert.InRange(Math.Abs(starts.Average(s => s.X)) + Math.Abs(starts.Average(s => s.Y)), 0, 0.2);
        AssertClose(
            [4, 1.8, 1],
            [starts.Average(s => s.X * s.X), starts.Average(s => s.X * s.Y), starts.Average(s => s.Y * s.Y)],
            0.1
        );
        AssertClose([.. starts.Select(s => (0.1 * (s.X + 5)) + (0.05 * (s.Y - 3)))], [.. starts.Select(s => s.U)], 1e-9);
    }

    [Fact]
    public void Progress_is_reported_until_the_run_is_cancelled()
    {
        using var stop = new CancellationTokenSource();
        List<int> seen = [];
        var progress = new Watcher(update =>
        {
            seen.Add(update.Iteration);
            if (update.Iteration == 3)
            {
                stop.Cancel();
            }
        });
        Assert.Throws<OperationCanceledException>(() =>
            Malspi.Learn(new Example1(), progress: progress, cancellationToken: stop.Token)
        );
        Assert.Equal([1, 2, 3], seen);
    }

    [Theory]
    [InlineData(Recipe.Pooled)]
    [InlineData(Recipe.Identified)]
    public void The_pendulums_measured_cost_falls(Recipe recipe)
    {
        var scenario = new Pendulums();
        var learned = Malspi.Learn(scenario, new() { Recipe = recipe });
        var fresh = new LearningSettings
        {
            Iterations = 0,
            EvaluationSteps = 5000,
            Seed = 99,
        };
        Assert.InRange(
            Malspi.Learn(scenario, fresh with { InitialGain = learned.Gain }).SimulatedCosts[0]
                / Malspi.Learn(scenario, fresh).SimulatedCosts[0],
            0,
            0.3
        );
    }

    [Theory]
    [InlineData(true, "threw IOException: the rig went offline")]
    [InlineData(false, "NaN in agent 2's state")]
    public void A_failing_environment_keeps_what_was_learned(bool throws, string cause)
    {
        var scenario = new Pendulums();
        var result = Malspi.LearnOnEnvironment(scenario, new Failing(scenario.CreateEnvironment(), steps: 5700, throws));
        Assert.Equal(LearningOutcome.EnvironmentFailed, result.Outcome);
        Assert.Contains(cause, result.Notes[0], StringComparison.Ordinal);
        Assert.Equal(throws, result.Failure is IOException);
        Assert.Equal(Malspi.Learn(scenario, new() { Iterations = 5 }).Gain.Values, result.Gain.Values);
    }

    [Fact]
    public void The_paper_recipe_reports_an_environment_that_the_initial_gain_does_not_stabilize()
    {
        var scenario = new Building4();
        var simulator = new PreparedRun(scenario, new(), scenario.CreatePlant()).Simulate();
        var unstable = new Gain(scenario.Network, [[[4]], [[4]], [[4]], [[4]]]);
        var result = Malspi.LearnOnEnvironment(scenario, simulator, new() { Recipe = Recipe.Paper, InitialGain = unstable });
        Assert.Equal((LearningOutcome.Diverged, 1), (result.Outcome, result.Gains.Count));
    }

    [Fact]
    public void A_job_beyond_the_memory_limit_is_refused_before_it_allocates()
    {
        var (scenario, plant) = (new Example1N40(), new Example1N40().CreatePlant());
        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<InvalidInputException>(() =>
            Malspi.LearnOnPlant(scenario, plant, new() { Architecture = Architecture.Centralized })
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
        Assert.Contains("memory limit of 4 GB", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1)]
    [InlineData(1e12)]
    public void Costs_are_judged_relative_to_their_scale(double scale)
    {
        var network = new TestScenario([new(2, 0, [0], [0], [0])]).Network;
        Assert.Equal(scale, Build(1, 1 + 1e-12, 1).Model.Costs.Forms[0][0, 0]);
        Assert.Contains(
            "S is not symmetric",
            Assert.Throws<InvalidInputException>(() => Build(0.5, 0.501, 1)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "semi-definite",
            Assert.Throws<InvalidInputException>(() => Build(1.001, 1.001, 1)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "semi-definite",
            Assert.Throws<InvalidInputException>(() => Build(0, 0, -1e-6)).Message,
            StringComparison.Ordinal
        );

        Plant Build(double upper, double lower, double last) => new(network, agent => agent.S = [
                    [scale, scale * upper],
                    [scale * lower, scale * last],
                ]);
    }

    [Fact]
    public void A_worker_pool_runs_each_item_once_and_passes_exceptions_on()
    {
        using var pool = new WorkerPool(4);
        for (int count = 0; count < 3000; count++)
        {
            var visits = new int[count % 7];
            pool.For(visits.Length, (item, _) => Interlocked.Increment(ref visits[item]));
            Assert.All(visits, visit => Assert.Equal(1, visit));
        }

        Assert.Throws<FormatException>(() => pool.For(10, (_, _) => throw new FormatException()));
    }

    private sealed class Watcher(Action<LearningProgress> watch) : IProgress<LearningProgress>
    {
        public void Report(LearningProgress value) => watch(value);
    }

    private sealed class Failing(IEnvironment inner, int steps, bool throws) : IEnvironment
    {
        public void Reset(int seed, Span<double> state) => inner.Reset(seed, state);

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            inner.Step(inputs, state, costs);
            if (--steps < 0)
            {
                state[5] = throws ? throw new IOException("the rig went offline") : double.NaN;
            }
        }
    }
}
