using MalspiGen.Sampling;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Safeguard;

/// <summary>Believes measurements over models.</summary>
internal static class MeasuredEvidence
{
    /// <summary>
    /// Whether a gain measured clearly worse than the start, by a paired test on the blocks of the two episodes.
    /// </summary>
    public static bool IsClearlyWorse(Measurement own, Measurement start)
    {
        if (own.BlewUp || start.BlewUp)
        {
            return own.BlewUp;
        }

        var thresholds = Thresholds.Standard;
        double[] differences = [.. own.Blocks.Zip(start.Blocks, (first, second) => first - second)];
        var (excess, deviation) = differences.MeanStandardDeviation();
        double ratio = 1 + (excess / Math.Abs(start.Blocks.Average()));
        bool isSignificant = excess > thresholds.MeasuredErrors * deviation / Math.Sqrt(differences.Length);
        return ratio > thresholds.Discredited || (ratio > thresholds.Slack && isSignificant);
    }
}
