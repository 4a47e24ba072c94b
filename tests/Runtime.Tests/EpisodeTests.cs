using MalspiGen.Sampling;
using MathNet.Numerics.Distributions;

namespace MalspiGen.Tests;

/// <summary>Environments that end their episodes, and that apply other inputs than they are given.</summary>
public class EpisodeTests
{
    private static readonly TestScenario Scalar = new([new(1, 1, [0], [0], [0])]);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(20)]
    public void A_rollout_goes_on_in_new_episodes_and_no_transition_joins_two(int length)
    {
        var counter = new Counter(length);
        var rollout = Rollout.ForTrajectory(Scalar.Network, 40);
        List<Transition> log = [];
        new Sampler(Scalar.Network, counter, 0, CancellationToken.None) { Record = log.Add }.Collect(
            new(Scalar.Network), 1, 1, [], rollout);

        int[] ages = [.. Enumerable.Range(0, 40).Select(step => step % length)];
        Assert.Equal(ages, rollout.Ages.ToArray());
        Assert.Equal(ages.Select(age => age + 1.0), rollout.States.Row(0).ToArray());
        Assert.Equal(ages.Select(age => age + 2.0), rollout.NextStates.Row(0).ToArray());
        Assert.Equal(0, rollout.Restarts);
        Assert.False(rollout.WasCutShort);
        Assert.Equal(40 / length, counter.Seeds.Distinct().Count());
        Assert.All(log.GroupBy(row => row.Episode), episode =>
            Assert.Equal(Enumerable.Range(1, length + 1), episode.Select(row => (int)row.State.Span[0]))
        );
    }

    [Fact]
    public void A_measurement_spans_episodes_and_meets_the_same_ones_each_time()
    {
        var counter = new Counter(length: 3);
        var sampler = new Sampler(Scalar.Network, counter, 0, CancellationToken.None);
        Assert.Equal(((6 * 6) + 1 + 2) / 20.0, sampler.Measure(new(Scalar.Network), 20, []).Cost, tolerance: 1e-12);
        sampler.Measure(new(Scalar.Network), 20, []);
        Assert.Equal(7, counter.Seeds.Distinct().Count());
        Assert.Equal(counter.Seeds[..7], counter.Seeds[7..]);
    }

    [Theory]
    [InlineData(Recipe.Identified, false)]
    [InlineData(Recipe.Identified, true)]
    [InlineData(Recipe.Pooled, false)]
    [InlineData(Recipe.Pooled, true)]
    public void Short_episodes_and_a_saturating_actuator_leave_the_optimum_as_it_is(Recipe recipe, bool hasSignals)
    {
        Signals signals = new([new([new("x") { Target = 0, Tolerance = 1 }], [new("u") { Trim = 0, Tolerance = 1 }])]);
        var settings = new LearningSettings { Recipe = recipe, Exploration = 5, Signals = hasSignals ? signals : null };
        var result = Malspi.LearnOnEnvironment(Scalar, new Saturating(), settings);

        // The scalar Riccati equation p = 1 + a² p / (1 + p), with a = 0.9.
        double p = (0.81 + Math.Sqrt((0.81 * 0.81) + 4)) / 2;
        Assert.Equal(LearningOutcome.Completed, result.Outcome);
        Assert.Equal(-0.9 * p / (1 + p), result.Gain[0][0][0], tolerance: 0.02);
        Assert.Equal(0, result.Verdict.Stability!.Validation[0].Form.Order);
    }

    [Theory]
    [InlineData(new[] { 1.0, 2.0 }, "2 applied input(s), not 1")]
    [InlineData(new[] { double.NaN }, "NaN")]
    public void Applied_inputs_that_cannot_be_right_end_the_run(double[] applied, string message)
    {
        var result = Malspi.LearnOnEnvironment(Scalar, new Counter(length: 5) { Applied = applied });
        Assert.Equal(LearningOutcome.EnvironmentFailed, result.Outcome);
        Assert.Contains(message, result.Notes[0], StringComparison.Ordinal);
    }

    /// <summary>Counts from 1 in each episode, and costs its count.</summary>
    private sealed class Counter(int length) : IEnvironment
    {
        public List<int> Seeds { get; } = [];

        public double[] Applied { get; init; } = [];

        public ReadOnlySpan<double> AppliedInputs => Applied;

        public bool HasEpisodeEnded { get; private set; }

        public void Reset(int seed, Span<double> state)
        {
            Seeds.Add(seed);
            HasEpisodeEnded = false;
            state[0] = 1;
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            Assert.False(HasEpisodeEnded);
            costs[0] = state[0];
            HasEpisodeEnded = ++state[0] > length;
        }
    }

    /// <summary>x' = 0.9 x + u + w with u clipped to ±2, in episodes of about 15 steps.</summary>
    private sealed class Saturating : IEnvironment
    {
        private readonly double[] applied = new double[1];
        private Random random = new(0);

        public ReadOnlySpan<double> AppliedInputs => applied;

        public bool HasEpisodeEnded { get; private set; }

        public void Reset(int seed, Span<double> state)
        {
            random = new(seed);
            state[0] = Normal.Sample(random, 0, 3);
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            applied[0] = Math.Clamp(inputs[0], -2, 2);
            costs[0] = (state[0] * state[0]) + (applied[0] * applied[0]);
            state[0] = Normal.Sample(random, (0.9 * state[0]) + applied[0], 0.5);
            HasEpisodeEnded = random.Next(15) == 0;
        }
    }
}
