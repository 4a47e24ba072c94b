namespace MalspiGen.Experiments.Logs;

/// <summary>
/// Finds the empty ranges in the upper tail of some deviations. A genuine tail, however heavy, thins out gradually; damage stands
/// apart from it. Only ratios of deviations count, so a column's units and offset do not.
/// </summary>
internal static class TailGaps
{
    // The ratio across a gap: the least and the most that a tail can ask for, and that for a tail too sparse to measure.
    // None is whole, or rounding would decide for a quantized signal.
    private const double Narrowest = 3.01;
    private const double Widest = 16.1;
    private const double Unmeasured = 8.01;

    // A cost's tail is always heavy, but its genuine extremes are known by the states and inputs beside them.
    private const double OfCosts = 5.01;

    // A Pareto tail leaves a gap of the ratio that is asked for with a p-value of about e to the minus this.
    private const double NegativeLogPValue = 10;

    /// <summary>The deviation at the lower edge of each gap, from the highest.</summary>
    /// <param name="deviations">Only the positive ones count.</param>
    /// <param name="floor">A deviation that is known to be ordinary.</param>
    /// <param name="kind">What they are deviations of.</param>
    public static List<double> Find(ReadOnlySpan<double> deviations, double floor, SignalKind kind)
    {
        List<double> lowerEdges = [];
        for (double lowerEdge = floor; double.IsFinite(lowerEdge);)
        {
            var (within, beyond) = Bracket(deviations, Narrowest * lowerEdge);
            if (within > lowerEdge && double.IsFinite(beyond))
            {
                lowerEdge = within;
                continue;
            }

            if (double.IsFinite(beyond) && beyond > lowerEdge * RatioNeeded(deviations, lowerEdge, kind))
            {
                lowerEdges.Insert(0, lowerEdge);
            }

            lowerEdge = beyond;
        }

        return lowerEdges;
    }

    /// <summary>The nearest deviations on either side of a limit.</summary>
    private static (double Within, double Beyond) Bracket(ReadOnlySpan<double> deviations, double limit)
    {
        double within = 0;
        double beyond = double.PositiveInfinity;
        foreach (double deviation in deviations)
        {
            if (deviation > within && deviation < beyond)
            {
                within = deviation <= limit ? deviation : within;
                beyond = deviation <= limit ? beyond : deviation;
            }
        }

        return (within, beyond);
    }

    /// <summary>From Hill's estimate of the tail's index, over the largest distinct deviations below the gap.</summary>
    private static double RatioNeeded(ReadOnlySpan<double> deviations, double lowerEdge, SignalKind kind)
    {
        List<double> distinct = [];
        var below = deviations.ToArray().Where(deviation => deviation > 0 && deviation <= lowerEdge);
        foreach (double deviation in below.OrderDescending())
        {
            if (distinct is not [.., var last] || deviation < last * (1 - 1e-6))
            {
                distinct.Add(deviation);
            }
        }

        int tail = Math.Clamp(deviations.Length / 50, 8, 40);
        if (distinct.Count < 4 * tail)
        {
            return Unmeasured;
        }

        double hillEstimate = distinct.Take(tail).Average(deviation => Math.Log(deviation / distinct[tail]));
        return Math.Clamp(Math.Exp(NegativeLogPValue * hillEstimate), Narrowest, kind == SignalKind.Cost ? OfCosts : Widest);
    }
}
