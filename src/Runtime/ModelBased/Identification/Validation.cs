using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>How one agent's equation stands up to its data.</summary>
/// <param name="Order">Its highest lag.</param>
/// <param name="Residuals">The strongest correlations left in its residuals.</param>
/// <param name="HeldOut">Null if a half of the data is too poor to fit.</param>
internal sealed record AgentValidation(int Order, ResidualScores Residuals, HeldOutScores? HeldOut);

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
            results[agent] = new(fit.Estimate.Order, scores, HeldOut(fit, workspace));
        });
        return results;
    }

    /// <summary>Writes the combination of the moments' rows that is one output's residual, some steps ago.</summary>
    private static Span<double> Residual(ArxEstimate estimate, int output, int ago, int size, Workspace workspace)
    {
        var layout = estimate.Layout;
        var coefficients = estimate.Coefficients.Row(output);
        var weights = workspace.TakeZeros(size);
        weights[0] = -coefficients[0];
        Vectors.AddScaled(weights.Slice(layout.Count(ago - 1), coefficients.Length - 1), -1, coefficients[1..]);
        weights[ago == 0 ? size - layout.Outputs + output : layout.OwnState(output, ago - 1)] += 1;
        return weights;
    }

    /// <summary>The sum over the samples of a combination times each row.</summary>
    private static Span<double> Moments(Matrix symmetric, ReadOnlySpan<double> weights, Workspace workspace)
    {
        var moments = workspace.Take(weights.Length);
        for (int row = 0; row < moments.Length; row++)
        {
            moments[row] = Vectors.Dot(weights, symmetric.Row(row));
        }

        return moments;
    }

    private static ResidualScores Scores(ArxEstimate estimate, LaggedMoments deep, Workspace workspace)
    {
        var layout = estimate.Layout;
        var gram = workspace.Copy(deep.Gram);
        gram.MirrorUpper();
        double withPast = 0;
        double withInputs = 0;
        for (int output = 0; output < layout.Outputs; output++)
        {
            using var scope = workspace.Scope();
            var moments = Moments(gram, Residual(estimate, output, 0, gram.Rows, workspace), workspace);
            double variance = estimate.Variances[output];
            for (int ago = 1; ago + estimate.Order <= deep.Depth; ago++)
            {
                double product = Vectors.Dot(moments, Residual(estimate, output, ago, gram.Rows, workspace));
                withPast = Math.Max(withPast, Math.Abs(product) / (variance * Math.Sqrt(deep.Count)));
                for (int input = 0; input < layout.Drivers.Inputs; input++)
                {
                    int row = layout.Input(input, estimate.Order + ago);
                    double centred = moments[row] - (moments[0] * gram[0, row] / deep.Count);
                    double error = Math.Sqrt(variance * ArxRegression.VarianceOf(gram, row) * deep.Count);
                    withInputs = Math.Max(withInputs, error > 0 ? Math.Abs(centred) / error : 0);
                }
            }
        }

        return new(withPast, withInputs, deep.Count);
    }

    private static HeldOutScores? HeldOut(AgentFit fit, Workspace workspace)
    {
        var best = fit.Estimate;
        var moments = fit.MomentsFor(best.Order);
        var half = new ArxEstimate(fit.Layout, best.Order);
        var errors = new double[fit.Layout.Outputs];
        var apart = new double[fit.Layout.Outputs];
        int parameters = 0;
        for (int first = 0; first < 2; first++)
        {
            using var scope = workspace.Scope();
            var regression = new ArxRegression(fit.Layout, moments.Weighted(first, 1 - first, workspace), best.Order, workspace);
            if (!regression.IsSolved)
            {
                return null;
            }

            regression.Write(half);
            var other = moments.Weighted(1 - first, first, workspace);
            other.MirrorUpper();
            parameters = regression.Parameters(best.Order);
            for (int output = 0; output < errors.Length; output++)
            {
                var residual = Residual(half, output, 0, other.Rows, workspace);
                errors[output] += Vectors.Dot(residual, Moments(other, residual, workspace)) / best.Variances[output];
                apart[output] += (regression.Samples - parameters) * half.Variances[output] / best.Variances[output];
            }
        }

        double gained = moments.Count - parameters - apart.Min();
        return new(Math.Max(0, errors.Max() / moments.Count), ChiSquare.Score(gained, parameters));
    }
}
