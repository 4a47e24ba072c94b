using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>How one agent's equation stands up to its data.</summary>
/// <param name="Form">Its form.</param>
/// <param name="Residuals">The strongest correlations left in its residuals.</param>
/// <param name="HeldOut">Null if a half of the data is too poor to fit.</param>
internal sealed record AgentValidation(ArxForm Form, ResidualScores Residuals, HeldOutScores? HeldOut);

/// <summary>How the fit to each half of the data predicts the other, for an agent's worst reading.</summary>
/// <param name="Ratio">Its squared error over the noise's variance. A half with little excitation raises this by itself.</param>
/// <param name="Disagreement">The standard errors by which the halves' fits differ: Chow's test.</param>
internal sealed record HeldOutScores(double Ratio, double Disagreement);

/// <summary>
/// Tests a fitted equation on held-out data and by its residuals. Both follow from the moments, with no second pass.
/// </summary>
internal static class Validation
{
    public static AgentValidation[] Of(FittedModel fitted)
    {
        var results = new AgentValidation[fitted.Network.AgentCount];
        fitted.Pool.For(results.Length, (agent, workspace) =>
        {
            using var scope = workspace.Scope();
            var fit = fitted[agent];
            var scores = fit.Deep is { } deep ? Scores(fit.Estimate, deep, workspace) : fit.MonitoredScores;
            results[agent] = new(fit.Estimate.Form, scores, HeldOut(fit, workspace));
        });
        return results;
    }

    /// <summary>
    /// Correlates the residuals with the inputs' unused stages, and with their own past through the same stages.
    /// </summary>
    private static ResidualScores Scores(ArxEstimate estimate, LaggedMoments deep, Workspace workspace)
    {
        var layout = estimate.Layout;
        double pole = estimate.Form.Pole;
        var gram = ArxRegression.AsFitted(layout, deep.Gram, estimate.Form, workspace);
        int spare = deep.Depth - estimate.Form.Depth;

        // The sums of each row of the regression times each output's residual.
        var sums = workspace.Transposed(estimate.Residuals(gram, workspace));
        double withPast = 0;
        double withInputs = 0;
        for (int ago = 1; ago <= spare; ago++)
        {
            using var scope = workspace.Scope();
            var earlier = workspace.Transposed(Earlier(estimate, gram, ago, workspace));
            var products = estimate.Residuals(earlier, workspace);
            var squares = Earlier(estimate, earlier, ago, workspace);
            for (int output = 0; output < layout.Outputs; output++)
            {
                // The fit's variance has a floor, which keeps the rounding of a noiseless state from looking like a pattern.
                double variance = estimate.Variances[output];
                double energy = Math.Max(squares[output, output], variance * deep.Count * (1 - pole) / (1 + pole));
                withPast = Math.Max(withPast, Math.Abs(products[output, output]) / Math.Sqrt(variance * energy));
                for (int input = 0; input < layout.Drivers.Inputs; input++)
                {
                    int row = layout.Input(input, estimate.Order + ago);
                    double centred = sums[row, output] - (sums[0, output] * gram[0, row] / deep.Count);
                    double error = Math.Sqrt(variance * ArxRegression.VarianceOf(gram, row) * deep.Count);
                    withInputs = Math.Max(withInputs, error > 0 ? Math.Abs(centred) / error : 0);
                }
            }
        }

        return new(withPast, withInputs, deep.Count);
    }

    /// <summary>The residuals through some stages, from rows that are laid out like the regression's.</summary>
    private static Matrix Earlier(ArxEstimate estimate, Matrix rows, int stages, Workspace workspace)
    {
        rows = Laguerre.LowPassed(estimate.Layout, estimate.Form.Pole, rows, workspace);
        for (int stage = 2; stage <= stages; stage++)
        {
            rows = Laguerre.AllPassed(estimate.Layout, estimate.Form.Pole, rows, workspace);
        }

        return estimate.Residuals(rows, workspace);
    }

    private static HeldOutScores? HeldOut(AgentFit fit, Workspace workspace)
    {
        var best = fit.Estimate;
        var moments = fit.MomentsFor(best.Form);
        var half = new ArxEstimate(fit.Layout, best.Form);
        var errors = new double[fit.Layout.Outputs];
        var apart = new double[fit.Layout.Outputs];
        double parameters = 0;
        for (int first = 0; first < 2; first++)
        {
            using var scope = workspace.Scope();
            var regression = new ArxRegression(fit.Layout, moments.Weighted(first, 1 - first, workspace), best.Form, workspace);
            if (!regression.IsSolved)
            {
                return null;
            }

            regression.Write(half);
            var other = ArxRegression.AsFitted(fit.Layout, moments.Weighted(1 - first, first, workspace), best.Form, workspace);
            var squares = half.Residuals(workspace.Transposed(half.Residuals(other, workspace)), workspace);
            parameters = regression.Parameters(best.Order);
            for (int output = 0; output < errors.Length; output++)
            {
                errors[output] += squares[output, output] / best.Variances[output];
                apart[output] += regression.Freedom * half.Variances[output] / best.Variances[output];
            }
        }

        double gained = moments.Count - fit.Layout.Count(0) - apart.Min();
        return new(Math.Max(0, errors.Max() / moments.Count), Math.Max(0, ChiSquare.Score(gained, parameters)));
    }
}
