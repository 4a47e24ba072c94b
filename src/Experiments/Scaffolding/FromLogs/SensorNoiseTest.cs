using MalspiGen.Numerics;
using MathNet.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>Tells an agent's drivers from those whose readings only help to see through its sensors' noise.</summary>
/// <remarks>
/// With noisy sensors, a model with no lags has errors that are a moving average of order 1. Older readings, and the part of each
/// input that feedback does not explain, are independent of them. The generalized method of moments uses these as instruments.
/// </remarks>
internal sealed class SensorNoiseTest
{
    /// <summary>The instruments' two lags, and one more for their autocovariance.</summary>
    public const int DepthNeeded = 3;

    // The level of Hansen's test, and the least share of an input's variance that counts as exploration.
    private const double HansenLevel = 1e-3;
    private const double LeastExploration = 1e-8;

    private readonly LaggedCovariance covariance;
    private readonly Partition signals;
    private readonly int window;

    // Row k gives input k's exploration, from the signals at lags 0 to 2.
    private readonly Matrix explorations;

    public SensorNoiseTest(LaggedCovariance covariance, Partition signals)
    {
        this.covariance = covariance;
        this.signals = signals;
        window = DepthNeeded * covariance.Signals;
        int[] inputs = [.. Enumerable.Range(covariance.States, covariance.Signals - covariance.States)];
        int[] known = [.. Enumerable.Range(0, window).Except(inputs)];
        var feedback = Regress(covariance.Values.At(known, known), covariance.Values.At(known, inputs));
        explorations = new(inputs.Length, window);
        explorations.Block(0, covariance.States, inputs.Length, inputs.Length).AddToDiagonal(1);
        explorations.AddAt([.. Enumerable.Range(0, inputs.Length)], known, feedback.Transposed(), -1);
    }

    /// <summary>Each candidate's p-value; null if sensor noise does not account for the lags, as with hidden states.</summary>
    /// <param name="outputs">The agent's states.</param>
    /// <param name="candidates">The agents that seem to drive it, itself included.</param>
    public double[]? Test(int[] outputs, int[] candidates)
    {
        int[] regressors = signals.Of(candidates);
        var instruments = Instruments(regressors);
        var projected = instruments * covariance.Values.RowRange(0, window);
        var gram = projected.LeftColumns(window) * instruments.Transposed();
        var lagged = projected.Block(0, covariance.Signals, projected.Rows, window) * instruments.Transposed();
        int[] all = [.. Enumerable.Range(0, instruments.Rows)];
        double[] pValues = [.. candidates.Select(_ => 1.0)];
        foreach (int output in outputs)
        {
            // Two-stage least squares gives the errors, whose autocovariance gives the efficient weights.
            var moments = projected.At(all, [.. regressors, covariance.Next(output)]);
            var (variance, autocovariance) = Errors(
                output,
                regressors,
                Fit(Whiten(gram, moments), regressors, regressors).Slopes
            );
            var momentCovariance = variance * gram;
            momentCovariance.Add(lagged, autocovariance);
            momentCovariance.Add(lagged.Transposed(), autocovariance);
            var whitened = Whiten(momentCovariance, moments);
            double hansenJ = Fit(whitened, regressors, regressors).HansenJ;
            if (outputs.Length * ChiSquareTail(hansenJ, instruments.Rows - regressors.Length) < HansenLevel)
            {
                return null;
            }

            foreach (var (k, candidate) in candidates.Index())
            {
                double restricted = Fit(whitened, regressors, [.. regressors.Except(signals[candidate])]).HansenJ;
                double pValue = ChiSquareTail(restricted - hansenJ, signals[candidate].Length);
                pValues[k] = Math.Min(pValues[k], outputs.Length * pValue);
            }
        }

        return pValues;
    }

    private static double ChiSquareTail(double statistic, int degrees) =>
        statistic > 0 ? SpecialFunctions.GammaUpperRegularized(degrees / 2.0, statistic / 2) : 1;

    private static Matrix Regress(Matrix gram, Matrix cross) =>
        Regression.WithRidge(gram, cross, VarxFit.Ridge, new()).Coefficients();

    private static Matrix Whiten(Matrix momentCovariance, Matrix moments)
    {
        var whitened = moments.Clone();
        Cholesky.SolveLower(Cholesky.FactorSemiDefinite(momentCovariance, 1e-9, new()), whitened);
        return whitened;
    }

    /// <summary>Fits the last column on those of the kept regressors. Hansen's J measures the misfit.</summary>
    private (Matrix Slopes, double HansenJ) Fit(Matrix whitened, int[] regressors, int[] kept)
    {
        int[] rows = [.. Enumerable.Range(0, whitened.Rows)];
        var used = whitened.At(rows, [.. kept.Select(signal => Array.IndexOf(regressors, signal))]);
        var residual = whitened.At(rows, [regressors.Length]);
        var slopes = Regress(used.Transposed() * used, used.Transposed() * residual);
        residual.Add(used * slopes, -1);
        return (slopes, covariance.Count * residual.Dot(residual));
    }

    /// <summary>A row for each instrument, over the signals at lags 0 to 2.</summary>
    private Matrix Instruments(int[] regressors)
    {
        int[] older = covariance.Lagged(regressors, 1, DepthNeeded - 1);
        int[] explored =
        [
            .. from signal in regressors
            where signal >= covariance.States
            let input = signal - covariance.States
            where Vectors.Dot(explorations.Row(input), covariance.Values.Row(signal)[..window]) > LeastExploration
            select input,
        ];
        var instruments = new Matrix(older.Length + explored.Length, window);
        foreach (var (row, column) in older.Index())
        {
            instruments[row, column] = 1;
        }

        foreach (var (row, input) in explored.Index())
        {
            explorations.Row(input).CopyTo(instruments.Row(older.Length + row));
        }

        return instruments;
    }

    private (double Variance, double Autocovariance) Errors(int output, int[] regressors, Matrix slopes)
    {
        var weights = new Matrix(regressors.Length + 1, 1);
        weights.RowRange(0, regressors.Length).Add(slopes, -1);
        weights[regressors.Length, 0] = 1;
        int[] now = [.. regressors, covariance.Next(output)];
        int[] before = [.. covariance.Lagged(regressors, 1, 1), output];
        double variance = Math.Max(weights.Dot(covariance.Values.At(now, now) * weights), covariance.Count * VarxFit.Ridge);
        double autocovariance = weights.Dot(covariance.Values.At(now, before) * weights);

        // A moving average of order 1 cannot correlate by more than a half.
        return (variance, Math.Clamp(autocovariance, -variance / 2, variance / 2));
    }
}
