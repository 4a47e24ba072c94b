using System.Numerics.Tensors;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>The strongest sign that an agent's residuals grow with one of its regressors.</summary>
/// <param name="Correlation">Between their magnitudes.</param>
/// <param name="Samples">The samples that it rests on. Its standard error is one over their root.</param>
/// <param name="WithInputs">Whether that regressor is an input, and not a reading.</param>
internal readonly record struct NoiseGrowth(double Correlation, double Samples, bool WithInputs);

/// <summary>Glejser's test for heteroscedasticity: it correlates |residual| with |regressor|, for one agent.</summary>
/// <remarks>
/// Multiplicative noise, such as lost commands, leaves the mean dynamics linear and the residuals white, so no other test sees
/// it. Magnitudes have lighter tails than squares, which keeps chance findings rare in a large network.
/// </remarks>
internal sealed class NoiseGrowthTest(Regressors layout)
{
    private const int Batch = 512;

    // The sums of each output's magnitude, and last of 1, times the constant and each present regressor's magnitude.
    private readonly Matrix products = new(layout.Outputs + 1, layout.Count(0));

    // The sums of squares of those regressors, and then of the residuals.
    private readonly double[] squares = new double[layout.Count(0) + layout.Outputs];

    public void Add(ShiftedSamples samples, AgentFit fit, Workspace workspace)
    {
        int count = layout.Count(0);
        for (int first = 0; first < samples.Rollout.Count; first += Batch)
        {
            using var scope = workspace.Scope();
            var (all, residuals) = fit.Apply(samples, first, Math.Min(Batch, samples.Rollout.Count - first), workspace);
            var regressors = all.RowRange(0, count);
            for (int row = 0; row < squares.Length; row++)
            {
                var values = row < count ? regressors.Row(row) : residuals.Row(row - count);
                TensorPrimitives.Abs(values, values);
                squares[row] += Vectors.Dot(values, values);
            }

            RowProducts.Add(residuals, regressors, products.RowRange(0, layout.Outputs));
            RowProducts.Add(regressors.RowRange(0, 1), regressors, products.RowRange(layout.Outputs, 1));
        }
    }

    public NoiseGrowth Strongest(ArxEstimate estimate)
    {
        var sums = products.Row(layout.Outputs);
        double samples = sums[0];
        NoiseGrowth strongest = new(0, samples, false);
        for (int output = 0; output < layout.Outputs; output++)
        {
            // The fit's variance has a floor, which keeps the rounding of a noiseless state from looking like a pattern.
            double energy = Math.Max(squares[sums.Length + output], samples * estimate.Variances[output]);
            double spread = energy - (products[output, 0] * products[output, 0] / samples);
            for (int regressor = 1; regressor < sums.Length; regressor++)
            {
                double covariance = products[output, regressor] - (products[output, 0] * sums[regressor] / samples);
                double regressorSpread = squares[regressor] - (sums[regressor] * sums[regressor] / samples);
                double correlation = covariance / Math.Sqrt(spread * regressorSpread);
                if (correlation > strongest.Correlation && correlation <= 1)
                {
                    strongest = new(correlation, samples, WithInputs: regressor >= layout.Input(0));
                }
            }
        }

        return strongest;
    }
}
