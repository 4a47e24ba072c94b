namespace MalspiGen.Experiments.Logs;

/// <summary>How far each value of a column lies from where it would be expected. A missing value gives NaN.</summary>
internal static class Deviations
{
    /// <summary>The longest burst that a running median sees through.</summary>
    public const int LongestBurst = 10;

    /// <summary>From the window's median.</summary>
    public static void FromLevel(ReadOnlySpan<double> values, Span<double> deviations)
    {
        double median = SampleMedian(values, value => value);
        for (int t = 0; t < values.Length; t++)
        {
            deviations[t] = values[t] - median;
        }
    }

    /// <summary>
    /// From the running median, as in a Hampel filter, in units of the usual step there. So a spike shows inside the range of a
    /// slow signal, and in the quiet part of one that grows. False if there is nothing to search for.
    /// </summary>
    public static bool FromNeighbours(Window window, int column, double resolution, Span<double> deviations)
    {
        // The steps are kept where the deviations will go.
        for (int t = 0; t < window.Count; t++)
        {
            deviations[t] = Math.Abs(window.Step(column, t));
        }

        if (!MayHoldASpike(window, column, deviations, resolution))
        {
            return false;
        }

        // The narrow median follows a transient, and the wide one does not dip by chance.
        double[] steps = deviations.ToArray();
        double[] narrow = RunningMedians(window, steps, LongestBurst);
        double[] wide = RunningMedians(window, steps, 3 * LongestBurst);
        var values = window[column];
        double[] medians = RunningMedians(window, values, LongestBurst);
        for (int t = 0; t < window.Count; t++)
        {
            // Damage arrives by a jump, so a smooth peak counts for no more than the steps about it.
            double jump = LargestNear(steps, t);
            double scale = double.MaxNumber(resolution, Math.Max(narrow[t], wide[t]));
            deviations[t] = Math.Clamp(values[t] - medians[t], -jump, jump) / scale;
        }

        return true;
    }

    /// <summary>The median of a function of the values, NaN aside, from a sample that is spread over them all.</summary>
    public static double SampleMedian(ReadOnlySpan<double> values, Func<double, double> select)
    {
        // Steps of the golden ratio, since a fixed stride could keep time with a periodic signal.
        const double Golden = 0.6180339887498949;
        Span<double> sample = stackalloc double[Math.Min(values.Length, Math.Clamp(values.Length / 8, 63, 255))];
        int count = 0;
        for (int k = 0; k < sample.Length; k++)
        {
            sample[count] = select(values[sample.Length == values.Length ? k : (int)(k * Golden % 1 * values.Length)]);
            count += double.IsNaN(sample[count]) ? 0 : 1;
        }

        // Always one of the values, so that a resting signal deviates by exactly zero.
        sample[..count].Sort();
        return count == 0 ? double.NaN : sample[count / 2];
    }

    /// <summary>A quick screen: whether a large step is soon undone, or is too near a gap to tell.</summary>
    private static bool MayHoldASpike(Window window, int column, ReadOnlySpan<double> sizes, double resolution)
    {
        const int Block = 64;
        const double Large = 12.01;
        double quietest = double.PositiveInfinity;
        for (int start = 0; start == 0 || start + Block <= sizes.Length; start += Block)
        {
            double sum = 0;
            int count = 0;
            foreach (double size in sizes.Slice(start, Math.Min(Block, sizes.Length)))
            {
                sum += double.IsNaN(size) ? 0 : size;
                count += double.IsNaN(size) ? 0 : 1;
            }

            quietest = double.MinNumber(quietest, sum / count);
        }

        // In a short log a spike inflates every block's mean.
        double limit = Large * Math.Max(resolution, double.MinNumber(quietest, SampleMedian(sizes, size => size)));
        for (int t = 1; t < sizes.Length; t++)
        {
            for (int later = t + 1; sizes[t] > limit && later <= t + LongestBurst; later++)
            {
                if (!window.Joins(t - LongestBurst - 1, t) || !(window.Step(column, later) / window.Step(column, t) > -0.3))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static double LargestNear(double[] steps, int row)
    {
        double largest = 0;
        for (int t = Math.Max(0, row - LongestBurst); t < Math.Min(steps.Length, row + LongestBurst + 1); t++)
        {
            largest = steps[t] > largest ? steps[t] : largest;
        }

        return largest;
    }

    /// <summary>The median of the values about each row, within its stretch and NaN aside.</summary>
    private static double[] RunningMedians(Window window, ReadOnlySpan<double> values, int reach)
    {
        var medians = new double[values.Length];
        List<double> sorted = [];
        for (int t = 0, first = 0, end = 0; t < values.Length; t++)
        {
            for (; end <= t + reach && window.Joins(t, end); end++)
            {
                if (!double.IsNaN(values[end]))
                {
                    int place = sorted.BinarySearch(values[end]);
                    sorted.Insert(place < 0 ? ~place : place, values[end]);
                }
            }

            for (; first < t - reach || !window.Joins(first, t); first++)
            {
                if (!double.IsNaN(values[first]))
                {
                    sorted.RemoveAt(sorted.BinarySearch(values[first]));
                }
            }

            medians[t] = sorted.Count == 0 ? double.NaN : sorted[sorted.Count / 2];
        }

        return medians;
    }
}
