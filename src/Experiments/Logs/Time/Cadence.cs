using MathNet.Numerics.Statistics;

namespace MalspiGen.Experiments.Logs;

/// <summary>How a file's rows follow one another by one time column.</summary>
internal sealed class Cadence
{
    /// <summary>Where times are uneven, a step of up to this many usual ones is no gap.</summary>
    public const double LongestBridge = 4.5;

    // A step is regular within this share of the usual one. So one missing row is a gap, and jitter is not.
    private const double Slack = 0.499;

    private const int SampleSize = 4096;

    private long forward;
    private long backward;
    private long strays;

    public Cadence(RowTable table, TimeColumn column, int slot)
    {
        Column = column;
        Slot = slot;
        var steps = Survey(table);
        Tick = steps.Count > 0 ? UsualStep(steps) : double.NaN;
        Measure(table);
    }

    public TimeColumn Column { get; }

    /// <summary>The column's place in <see cref="Row.Times"/>.</summary>
    public int Slot { get; }

    /// <summary>The rows that have no readable time.</summary>
    public LineList Unreadable { get; } = new();

    /// <summary>The steps from one time to a different one.</summary>
    public long Moves => forward + backward;

    /// <summary>Those of them that are regular.</summary>
    public long Regular { get; private set; }

    /// <summary>Those of them that run against the rest.</summary>
    public long Reversals => Math.Min(forward, backward);

    public bool IsReversed => backward > forward;

    /// <summary>Whether different rows often share a time, as at ten rows a second with times in whole seconds.</summary>
    public bool IsCoarse { get; private set; }

    /// <summary>The usual step from one time to the next. It is the period, unless the times are coarse.</summary>
    public double Tick { get; }

    /// <summary>The mean time from one row to the next, gaps aside; NaN if too few steps show it.</summary>
    public double Period { get; private set; }

    /// <summary>The standard deviation of that time.</summary>
    public double Jitter { get; private set; }

    /// <summary>Whether the regular steps are nearly equal, as a timer makes them.</summary>
    public bool IsSteady => Jitter <= 0.15 * Period;

    /// <summary>Whether steps that are a little too long or short are common enough to be its habit, and no damage.</summary>
    public bool IsUneven => !IsCoarse && strays >= Math.Max(10, 0.1 * Moves);

    public bool IsRegular(double step) => Math.Abs(step - Tick) <= Slack * Tick;

    /// <summary>The mean of the steps about their mode. A median would be thrown by a log with many missing rows.</summary>
    private static double UsualStep(List<double> steps)
    {
        steps.Sort();
        double mode = Enumerable
            .Range(1, 9)
            .Select(decile => steps[steps.Count * decile / 10])
            .MaxBy(guess => steps.Count(step => Math.Abs(step - guess) <= 0.26 * guess));

        // Rounded times give steps such as 2, 3, 2, 3, which all belong.
        return steps.Where(step => step > 0.51 * mode && step < 1.51 * mode).Mean();
    }

    /// <summary>Counts the kinds of step, and returns the sizes of a reservoir sample of those that run the main way.</summary>
    private List<double> Survey(RowTable table)
    {
        List<double> sample = [];
        var random = new Random(0);
        long sharedTimes = 0;
        bool isShared = false;
        foreach (var (previous, row) in table.Pairs())
        {
            if (double.IsNaN(row.Times[Slot]) && !double.IsNaN(row.Signals[0]))
            {
                Unreadable.Add(row.Line);
            }

            double step = Step(previous, row);
            if (step == 0)
            {
                isShared |= !previous.Signals.SequenceEqual(row.Signals);
            }
            else if (double.IsFinite(step))
            {
                sharedTimes += isShared ? 1 : 0;
                isShared = false;
                forward += step > 0 ? 1 : 0;
                backward += step < 0 ? 1 : 0;
                if (sample.Count < SampleSize)
                {
                    sample.Add(step);
                }
                else if (random.NextInt64(Moves) is < SampleSize and long place)
                {
                    sample[(int)place] = step;
                }
            }
        }

        IsCoarse = sharedTimes >= Math.Max(0.1 * Moves, Math.Min(Moves, 3));
        return [.. sample.Where(step => step < 0 == IsReversed).Select(Math.Abs)];
    }

    private void Measure(RowTable table)
    {
        var steps = new RunningStatistics();

        // With coarse times, only a tick whose start and end were both seen tells how many rows a tick holds.
        double wholeTime = 0;
        double wholeRows = 0;
        long? rowsInTick = null;
        foreach (var (previous, row) in table.Pairs())
        {
            double step = IsReversed ? -Step(previous, row) : Step(previous, row);
            if (IsRegular(step))
            {
                steps.Push(step);
                wholeTime += rowsInTick is null ? 0 : step;
                wholeRows += rowsInTick ?? 0;
                rowsInTick = 1;
            }
            else
            {
                strays += step > 0 && step <= LongestBridge * Tick ? 1 : 0;
                rowsInTick = step == 0 ? rowsInTick + 1 : null;
            }
        }

        Regular = steps.Count;
        Period = IsCoarse ? wholeTime / wholeRows : steps.Mean;
        Jitter = IsCoarse || steps.Count < 2 ? 0 : steps.StandardDeviation;
    }

    private double Step(Row previous, Row row) =>
        row.Stretch == previous.Stretch ? row.Times[Slot] - previous.Times[Slot] : double.NaN;
}
