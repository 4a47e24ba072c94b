using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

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
internal sealed class ResidualMonitor(Regressors layout, int lags, Slab slab)
{
    private const int Batch = 2048;

    // For each output, the rows are its own past and then each input. The last column holds the variance that chance gives the
    // others.
    private readonly Matrix sums = slab.Take(layout.Outputs * (1 + layout.Drivers.Inputs), lags + 1);
    private long count;

    public ResidualScores Scores
    {
        get
        {
            double withPast = 0;
            double withInputs = 0;
            for (int row = 0; row < sums.Rows; row++)
            {
                double peak = 0;
                foreach (double sum in sums.Row(row)[..lags])
                {
                    peak = double.MaxNative(peak, Math.Abs(sum));
                }

                double score = sums[row, lags] > 0 ? peak / Math.Sqrt(sums[row, lags]) : 0;
                ref double largest = ref row % (1 + layout.Drivers.Inputs) == 0 ? ref withPast : ref withInputs;
                largest = Math.Max(largest, score);
            }

            return new(withPast, withInputs, count);
        }
    }

    /// <param name="samples">The samples.</param>
    /// <param name="gathered">Their rows at order 0, or an empty matrix if those are not at hand.</param>
    /// <param name="estimate">The fit.</param>
    /// <param name="kept">Is given the residuals, so that it need not compute them again.</param>
    /// <param name="workspace">Scratch memory.</param>
    public void Add(ShiftedSamples samples, Matrix gathered, ArxEstimate estimate, NoiseCorrelationFit? kept, Workspace workspace)
    {
        for (int first = 0; first + lags < samples.Rollout.Count; first += Batch)
        {
            using var scope = workspace.Scope();
            var rows = gathered;
            if (gathered.Rows == 0)
            {
                rows = workspace.Take(layout.Count(0) + layout.Outputs, Math.Min(Batch, samples.Rollout.Count - first));
                samples.GatherRegression(layout, 0, first, rows);
            }

            var residuals = Add(rows, estimate, workspace);
            kept?.Keep(layout.Agent, first, residuals);
        }
    }

    /// <summary>Returns the residuals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Add(Matrix rows, ArxEstimate estimate, Workspace workspace)
    {
        int length = rows.Columns;
        int inputs = layout.Drivers.Inputs;
        var padded = workspace.Take(layout.Outputs, length + lags);
        var residuals = padded.LeftColumns(length);
        padded.Block(0, length, padded.Rows, lags).Clear();
        rows.RowRange(layout.Count(0), layout.Outputs).CopyTo(residuals);
        Products.MultiplyAdd(estimate.Coefficients, rows.RowRange(0, layout.Count(0)), residuals, -1);

        // One output's residuals, and then the inputs about their means.
        var pasts = workspace.Take(1 + inputs, length);
        var energies = workspace.Take(1 + inputs);
        for (int input = 0; input < inputs; input++)
        {
            var values = rows.Row(layout.Input(input));
            var centred = pasts.Row(1 + input);
            TensorPrimitives.Subtract(values, Vectors.Sum(values) / length, centred);
            energies[1 + input] = Vectors.Dot(centred, centred);
        }

        for (int output = 0; output < layout.Outputs; output++)
        {
            // The fit's variance has a floor, which keeps the rounding of a noiseless state from looking like a pattern.
            var own = residuals.Row(output);
            double variance = Math.Max(Vectors.Dot(own, own) / length, estimate.Variances[output]);
            own.CopyTo(pasts.Row(0));
            energies[0] = variance * length;

            // Rows that start one sample apart make a Hankel matrix of the residuals at each lag.
            var later = padded.RowRange(output, 1).Reshaped(1, lags, length, stride: 1);
            var block = sums.RowRange(output * pasts.Rows, pasts.Rows);
            RowProducts.Add(pasts, later, block.LeftColumns(lags));
            for (int row = 0; row < block.Rows; row++)
            {
                block[row, lags] += variance * energies[row];
            }
        }

        count += length;
        return residuals;
    }
}
