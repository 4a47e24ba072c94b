namespace MalspiGen.Experiments.Logs;

/// <summary>
/// The genuine shapes by which a state can stand apart for a few rows: a step, a shock that decays, and growth.
/// </summary>
internal static class Transients
{
    /// <summary>Whether it ends about where it began, unlike a step. Damage of the other sign may lie next to it.</summary>
    public static bool ComesBack(Window window, int state, RowRange range)
    {
        int before = range.First - 1;
        int after = range.Last + 1;
        double jump = Math.Min(Math.Abs(window.Step(state, range.First)), Math.Abs(window.Step(state, after)));
        return double.IsNaN(jump)
            || Enumerable
                .Range(0, Deviations.LongestBurst)
                .SelectMany(k => new[] { window.Change(state, before, after + k), window.Change(state, before - k, after) })
                .Any(change => Math.Abs(change) < jump / 2);
    }

    /// <summary>The state's largest sudden step that touches no deviation beyond a limit.</summary>
    public static double LargestStep(Window window, int state, ReadOnlySpan<double> deviations, double limit)
    {
        double largest = 0;
        for (int t = 1; t < window.Count; t++)
        {
            double step = Math.Abs(window.Step(state, t));
            double beside = Math.Max(Math.Abs(window.Step(state, t - 1)), Math.Abs(window.Step(state, t + 1)));
            if (step > largest && step > 1.51 * beside && Math.Max(Math.Abs(deviations[t - 1]), Math.Abs(deviations[t])) <= limit)
            {
                largest = step;
            }
        }

        return largest;
    }

    /// <summary>The median size of a state's steps.</summary>
    public static double UsualStep(Window window, int state) =>
        Deviations.SampleMedian([.. Enumerable.Range(0, window.Count).Select(t => window.Step(state, t))], Math.Abs);

    /// <summary>Whether a peak is part of a geometric decay, or of such growth up to its episode's end.</summary>
    /// <param name="window">The rows.</param>
    /// <param name="state">The column.</param>
    /// <param name="peak">The rows above half its height. A decay that oscillates may have begun a few rows before.</param>
    /// <param name="noise">The size of an ordinary step.</param>
    public static bool IsGeometric(Window window, int state, RowRange peak, double noise)
    {
        return Enumerable.Range(0, 4).Any(shift => DecaysFrom(peak.Last - shift) || GrowsUntil(peak.Last + shift));

        bool DecaysFrom(int row) => Decays(k => window.Step(state, row + 1 + k), peak.Last - row, noise);

        bool GrowsUntil(int row) =>
            !window.Joins(peak.Last, row + 1) && Decays(k => window.Step(state, row - k), row - peak.Last, noise);
    }

    /// <summary>Whether steps shrink at a steady rate until they are lost in the noise, at least up to the given one.</summary>
    private static bool Decays(Func<int, double> step, int through, double noise)
    {
        double tolerance = 5.01 * noise;
        double rate = step(1) / step(0);
        if (Math.Abs(rate) is not (> 0.03 and < 0.9) || Math.Abs(step(1)) < tolerance)
        {
            return false;
        }

        // A burst may look geometric for a row or two, but then it stops short.
        for (int k = 2; k <= Deviations.LongestBurst; k++)
        {
            double predicted = rate * step(k - 1);
            if (!(Math.Abs(step(k) - predicted) < tolerance + Math.Abs(predicted / 2)))
            {
                return k > 2 + through && double.IsNaN(step(k));
            }

            if (k >= through && Math.Abs(predicted) < tolerance)
            {
                break;
            }
        }

        return true;
    }
}
