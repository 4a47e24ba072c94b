using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>
/// Least squares for one agent's next readings, from second moments. One factorization serves every order up to its own.
/// </summary>
/// <remarks>Its matrices live in the caller's workspace scope.</remarks>
internal readonly ref struct ArxRegression
{
    // A past value that the others explain but for this share adds nothing, as with a state that has no noise of its own.
    private const double RedundantShare = 1e-9;

    // A noiseless state is given this share of its own variance as noise, so that costs can still be compared.
    private const double QuietestNoise = 1e-10;

    private readonly Regressors layout;
    private readonly Matrix gram;
    private readonly Workspace workspace;

    // [U | U⁻ᵀ Φᵀy]. Row p of the right part is what regressor p explains of each output, beyond the regressors before it.
    private readonly Matrix factor;
    private readonly Span<int> isDropped;

    public ArxRegression(Regressors layout, Matrix gram, int order, Workspace workspace)
    {
        this.layout = layout;
        this.gram = gram;
        this.workspace = workspace;
        factor = workspace.Take(layout.Count(order), layout.Count(order) + layout.Outputs);
        isDropped = workspace.TakeIntegers(factor.Rows);
        isDropped.Clear();
        Load();
        IsSolved =
            Samples >= layout.SamplesNeeded(order)
            && (Cholesky.TryFactor(factor, order == 0 ? Cholesky.RoundingShare : RedundantShare) || (order > 0 && TryDropping()));
    }

    /// <summary>False if the samples are too few, or the present readings and inputs are dependent.</summary>
    public bool IsSolved { get; }

    public double Samples => gram[0, 0];

    /// <summary>The variance of a row of the moments, about its mean.</summary>
    public static double VarianceOf(Matrix gram, int row)
    {
        double mean = gram[0, row] / gram[0, 0];
        return Math.Max(0, (gram[row, row] / gram[0, 0]) - (mean * mean));
    }

    /// <summary>The least noise variance that an output is credited with.</summary>
    public static double NoiseFloor(Matrix gram, int outputs, int output) =>
        Math.Max(QuietestNoise * VarianceOf(gram, gram.Rows - outputs + output), 1e-200);

    /// <summary>The regressors in use at an order.</summary>
    public int Parameters(int order) => isDropped[..layout.Count(order)].Count(0);

    /// <summary>The sum over the outputs of the logarithms of their unbiased noise variances.</summary>
    public double LogVariance(int order)
    {
        using var scope = workspace.Scope();
        var covariance = Covariance(order);
        double sum = 0;
        for (int output = 0; output < covariance.Rows; output++)
        {
            sum += Math.Log(covariance[output, output]);
        }

        return sum;
    }

    /// <summary>Writes the fit at the factorization's own order.</summary>
    /// <param name="estimate">Receives it, and must be of that order.</param>
    /// <param name="draw">If given, draws coefficients that the data also allows, in place of the best ones.</param>
    /// <param name="inflation">How many times the standard errors such a draw uses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ArxEstimate estimate, GaussianSource? draw = null, double inflation = 0)
    {
        using var scope = workspace.Scope();
        WriteNoise(estimate);
        var explained = workspace.Copy(factor.Block(0, factor.Rows, factor.Rows, layout.Outputs));
        WriteEvidence(estimate, explained);
        for (int p = 0; draw is not null && p < explained.Rows; p++)
        {
            for (int source = 0; isDropped[p] == 0 && source < layout.Outputs; source++)
            {
                double size = inflation * draw.Next();
                for (int output = source; output < layout.Outputs; output++)
                {
                    explained[p, output] += size * estimate.NoiseRoot[output, source];
                }
            }
        }

        Cholesky.SolveUpper(factor, explained);
        explained.TransposeTo(estimate.Coefficients);
    }

    /// <summary>The upper triangle of the residuals' unbiased covariance, in the caller's workspace scope.</summary>
    private Matrix Covariance(int order)
    {
        int outputs = layout.Outputs;
        var covariance = workspace.Take(outputs, outputs);
        var explained = factor.Block(0, factor.Rows, layout.Count(order), outputs);
        Products.TransposeMultiply(explained, explained, covariance);
        double freedom = Samples - Parameters(order);
        for (int first = 0; first < outputs; first++)
        {
            var row = covariance.Row(first);
            var totals = gram.Row(gram.Rows - outputs + first)[^outputs..];
            for (int second = first; second < row.Length; second++)
            {
                row[second] = (totals[second] - row[second]) / freedom;
            }

            row[first] = Math.Max(row[first], NoiseFloor(gram, outputs, first));
        }

        return covariance;
    }

    private void WriteNoise(ArxEstimate estimate)
    {
        var covariance = Covariance(estimate.Order);
        for (int output = 0; output < covariance.Rows; output++)
        {
            estimate.Variances[output] = covariance[output, output];
        }

        var upper = Cholesky.FactorSemiDefinite(covariance, 1e-9, workspace);
        for (int row = 0; row < upper.Rows; row++)
        {
            upper.Row(row)[..row].Clear();
        }

        upper.TransposeTo(estimate.NoiseRoot);
    }

    private void WriteEvidence(ArxEstimate estimate, Matrix explained)
    {
        Array.Clear(estimate.InputEvidence);
        for (int lag = 0; lag <= estimate.Order; lag++)
        {
            for (int input = 0; input < layout.Drivers.Inputs; input++)
            {
                int p = layout.Input(input, lag);
                for (int output = 0; isDropped[p] == 0 && output < layout.Outputs; output++)
                {
                    estimate.InputEvidence[input] +=
                        (explained[p, output] * explained[p, output] / estimate.Variances[output]) - 1;
                }
            }
        }
    }

    private void Load()
    {
        int count = factor.Rows;
        gram.Block(0, 0, count, count).CopyTo(factor.LeftColumns(count));
        gram.Block(0, gram.Rows - layout.Outputs, count, layout.Outputs).CopyTo(factor.Block(0, count, count, layout.Outputs));
    }

    /// <summary>Finds the redundant past values under a ridge, and factors again without them.</summary>
    private bool TryDropping()
    {
        using var scope = workspace.Scope();
        var ridged = Cholesky.FactorSemiDefinite(gram.Block(0, 0, factor.Rows, factor.Rows), 1e-12, workspace);
        Load();
        for (int p = layout.Count(0); p < factor.Rows; p++)
        {
            if (ridged[p, p] * ridged[p, p] <= RedundantShare * gram[p, p] || gram[p, p] <= 0)
            {
                isDropped[p] = 1;
                factor.Row(p).Clear();
                factor.Block(0, p, factor.Rows, 1).Clear();
                factor[p, p] = 1;
            }
        }

        return Cholesky.TryFactor(factor, Cholesky.RoundingShare);
    }
}
