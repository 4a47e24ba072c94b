using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>The strongest correlations of an agent's residuals, in standard errors, and the samples that they rest on.</summary>
/// <param name="WithPast">With their own past: the test of whiteness.</param>
/// <param name="WithInputs">With past inputs.</param>
/// <param name="Samples">A score over the root of this is a correlation coefficient.</param>
internal readonly record struct ResidualScores(double WithPast, double WithInputs, double Samples)
{
    public double Largest => Math.Max(WithPast, WithInputs);
}

/// <summary>
/// Watches the residuals of a fit without lags for any sign of them, at a small part of the cost of fitting them.
/// </summary>
internal sealed class ResidualMonitor(Regressors layout, int lags)
{
    private const int Batch = 2048;

    // For each output, the rows are its own past and then each input. The last column holds the variance that chance gives the
    // others.
    private readonly Matrix sums = new(layout.Outputs * (1 + layout.Drivers.Inputs), lags + 1);
    private long count;

    public ResidualScores Scores
    {
        get
        {
            double withPast = 0,
                withInputs = 0;
            for (int row = 0; row < sums.Rows; row++)
            {
                double score = sums[row, lags] > 0 ? Vectors.MaxAbs(sums.Row(row)[..lags]) / Math.Sqrt(sums[row, lags]) : 0;
                ref double largest = ref row % (1 + layout.Drivers.Inputs) == 0 ? ref withPast : ref withInputs;
                largest = Math.Max(largest, score);
            }

            return new(withPast, withInputs, count);
        }
    }

    public void Add(ShiftedSamples samples, ArxEstimate estimate, Workspace workspace)
    {
        for (int first = 0; first + lags < samples.Rollout.Count; first += Batch)
        {
            Add(samples, first, Math.Min(Batch, samples.Rollout.Count - first), estimate, workspace);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ShiftedSamples samples, int first, int length, ArxEstimate estimate, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (rows, residuals) = samples.Apply(estimate, first, length, workspace);
        for (int input = 0; input < layout.Drivers.Inputs; input++)
        {
            var values = rows.Row(layout.Input(input));
            Vectors.AddScaled(values, -Vectors.Sum(values) / length, rows.Row(0));
        }

        for (int output = 0, row = 0; output < layout.Outputs; output++)
        {
            // The fit's variance has a floor, which keeps the rounding of a noiseless state from looking like a pattern.
            var own = residuals.Row(output);
            double variance = Math.Max(Vectors.Dot(own, own) / length, estimate.Variances[output]);
            for (int other = 0; other <= layout.Drivers.Inputs; other++, row++)
            {
                var past = other == 0 ? own : rows.Row(layout.Input(other - 1));
                for (int lag = 1; lag <= lags; lag++)
                {
                    sums[row, lag - 1] += Vectors.Dot(own[lag..], past);
                }

                sums[row, lags] += variance * (other == 0 ? variance * length : Vectors.Dot(past, past));
            }
        }

        count += length;
    }
}
