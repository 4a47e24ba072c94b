namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>The mean, standard deviation and range of each signal of a log: its states, and then its inputs.</summary>
internal sealed class LogStatistics
{
    /// <summary>The most past values that are tested.</summary>
    public const int DeepestLag = 8;

    private readonly double[] squares;
    private readonly double[] moveSquares;
    private readonly int[] withPast = new int[DeepestLag + 1];

    public LogStatistics(IEnumerable<Transition> transitions, int signals)
    {
        Means = new double[signals];
        squares = new double[signals];
        moveSquares = new double[signals];
        Least = [.. Enumerable.Repeat(double.PositiveInfinity, signals)];
        Greatest = [.. Enumerable.Repeat(double.NegativeInfinity, signals)];
        var values = new double[signals];
        foreach (var (step, past) in WithPastCounts(transitions))
        {
            for (int lag = 0; lag <= Math.Min(past, DeepestLag); lag++)
            {
                withPast[lag]++;
            }

            for (int input = 0, signal = step.State.Length; past > 0 && signal < signals; input++, signal++)
            {
                moveSquares[signal] += Math.Pow(step.Inputs.Span[input] - values[signal], 2);
            }

            step.State.CopyTo(values);
            step.Inputs.CopyTo(values.AsMemory(step.State.Length));
            Add(values);
        }
    }

    public int Count => withPast[0];

    public double[] Means { get; }

    public double[] Least { get; }

    public double[] Greatest { get; }

    /// <summary>Each transition, with the number that precede it in its unbroken stretch.</summary>
    public static IEnumerable<(Transition Step, int Past)> WithPastCounts(IEnumerable<Transition> transitions)
    {
        long? episode = null;
        int past = 0;
        foreach (var step in transitions)
        {
            past = step.Episode == episode ? past + 1 : 0;
            episode = step.Episode;
            yield return (step, past);
        }
    }

    /// <summary>The transitions that have at least that many before them.</summary>
    public int CountWithPast(int lags) => withPast[lags];

    public double Deviation(int signal) => Math.Sqrt(squares[signal] / Count);

    /// <summary>The RMS of an input's change in one step; 0 if no two steps follow each other.</summary>
    public double TypicalMove(int input) => Math.Sqrt(moveSquares[input] / Math.Max(1, withPast[1]));

    /// <summary>Writes consecutive signals with their mean as 0 and their standard deviation as 1.</summary>
    public void Standardize(ReadOnlySpan<double> values, int first, Span<double> target)
    {
        for (int k = 0; k < values.Length; k++)
        {
            target[k] = (values[k] - Means[first + k]) / Deviation(first + k);
        }
    }

    /// <summary>Welford's update, which a large offset does not spoil.</summary>
    private void Add(double[] values)
    {
        for (int signal = 0; signal < values.Length; signal++)
        {
            double change = values[signal] - Means[signal];
            Means[signal] += change / Count;
            squares[signal] += change * (values[signal] - Means[signal]);
            Least[signal] = Math.Min(Least[signal], values[signal]);
            Greatest[signal] = Math.Max(Greatest[signal], values[signal]);
        }
    }
}
