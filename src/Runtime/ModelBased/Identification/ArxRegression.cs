using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// Least squares for one agent's next readings, from second moments, with a prior that the effect of the past fades. One
/// factorization serves every order up to its own.
/// </summary>
/// <remarks>
/// The coefficients θ of the constant and the present are free. For each signal, the sum of its θ from stage k on is normal
/// about 0, with a variance of σ² ρᵏ⁻¹ / (λ var(signal)), where λ is the form's prior. That sum is what a step of the signal
/// has yet to add. The matrices live in the caller's workspace scope.
/// </remarks>
internal readonly ref struct ArxRegression
{
    // ρ.
    private const double Fading = 0.7;

    // λ is at least this share of the samples, which keeps dependent stages solvable, as with a state that has no noise.
    private const double WeakestPrior = 1e-9;

    // A noiseless state is given this share of its own variance as noise, so that costs can still be compared.
    private const double QuietestNoise = 1e-10;

    private readonly Regressors layout;
    private readonly ArxForm form;
    private readonly Workspace workspace;

    // The moments as they were given, and as they are fitted.
    private readonly Matrix levels;
    private readonly Matrix gram;

    private readonly Regression regression;

    // For each regressor, the prior's precision for the sum that starts there, over σ⁻²; 0 for a free one.
    private readonly Span<double> precisions;

    public ArxRegression(Regressors layout, Matrix moments, ArxForm form, Workspace workspace)
    {
        this.layout = layout;
        this.form = form;
        this.workspace = workspace;
        levels = moments;
        gram = form.Drifts ? AsFitted(layout, moments, form, workspace) : moments;
        int count = layout.Count(form.Order);
        precisions = workspace.TakeZeros(count);
        var cross = gram.Block(0, gram.Rows - layout.Outputs, count, layout.Outputs);
        var equations = Regression.Equations(gram.Block(0, 0, count, count), cross, workspace);
        AddPrior(equations);
        regression = Regression.Exact(equations, workspace);
    }

    /// <summary>False if the samples are too few, or the present readings and inputs are dependent.</summary>
    public bool IsSolved => Samples >= layout.SamplesNeeded(0) && regression.IsSolved;

    public double Samples => gram[0, 0];

    /// <summary>The residuals' degrees of freedom. Only the free coefficients use any up.</summary>
    public double Freedom => Samples - layout.Count(0);

    /// <summary>The variance of a row of the moments, about its mean.</summary>
    public static double VarianceOf(Matrix gram, int row)
    {
        double mean = gram[0, row] / gram[0, 0];
        return Math.Max(0, (gram[row, row] / gram[0, 0]) - (mean * mean));
    }

    /// <summary>Both triangles of the moments that a form is fitted to, in the caller's workspace scope.</summary>
    public static Matrix AsFitted(Regressors layout, Matrix moments, ArxForm form, Workspace workspace)
    {
        var whole = workspace.Copy(moments);
        whole.MirrorUpper();
        if (!form.Drifts)
        {
            return whole;
        }

        var half = Laguerre.HighPassed(layout, form.Pole, whole, workspace);
        return Laguerre.HighPassed(layout, form.Pole, workspace.Transposed(half), workspace);
    }

    /// <summary>The effective number of coefficients at an order: each counts as far as the data outweighs its prior.</summary>
    public double Parameters(int order)
    {
        double sum = 0;
        for (int p = 0; p < layout.Count(order); p++)
        {
            sum += DataShare(p);
        }

        return sum;
    }

    /// <summary>−2 log of the likelihood at an order and its best coefficients, up to a constant.</summary>
    public double Misfit(int order)
    {
        using var scope = workspace.Scope();
        var covariance = Covariance(order);
        double sum = 0;
        for (int output = 0; output < covariance.Rows; output++)
        {
            sum += Math.Log(covariance[output, output]);
        }

        return Freedom * sum;
    }

    /// <summary>−2 log of the marginal likelihood at an order: the misfit, plus the price of all that was fitted.</summary>
    public double Deviance(int order)
    {
        double logDeterminant = 0;
        for (int p = 0; p < layout.Count(order); p++)
        {
            logDeterminant += Math.Log(regression.OwnSquares(p) / (precisions[p] > 0 ? precisions[p] : 1));
        }

        return Misfit(order) + (layout.Outputs * logDeterminant);
    }

    /// <summary>Writes the fit at the factorization's own order.</summary>
    /// <param name="estimate">Receives it, and must be of that order.</param>
    /// <param name="draw">If given, draws coefficients that the data also allows, in place of the best ones.</param>
    /// <param name="inflation">How many times the standard errors such a draw uses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ArxEstimate estimate, GaussianSource? draw = null, double inflation = 0)
    {
        using var scope = workspace.Scope();
        estimate.Form = form;
        WriteNoise(estimate);
        var explained = workspace.Copy(regression.Effects(regression.Regressors));
        WriteEvidence(estimate, explained);
        for (int p = 0; draw is not null && p < explained.Rows; p++)
        {
            for (int source = 0; source < layout.Outputs; source++)
            {
                double size = inflation * draw.Next();
                for (int output = source; output < layout.Outputs; output++)
                {
                    explained[p, output] += size * estimate.NoiseRoot[output, source];
                }
            }
        }

        regression.ToCoefficients(explained);
        explained.TransposeTo(estimate.Coefficients);
        if (form.Drifts)
        {
            CentreOnMeans(estimate);
        }
    }

    private double DataShare(int p) => 1 - (precisions[p] / regression.OwnSquares(p));

    /// <summary>The coefficient of stage k is in the sums from stages 1 to k, so its precision is theirs added up.</summary>
    private void AddPrior(Matrix equations)
    {
        int size = layout.Drivers.Size;
        double weight = Math.Max(form.Prior, WeakestPrior * Samples);
        for (int signal = 1; form.Order > 0 && signal <= size; signal++)
        {
            double precision = weight * VarianceOf(levels, signal);
            double total = 0;
            for (int p = signal + size; p < equations.Rows; p += size)
            {
                precisions[p] = precision;
                total += precision;
                precision /= Fading;
                for (int later = p; later < equations.Rows; later += size)
                {
                    equations[p, later] += total;
                }
            }
        }
    }

    /// <summary>Changes say nothing of levels, so the constant makes the equation hold on average.</summary>
    private void CentreOnMeans(ArxEstimate estimate)
    {
        var sums = levels.Row(0);
        for (int output = 0; output < layout.Outputs; output++)
        {
            var row = estimate.Coefficients.Row(output);
            row[0] = (sums[sums.Length - layout.Outputs + output] - Vectors.Dot(row[1..], sums[1..])) / Samples;
        }
    }

    /// <summary>The upper triangle of the residuals' covariance, in the caller's workspace scope.</summary>
    private Matrix Covariance(int order)
    {
        int outputs = layout.Outputs;
        var covariance = workspace.Take(outputs, outputs);
        var explained = regression.Effects(layout.Count(order));
        Products.TransposeMultiply(explained, explained, covariance);
        for (int first = 0; first < outputs; first++)
        {
            var row = covariance.Row(first);
            var totals = gram.Row(gram.Rows - outputs + first)[^outputs..];
            for (int second = first; second < row.Length; second++)
            {
                row[second] = (totals[second] - row[second]) / Freedom;
            }

            double floor = Math.Max(QuietestNoise * VarianceOf(levels, levels.Rows - outputs + first), 1e-200);
            row[first] = Math.Max(row[first], floor);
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
        for (int stage = 0; stage <= estimate.Order; stage++)
        {
            for (int input = 0; input < layout.Drivers.Inputs; input++)
            {
                int p = layout.Input(input, stage);
                for (int output = 0; output < layout.Outputs; output++)
                {
                    estimate.InputEvidence[input] +=
                        (explained[p, output] * explained[p, output] / estimate.Variances[output]) - DataShare(p);
                }
            }
        }
    }
}
