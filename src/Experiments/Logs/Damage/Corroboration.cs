namespace MalspiGen.Experiments.Logs;

/// <summary>Tells a real event in one column from damage, by its cause or its effect in the others.</summary>
/// <remarks>Each test is a z-test on an event-triggered average, corrected for the number of columns and delays.</remarks>
internal static class Corroboration
{
    // The most rows by which a state may follow the input that throws it.
    private const int LongestDelay = 16;

    // The rows after an input's jump at which a response is looked for.
    private static readonly int[] Horizons = [.. Enumerable.Range(1, LongestDelay), 24, 32];

    /// <summary>Whether the ranges in which a column stands apart are real, or cannot be judged.</summary>
    public static bool IsGenuine(Window window, int column, RowRange[] ranges)
    {
        int[] entries = [.. ranges.Select(range => range.First).Where(IsSeen)];
        int[] exits = [.. ranges.Select(range => range.Last + 1).Where(IsSeen)];
        int[] jumps = entries.Length > 0 ? entries : exits;
        bool isHeld = ranges.Any(range => range.Length > Deviations.LongestBurst);

        // Whole episodes may lie apart, as at another operating point.
        bool hasNeighbour = ranges.Any(range =>
            window.Joins(range.First - 1, range.First) || window.Joins(range.Last, range.Last + 1)
        );
        if (jumps.Length == 0)
        {
            return isHeld || !hasNeighbour;
        }

        // What a state does after a log's first few rows says nothing of them, since it may start with a transient of its own.
        return window.KindOf(column) switch
        {
            SignalKind.State => FollowsAnInput(window, entries, exits),
            SignalKind.Input when isHeld => MovesAState(window, jumps) || ChangesASlope(window, entries, exits),
            SignalKind.Input => MovesAState(window, entries),
            _ => JumpsWithASignal(window, jumps),
        };

        bool IsSeen(int row) => !double.IsNaN(window.Step(column, row));
    }

    /// <summary>√(2 ln n), about the largest z-score that chance gives in n tests.</summary>
    private static double UniversalThreshold(int tests) => Math.Sqrt(2 * Math.Log(Math.Max(tests, 20)));

    /// <summary>Whether an input jumped just before the state came and went, by the same delay.</summary>
    private static bool FollowsAnInput(Window window, int[] entries, int[] exits)
    {
        double critical = 1 + UniversalThreshold(window.Inputs.Count() * LongestDelay);
        return window.Inputs.Any(input =>
        {
            var score = JumpScore(window, input);

            // An input that jumps in the very same rows is damaged too, or reacts to the false reading.
            return !Matches(0) && Enumerable.Range(1, LongestDelay).Any(delay => Matches(delay) && IsUsualEffect(delay));

            // A match with one jump among many like it is a coincidence.
            bool IsUsualEffect(int delay) =>
                3 * Energy(entries.Concat(exits).Select(row => row - delay)) > Energy(Enumerable.Range(0, window.Count));

            double Energy(IEnumerable<int> rows) => rows.Sum(row => double.MaxNumber(0, Math.Pow(window.Step(input, row), 2)));

            // A jump whose cause would lie before the log's start has no score, and does not count.
            bool Matches(int delay) =>
                double.MinNumber(score(entries.Select(row => row - delay)), score(exits.Select(row => row - delay))) > critical;
        });
    }

    /// <summary>A cost is a function of its row's states and inputs, so it jumps only with one of them.</summary>
    private static bool JumpsWithASignal(Window window, int[] jumps)
    {
        int[] signals = [.. window.States, .. window.Inputs];
        return signals.Any(signal => JumpScore(window, signal)(jumps) > 1 + UniversalThreshold(signals.Length));
    }

    /// <summary>Gives the z-score of the size of a column's steps into some rows, against all its steps.</summary>
    private static Func<IEnumerable<int>, double> JumpScore(Window window, int column)
    {
        var all = Moments(Enumerable.Range(0, window.Count), row => Math.Abs(window.Step(column, row)));
        return rows =>
        {
            var some = Moments(rows, row => Math.Abs(window.Step(column, row)));
            return (some.Mean - all.Mean) * Math.Sqrt(some.Count) / all.RootMeanSquare;
        };
    }

    /// <summary>Whether a state's mean change after the input's jumps stands out from its changes elsewhere.</summary>
    private static bool MovesAState(Window window, int[] jumps)
    {
        int[] horizons = [.. Horizons.Where(horizon => horizon == 1 || 8 * horizon <= window.Count)];
        double critical = 2.5 + UniversalThreshold(window.States.Count() * horizons.Length);

        // The response itself would inflate the scale, so it is left out where enough rows remain.
        int[] all = [.. Enumerable.Range(0, window.Count)];
        int[] unaffected = [.. all.Except(jumps.SelectMany(jump => Enumerable.Range(jump - horizons[^1], 3 * horizons[^1])))];
        int[] elsewhere = 2 * unaffected.Length >= all.Length ? unaffected : all;
        return window.States.Any(state =>
            horizons.Any(horizon =>
            {
                var response = Moments(jumps, row => window.Change(state, row, row + horizon));
                var usual = Moments(elsewhere, row => window.Change(state, row, row + horizon));
                return Math.Abs(response.Mean) * Math.Sqrt(response.Count) > critical * usual.RootMeanSquare;
            })
        );
    }

    /// <summary>
    /// Whether a state's slope turns one way where the input comes and the other way where it goes. In a step test a slow
    /// state is always responding to some step, so its changes tell little; but its second difference peaks at the steps.
    /// </summary>
    private static bool ChangesASlope(Window window, int[] entries, int[] exits)
    {
        // The median absolute deviation of a normal variable, in standard deviations.
        const double NormalMad = 0.6745;
        double critical = 1 + UniversalThreshold(window.States.Count() * LongestDelay);
        double[] rows = [.. Enumerable.Range(0, window.Count).Select(row => (double)row)];
        return window.States.Any(state =>
            Enumerable.Range(1, LongestDelay).Any(span =>
            {
                double scale = Deviations.SampleMedian(rows, row => Math.Abs(SecondDifference((int)row))) / NormalMad;
                double[] scores =
                [
                    .. new[] { Moments(entries, SecondDifference), Moments(exits, row => -SecondDifference(row)) }
                        .Where(edge => edge.Count > 0)
                        .Select(edge => edge.Mean * Math.Sqrt(edge.Count)),
                ];
                return scores.Length > 0 && (scores.Min() > critical * scale || scores.Max() < -critical * scale);

                double SecondDifference(int row) =>
                    window.Change(state, row, row + span) - window.Change(state, row - span, row);
            })
        );
    }

    /// <summary>The moments of a value over some rows, NaN aside.</summary>
    private static (int Count, double Mean, double RootMeanSquare) Moments(IEnumerable<int> rows, Func<int, double> value)
    {
        int count = 0;
        double sum = 0;
        double squares = 0;
        foreach (int row in rows)
        {
            if (value(row) is var term and not double.NaN)
            {
                count++;
                sum += term;
                squares += term * term;
            }
        }

        return (count, sum / count, Math.Sqrt(squares / count));
    }
}
