namespace MalspiGen.Experiments.Logs;

/// <summary>Downsamples transitions: states by linear interpolation, and inputs and costs by a boxcar average.</summary>
internal static class Resampler
{
    private const double Rounding = 1e-9;

    /// <summary>
    /// States are those at the sampling instants, interpolated between rows. Inputs and costs hold from one row to the next, and
    /// are averaged over the interval that follows each instant. Each episode starts afresh, and its last part is left out.
    /// </summary>
    /// <param name="steps">The transitions from row to row.</param>
    /// <param name="ratio">The rows in one sample time: above 1, and not necessarily whole.</param>
    /// <param name="layout">Their sizes.</param>
    public static IEnumerable<Transition> Resample(IEnumerable<Transition> steps, double ratio, LogLayout layout)
    {
        var state = new double[layout.States.Count];
        var next = new double[layout.States.Count];
        var inputs = new Average(layout.Inputs.Count);
        var costs = new Average(layout.CostCount);
        long episode = -1;
        double elapsed = 0;
        foreach (var step in steps)
        {
            if (step.Episode != episode)
            {
                episode = step.Episode;
                step.State.CopyTo(state);
                elapsed = 0;
            }

            double share = ratio - elapsed > 1 - Rounding ? 1 : ratio - elapsed;
            Add(step, share);
            if (elapsed < ratio - Rounding)
            {
                continue;
            }

            for (int k = 0; k < next.Length; k++)
            {
                next[k] = Interpolate(step.State.Span[k], step.NextState.Span[k], share);
            }

            yield return new(state, inputs.Values, costs.Values, next) { Episode = episode };
            (state, next) = (next, state);
            elapsed = 0;
            Add(step, 1 - share);
        }

        void Add(Transition step, double share)
        {
            inputs.Add(step.Inputs.Span, share, elapsed);
            costs.Add(step.Costs.Span, share, elapsed);
            elapsed += share;
        }
    }

    /// <summary>Exact at the far end and between equal values, so a resting or saturated input keeps its value.</summary>
    private static double Interpolate(double from, double to, double share) => share == 1 ? to : from + (share * (to - from));

    /// <summary>A running mean.</summary>
    private sealed class Average(int length)
    {
        public double[] Values { get; } = new double[length];

        public void Add(ReadOnlySpan<double> values, double weight, double weightSoFar)
        {
            for (int k = 0; k < Values.Length; k++)
            {
                Values[k] = Interpolate(Values[k], values[k], weightSoFar == 0 ? 1 : weight / (weightSoFar + weight));
            }
        }
    }
}
