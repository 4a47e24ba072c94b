using MalspiGen.Sampling;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Safeguard;

/// <summary>Believes measurements over models.</summary>
internal static class MeasuredEvidence
{
    /// <summary>
    /// Whether the gain after some steps measured clearly worse than the start, or far worse than any earlier gain.
    /// </summary>
    /// <remarks>A start that blows up is beaten by anything, even by a loop that only its inputs' limits keep bounded.</remarks>
    public static bool IsDiscredited(IReadOnlyList<Measurement> measurements, int step)
    {
        if (step == 0 || step >= measurements.Count)
        {
            return false;
        }

        double best = measurements.Take(step).Min(earlier => earlier.Total);
        bool isFarWorse = best > 0 && measurements[step].Total > Thresholds.Standard.Discredited * best;
        return isFarWorse || IsClearlyWorse(measurements[step], measurements[0]);
    }

    /// <summary>A paired test on the blocks of the two episodes.</summary>
    private static bool IsClearlyWorse(Measurement own, Measurement start)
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
