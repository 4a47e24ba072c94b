using MalspiGen.Sampling;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Learners;

/// <summary>Believes measurements over models.</summary>
internal static class MeasuredEvidence
{
    /// <summary>Measured or on a model, a gain may cost this many times another and count as no worse.</summary>
    public const double Slack = 1.02;

    /// <summary>The best of many measurements is a lucky one, so beating another takes more standard errors than usual.</summary>
    public const double ErrorsAgainstBest = 3;

    // To have measured clearly worse, a gain must be this many standard errors above another, and beyond the slack.
    private const double ClearErrors = 2;

    // At this many times another gain's measured cost, it is clearly worse whatever the errors.
    private const double FarWorse = 2;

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
        bool isFarWorse = best > 0 && measurements[step].Total > FarWorse * best;
        return isFarWorse || IsClearlyWorse(measurements[step], measurements[0]);
    }

    /// <summary>A paired test on the blocks of two episodes.</summary>
    public static bool IsClearlyWorse(Measurement own, Measurement other, double errors = ClearErrors)
    {
        if (own.BlewUp || other.BlewUp)
        {
            return own.BlewUp;
        }

        double[] differences = [.. own.Blocks.Zip(other.Blocks, (first, second) => first - second)];
        var (excess, deviation) = differences.MeanStandardDeviation();
        double ratio = 1 + (excess / Math.Abs(other.Blocks.Average()));
        bool isSignificant = excess > errors * deviation / Math.Sqrt(differences.Length);
        return ratio > FarWorse || (ratio > Slack && isSignificant);
    }
}
