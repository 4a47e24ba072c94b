using MalspiGen.Experiments.Predictions;
using MalspiGen.Experiments.Reports;
using MalspiGen.ModelBased.Identification;
using MathNet.Numerics.Distributions;
using OxyPlot;

namespace MalspiGen.Tests;

/// <summary>
/// The known plant is y' = 0.8 y + 0.1 u + 0.3 u⁻ about y = 50 and u = 20, where u⁻ is the input a step before.
/// </summary>
public class PredictionTests
{
    private static readonly TestScenario Tank = new([new(1, 1, [0], [0], [0]) { Integrators = 1 }]);

    private static readonly Signals Signals = new([
        new(
            [new("Level") { Target = 50, Tolerance = 1 }],
            [
                new("Pump")
                {
                    Min = 0,
                    Max = 23,
                    Trim = 20,
                    Tolerance = 1,
                },
            ]
        ),
    ]);

    [Fact]
    public void The_fit_at_each_horizon_is_what_the_plants_noise_allows()
    {
        const double Noise = 0.5;
        var log = Log(20_000, Noise);
        var prediction = HeldOutPrediction.Of(Fit(log), log, states: 1)!;

        // The input adds 4 (0.1² + 0.38² / (1 − 0.8²)) to the variance, and k steps of noise add σ² (1 − 0.64ᵏ) / 0.36.
        static double Unknown(int steps) => Noise * Noise * (1 - Math.Pow(0.64, steps)) / 0.36;
        static double Expected(double error) => 100 * (1 - Math.Sqrt(error / ((4 * (0.01 + (0.1444 / 0.36))) + Unknown(99))));
        Assert.Equal(Expected(Unknown(1)), prediction.Fit(1, 0), tolerance: 1.5);
        Assert.Equal(Expected(Enumerable.Range(1, 10).Average(Unknown)), prediction.Fit(10, 0), tolerance: 2);
        Assert.Equal(Expected(Unknown(99)), prediction.Fit(HeldOutPrediction.Free, 0), tolerance: 2);
    }

    [Fact]
    public void The_model_has_not_seen_the_half_that_it_predicts()
    {
        // In the second half the pump is twice as strong, so the first half's model predicts half of each deviation.
        var log = Log(1000, noise: 1e-4).Take(500).Concat(Log(500, noise: 1e-4, strength: 2, episode: 1)).ToList();
        var prediction = HeldOutPrediction.Of(Fit(log), log, states: 1)!;
        Assert.InRange(prediction.Measured[0].Number, 500, 512);
        var pairs = prediction.Measured.Zip(prediction.Predicted(HeldOutPrediction.Free, 0)).Skip(100);
        Assert.All(pairs, pair => Assert.Equal((pair.First.Readings[0] - 50) / 2, pair.Second - 50, tolerance: 0.01));
    }

    [Fact]
    public void No_prediction_runs_on_from_one_episode_into_the_next()
    {
        var log = Enumerable.Range(0, 40).SelectMany(episode => Log(30, noise: 1e-4, episode: episode)).ToList();
        var prediction = HeldOutPrediction.Of(Fit(log), log, states: 1)!;
        Assert.All(HeldOutPrediction.Horizons, horizon => Assert.InRange(prediction.Fit(horizon, 0), 99.9, 100));
    }

    [Theory]
    [InlineData(0, 5.0)]
    [InlineData(1, 2.0)]
    public void A_response_is_the_controllers_on_the_plant(int position, double size)
    {
        var gain = new Gain(Tank.Network, [new[] { new[] { -0.9, -0.1 } }]);
        var response = StepResponse.Of(Fit(Log(1000, noise: 1e-5)), new(gain, Signals), new(position, size), [0, 1]);

        var controller = new Controller(gain, Signals);
        controller.Targets[0] += position == 0 ? size : 0;
        double[] level = [50];
        double[] pump = [20];
        double earlier = 0;
        foreach (double[] predicted in response.Take(200))
        {
            controller.Step(level, pump);
            Assert.Equal(level[0], predicted[0], tolerance: 1e-3);
            Assert.Equal(pump[0], predicted[1], tolerance: 1e-3);
            double applied = pump[0] - 20 + (position == 1 ? size : 0);
            level[0] = 50 + (0.8 * (level[0] - 50)) + (0.1 * applied) + (0.3 * earlier);
            earlier = applied;
        }

        // The step saturates the pump. The plant's steady gain is 2, and the integrator cancels the load.
        Assert.Equal(position == 0 ? 23 : 20, response.Max(values => values[1]), tolerance: 1e-9);
        Assert.Equal(position == 0 ? 55 : 50, response[^1][0], tolerance: 1e-3);
        Assert.Equal(position == 0 ? 22.5 : 18, response[^1][1], tolerance: 1e-3);
    }

    [Fact]
    public void Thinning_keeps_order_and_every_peak()
    {
        var points = Enumerable
            .Range(0, 1_000_000)
            .Select(t => new DataPoint(
                t,
                t == 123_457 ? 9
                    : t == 777_777 ? -9
                    : Math.Sin(t)
            ));
        DataPoint[] kept = [.. Envelope.Of(points).Points];
        Assert.InRange(kept.Length, 400, 800);
        Assert.Equal(kept.OrderBy(point => point.X), kept);
        Assert.Equal([new(123_457, 9), new(777_777, -9)], kept.Where(point => Math.Abs(point.Y) > 1));
    }

    private static FittedModel Fit(List<Transition> log) =>
        Malspi
            .LearnFromLog(
                Tank,
                log,
                new()
                {
                    Recipe = Recipe.Identified,
                    Signals = Signals,
                    Iterations = 1,
                }
            )
            .Verdict.Fitted!;

    private static List<Transition> Log(int steps, double noise, double strength = 1, int episode = 0)
    {
        var random = new Random(episode);
        List<Transition> log = [];
        double level = Normal.Sample(random, 50, 1);
        double earlier = 0;
        while (log.Count < steps)
        {
            double input = Normal.Sample(random, 0, 2);
            double next = Normal.Sample(
                random,
                50 + (0.8 * (level - 50)) + (strength * ((0.1 * input) + (0.3 * earlier))),
                noise
            );
            log.Add(new(new[] { level }, new[] { 20 + input }, default, new[] { next }) { Episode = episode });
            level = next;
            earlier = input;
        }

        return log;
    }
}
