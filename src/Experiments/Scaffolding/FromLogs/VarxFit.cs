using MalspiGen.Numerics;
using MathNet.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>Least squares for every next state on every signal up to some lag: a vector autoregression with inputs.</summary>
internal sealed class VarxFit
{
    /// <summary>The ridge of every regression on a log's standardized signals.</summary>
    public const double Ridge = 1e-12;

    private readonly Matrix inverse;
    private readonly Matrix coefficients;
    private readonly int samples;

    public VarxFit(LaggedCovariance covariance, int order)
    {
        int size = (order + 1) * covariance.Signals;
        samples = covariance.Count;
        DegreesOfFreedom = samples - size - 1;
        var cross = covariance.Values.Block(0, covariance.Next(0), size, covariance.States);
        var regression = Regression.WithRidge(covariance.Values.Block(0, 0, size, size), cross, Ridge, new());
        inverse = regression.UnitCovariance().Clone();
        coefficients = regression.Coefficients().Clone();
        double[] lengths = ColumnSquares(coefficients);
        Variances = new double[covariance.States];
        for (int state = 0; state < Variances.Length; state++)
        {
            // In a state with no noise, the ridge's own bias must not pass for evidence.
            int next = covariance.Next(state);
            double residual = covariance.Values[next, next] - regression.Explained(size, state);
            Variances[state] = Math.Max(residual * samples / DegreesOfFreedom, samples * Ridge * (1 + lengths[state]));
        }
    }

    /// <summary>Those of the residuals.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The unbiased variance of each state's residual.</summary>
    public double[] Variances { get; }

    /// <summary>The p-value of a Wald statistic, by the F distribution.</summary>
    public static double PValue(double statistic, int tested, int degrees) =>
        statistic > 0 ? SpecialFunctions.BetaRegularized(degrees / 2.0, tested / 2.0, degrees / (degrees + statistic)) : 1;

    public static double[] ColumnSquares(Matrix matrix)
    {
        var sums = new double[matrix.Columns];
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int column = 0; column < sums.Length; column++)
            {
                sums[column] += matrix[row, column] * matrix[row, column];
            }
        }

        return sums;
    }

    /// <summary>
    /// The share of a regressor's variance that the others do not explain: 1 over its variance inflation factor.
    /// </summary>
    public double UnexplainedShare(int regressor) => 1 / inverse[regressor, regressor];

    /// <summary>
    /// For each state, by what share of itself its prediction variance would rise without a group of regressors.
    /// </summary>
    public double[] ExplainedShares(int[] tested)
    {
        var whitened = coefficients.At(tested, [.. Enumerable.Range(0, coefficients.Columns)]);
        Cholesky.SolveLower(Cholesky.FactorSemiDefinite(inverse.At(tested, tested), 1e-15, new()), whitened);
        return [.. ColumnSquares(whitened).Zip(Variances, (explained, variance) => explained / variance)];
    }

    /// <summary>For each agent, the p-value of the claim that a group of regressors moves none of its states.</summary>
    /// <remarks>Bonferroni's bound joins the states, since it holds however their noises are correlated.</remarks>
    public double[] WaldTest(int[] tested, Partition states)
    {
        double[] shares = ExplainedShares(tested);
        return
        [
            .. from agent in Enumerable.Range(0, states.Agents)
            let largest = states[agent].Max(state => samples * shares[state])
            select Math.Min(1, states[agent].Length * PValue(largest, tested.Length, DegreesOfFreedom)),
        ];
    }
}
