namespace MalspiGen.Experiments.Logs;

/// <summary>
/// Samples one signal at rising instants. A state is interpolated linearly between its readings. An input or a cost holds from
/// one reading to the next, and is averaged over the interval that follows each instant.
/// </summary>
/// <param name="readings">Its rows, in the order of time.</param>
/// <param name="signal">Its place in <see cref="Row.Signals"/>.</param>
/// <param name="timeOf">The time of a row, by its index.</param>
/// <param name="reach">The longest time for which a reading is held, or over which two are joined.</param>
internal sealed class Resampler(RowTable readings, int signal, Func<long, double> timeOf, double reach)
{
    /// <summary>What messages say of it.</summary>
    public const string Method = "States are interpolated between readings. Inputs and costs are held from one reading to the "
        + "next, and averaged over each period.";

    // Times that differ by less than this share of a period are the same.
    private const double Rounding = 1e-6;

    private (double Time, double Value) before;
    private (double Time, double Value) after = (double.NegativeInfinity, double.NaN);
    private long next;

    /// <summary>How many samples had no value.</summary>
    public long Missing { get; private set; }

    /// <summary>Whether any sample was something other than one reading at that very instant.</summary>
    public bool HasEstimates { get; private set; }

    /// <summary>Even instants from one time up to another.</summary>
    public static IEnumerable<double> Grid(double first, double last, double period)
    {
        for (long k = 0; k * period <= last - first + (Rounding * period); k++)
        {
            yield return first + (k * period);
        }
    }

    /// <summary>Appends a stretch to a table with one clock: a row for each instant.</summary>
    /// <param name="table">The table.</param>
    /// <param name="signals">The states, and then the rest.</param>
    /// <param name="states">How many are states.</param>
    /// <param name="instants">They must not be earlier than those of the last call with these signals.</param>
    /// <param name="period">The usual time between them.</param>
    public static void Append(RowTable table, Resampler[] signals, int states, IEnumerable<double> instants, double period)
    {
        var row = table.NewRow();
        row.Stretch = table.Count;
        double slack = Rounding * period;
        using var times = instants.GetEnumerator();
        for (bool hasMore = times.MoveNext(); hasMore;)
        {
            double from = times.Current;
            hasMore = times.MoveNext();
            double to = hasMore ? times.Current : from;
            for (int k = 0; k < signals.Length; k++)
            {
                row.Signals[k] = signals[k].Sample(from, to, slack, isState: k < states);
            }

            row.Times[0] = from;
            table.Append(row);
        }
    }

    /// <summary>Exact between equal values, so a resting or saturated input keeps its value.</summary>
    private static double Interpolate(double from, double to, double share) => from + (share * (to - from));

    private double Sample(double from, double to, double slack, bool isState)
    {
        while (after.Time <= from + slack)
        {
            Advance();
        }

        bool isExact = from - before.Time <= slack && (isState || after.Time >= to - slack);
        double value =
            !isState ? Mean(from, to, slack)
            : isExact ? before.Value
            : Between(from);
        Missing += double.IsNaN(value) ? 1 : 0;
        HasEstimates |= !isExact && !double.IsNaN(value);
        return value;
    }

    private double Between(double time) =>
        after.Time - before.Time is var step && step <= reach
            ? Interpolate(before.Value, after.Value, (time - before.Time) / step)
            : double.NaN;

    private double Mean(double from, double to, double slack)
    {
        double mean = HeldUntil(Math.Min(to, after.Time));
        while (after.Time < to - slack)
        {
            Advance();
            double end = Math.Min(to, after.Time);
            mean = Interpolate(mean, HeldUntil(end), (end - before.Time) / (end - from));
        }

        return mean;
    }

    private double HeldUntil(double time) => time - before.Time <= reach ? before.Value : double.NaN;

    private void Advance()
    {
        before = after;
        after = next < readings.Count
            ? (timeOf(next), readings.Read(next, Row.FirstSignal + signal))
            : (double.PositiveInfinity, double.NaN);
        next++;
    }
}
