namespace MalspiGen.Experiments.Logs;

/// <summary>Finds spikes and sentinels: values that stand far apart, come and go at once, and leave no other trace.</summary>
/// <remarks>
/// Candidates are outliers from the median, and then those of a Hampel filter, beyond a gap in the tail of the deviations.
/// </remarks>
/// <param name="window">The rows to search.</param>
/// <param name="resolutions">Each column's smallest change in the whole file.</param>
/// <param name="capacity">The most rows that the window holds.</param>
internal sealed class Spikes(Window window, double[] resolutions, int capacity)
{
    // Damage on one side can hide that on the other, until it is removed.
    private const int Rounds = 2;

    // More different values than this share of the rows are a second regime, not accidents.
    private const double MostShare = 0.05;

    // How often a meter must come back to a level, for each value that it shows there.
    private const int FewestReturns = 3;

    // How many times as far as its other levels a stepped input may be held and still be kept.
    private const double LargestStep = 50.1;

    private readonly double[] buffer = new double[capacity];

    private Span<double> Scores => buffer.AsSpan(0, window.Count);

    /// <summary>Calls back with each range that it finds. The callback may replace it by NaN.</summary>
    public void Find(int column, Action<RowRange, Finding> report)
    {
        for (int round = 0; round < Rounds; round++)
        {
            Deviations.FromLevel(window[column], Scores);
            if (!SearchBothSides(column, resolutions[column], report))
            {
                break;
            }
        }

        // An input may jump anywhere in its range, and a cost with it. Only a state has to stay near its neighbours.
        if (window.KindOf(column) == SignalKind.State && Deviations.FromNeighbours(window, column, resolutions[column], Scores))
        {
            SearchBothSides(column, least: 1, report);
        }
    }

    private bool SearchBothSides(int column, double least, Action<RowRange, Finding> report)
    {
        bool above = SearchAbove(column, least, report);
        foreach (ref double score in Scores)
        {
            score = -score;
        }

        return SearchAbove(column, least, report) || above;
    }

    private bool SearchAbove(int column, double least, Action<RowRange, Finding> report)
    {
        // The other side gives the scale, which damage on this side cannot inflate.
        double floor = double.MaxNumber(least, Deviations.SampleMedian(Scores, score => score < 0 ? -score : double.NaN));
        bool isDamaged = false;
        foreach (double threshold in TailGaps.Find(Scores, floor, window.KindOf(column)))
        {
            var ranges = RangesAbove(column, threshold);

            // What is smaller than a genuine event is not judged.
            RowRange[] peaks = [.. ranges.Select(range => AtHalfHeight(column, range))];
            if (IsRegime(column, ranges) || IsMeterLevel(column, ranges) || Corroboration.IsGenuine(window, column, peaks))
            {
                break;
            }

            if (window.KindOf(column) == SignalKind.Input && MayBeSteps(column, ranges, threshold))
            {
                ranges.ForEach(range => report(range, Finding.Suspect));
                break;
            }

            if (window.KindOf(column) == SignalKind.State)
            {
                RemoveTransients(column, ranges, threshold);
            }

            ranges.ForEach(range => report(range, Finding.Spike));
            isDamaged |= ranges.Count > 0;
        }

        return isDamaged;
    }

    private List<RowRange> RangesAbove(int column, double threshold)
    {
        List<RowRange> ranges = [];
        for (int t = 0; t < window.Count; t++)
        {
            if (!(Scores[t] > threshold) || double.IsNaN(window[column][t]))
            {
                continue;
            }

            if (ranges is [.., var latest] && latest.Last == t - 1 && window.Joins(t - 1, t))
            {
                ranges[^1] = latest with { Last = t };
            }
            else
            {
                ranges.Add(new(t, t));
            }
        }

        return ranges;
    }

    /// <summary>Whether the signal lives at that level: it moves about there for longer than a burst, or comes often.</summary>
    private bool IsRegime(int column, List<RowRange> ranges)
    {
        int outliers = CountDistinct(column, ranges);
        bool isInput = window.KindOf(column) == SignalKind.Input;
        return ranges.Any(range => range.Length > Deviations.LongestBurst && CountDistinct(column, [range]) > 1)
            || outliers > Math.Max(Deviations.LongestBurst, MostShare * window.Count)
            || (isInput && outliers > Math.Max(3, CountDistinct(column, [window.All]) - outliers));
    }

    /// <summary>
    /// Whether they are a coarse meter's next level. It often returns to the same few values, which differ in their last digits
    /// as those of its usual level do. A sentinel has one value, and spikes seldom repeat theirs.
    /// </summary>
    private bool IsMeterLevel(int column, List<RowRange> ranges)
    {
        double[] values = [.. Distinct(column, ranges).Order()];
        return ranges.Count >= FewestReturns * values.Length
            && values.Zip(values.Skip(1)).Any(pair => pair.Second - pair.First < 2.01 * resolutions[column]);
    }

    /// <summary>In a step test the few other levels say little of how large a step may be, and a response can hide.</summary>
    private bool MayBeSteps(int input, List<RowRange> ranges, double threshold) =>
        CountDistinct(input, [window.All]) * Deviations.LongestBurst < window.Count
        && ranges.Any(range => range.Length > Deviations.LongestBurst && Scores[range.First] < LargestStep * threshold);

    private int CountDistinct(int column, List<RowRange> ranges) => Distinct(column, ranges).Count();

    private IEnumerable<double> Distinct(int column, List<RowRange> ranges) =>
        ranges.SelectMany(range => window[column].Slice(range.First, range.Length).ToArray()).Distinct();

    private void RemoveTransients(int state, List<RowRange> ranges, double threshold)
    {
        double noise = double.MaxNumber(resolutions[state], Transients.UsualStep(window, state));
        double genuineStep = Transients.LargestStep(window, state, Scores, threshold);
        ranges.RemoveAll(range =>
            !Transients.ComesBack(window, state, range)
            || Transients.IsGeometric(window, state, AtHalfHeight(state, range), noise)
            || Math.Abs(double.MaxMagnitudeNumber(window.Step(state, range.First), window.Step(state, range.Last + 1)))
                < 2.01 * genuineStep
        );
    }

    /// <summary>Without its rise and its tail, so that a response lines up with the pulse that caused it.</summary>
    private RowRange AtHalfHeight(int column, RowRange range)
    {
        int beside = double.IsNaN(window.Step(column, range.First)) ? range.Last + 1 : range.First - 1;
        double[] heights =
        [
            .. Enumerable.Range(range.First, range.Length).Select(t => Math.Abs(window.Change(column, beside, t))),
        ];
        double half = heights.Max() / 2.01;
        return new(
            range.First + Array.FindIndex(heights, height => !(height < half)),
            range.First + Array.FindLastIndex(heights, height => !(height < half))
        );
    }
}
