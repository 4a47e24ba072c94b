using MalspiGen.ModelBased.Identification;
using MalspiGen.Numerics;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Experiments.Predictions;

/// <summary>A reading's response on the model to a unit step of an input, with no controller.</summary>
/// <param name="Values">From the step on.</param>
/// <param name="Errors">Their standard errors.</param>
internal sealed record ReactionCurve(double[] Values, double[] Errors)
{
    private const int Draws = 24;
    private const int MostSteps = 1000;

    // A log says little of what takes over this share of its length.
    private const double LongestShare = 0.25;

    // An unstable model is followed only this far.
    private const double Runaway = 1e50;

    /// <summary>Two standard errors to either side of each value.</summary>
    public IEnumerable<(double Low, double High)> Band =>
        Values.Zip(Errors, (value, error) => (value - (2 * error), value + (2 * error)));

    /// <summary>Whether the response ends two standard errors from zero, so that it has a dead time to speak of.</summary>
    public bool IsClear => Math.Abs(Values[^1]) > 2 * Errors[^1];

    /// <summary>In steps: where the tangent at the steepest point leaves zero, as Ziegler and Nichols read it off.</summary>
    public double DeadTime
    {
        get
        {
            int steepest = Enumerable.Range(0, Values.Length - 1).MaxBy(step => Math.Sign(Values[^1]) * Slope(step));
            return Math.Max(0, steepest - (Values[steepest] / Slope(steepest)));

            double Slope(int step) => Values[step + 1] - Values[step];
        }
    }

    /// <summary>The curve of each of some readings.</summary>
    public static ReactionCurve[] Of(FittedModel fitted, int input, int[] states)
    {
        var best = Simulate(fitted.Best, input, states, (int)Math.Clamp(LongestShare * fitted.Samples, 2, MostSteps));
        int steps = Math.Min(best.Count, states.Select((_, k) => StepResponse.StepsToShow(best, k)).Max());
        var variant = new ModelVariant(fitted);
        var drawn = Enumerable.Range(0, Draws).Select(draw => Simulate(variant.Drawn(draw, 1), input, states, steps)).ToList();
        return [.. states.Select((_, k) => new ReactionCurve([.. best.Take(steps).Select(values => values[k])], Errors(k)))];

        // The quartiles of a normal distribution are 1.35 standard deviations apart, and one unstable draw cannot move them.
        double[] Errors(int k) =>
            [.. Enumerable.Range(0, steps).Select(step => drawn.Select(draw => draw[step][k]).InterquartileRange() / 1.35)];
    }

    private static List<double[]> Simulate(ArxModel model, int input, int[] states, int steps)
    {
        var network = model.Linear.Network.Declared;
        var simulator = ArxSimulator.RestingAt(model, new double[network.StateCount + network.InputCount]);
        var readings = new double[network.StateCount];
        var inputs = new double[network.InputCount];
        inputs[input] = 1;
        List<double[]> response = [];
        while (response.Count < steps)
        {
            response.Add([.. states.Select(state => readings[state])]);
            if (Vectors.MaxAbs(readings) < Runaway)
            {
                simulator.Push(readings, inputs);
                simulator.Predict(readings);
            }
        }

        return response;
    }
}
