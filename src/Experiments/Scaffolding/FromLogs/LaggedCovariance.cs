using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>The covariance of all the standardized signals at lags 0 to some depth, and then of the next states.</summary>
internal sealed class LaggedCovariance
{
    private const int MostRegressors = 2000;
    private const int SamplesForEachRegressor = 10;
    private const int Batch = 512;

    public LaggedCovariance(IEnumerable<Transition> transitions, LogStatistics statistics, int states)
    {
        States = states;
        Signals = statistics.Means.Length;
        Depth = Enumerable.Range(0, LogStatistics.DeepestLag + 1).LastOrDefault(depth => Affords(statistics, depth));
        Count = statistics.CountWithPast(Depth);
        int size = Next(states);
        Values = new(size, size);
        var sums = new double[size];
        var sample = new double[size];
        var batch = new Matrix(Batch, size);
        int filled = 0;
        foreach (var (step, past) in LogStatistics.WithPastCounts(transitions))
        {
            Array.Copy(sample, 0, sample, Signals, Depth * Signals);
            statistics.Standardize(step.State.Span, 0, sample);
            statistics.Standardize(step.Inputs.Span, states, sample.AsSpan(states));
            statistics.Standardize(step.NextState.Span, 0, sample.AsSpan(Next(0)));
            if (past >= Depth)
            {
                Vectors.AddScaled(sums, 1, sample);
                sample.CopyTo(batch.Row(filled++));
            }

            if (filled == Batch)
            {
                Flush();
            }
        }

        Flush();
        for (int row = 0; row < size; row++)
        {
            Vectors.AddScaled(Values.Row(row), -sums[row] / Count / Count, sums);
        }

        void Flush()
        {
            Products.TransposeMultiplyAdd(batch.RowRange(0, filled), batch.RowRange(0, filled), Values, 1.0 / Count);
            filled = 0;
        }
    }

    public int States { get; }

    public int Signals { get; }

    public int Depth { get; }

    /// <summary>The samples.</summary>
    public int Count { get; }

    public Matrix Values { get; }

    /// <summary>The rows of some signals, from one lag to another.</summary>
    public int[] Lagged(int[] signals, int first, int last) =>
        [.. Enumerable.Range(first, last - first + 1).SelectMany(lag => signals.Select(signal => (lag * Signals) + signal))];

    /// <summary>The row of a state's next value.</summary>
    public int Next(int state) => ((Depth + 1) * Signals) + state;

    private bool Affords(LogStatistics statistics, int depth) =>
        (depth + 1) * Signals <= Math.Min(MostRegressors, statistics.CountWithPast(depth) / SamplesForEachRegressor)
        && 2 * statistics.CountWithPast(depth) >= statistics.Count;
}
