using MalspiGen.Numerics;

namespace MalspiGen.Identification;

/// <summary>Another model that the same data allows. Each method overwrites the one before, and returns it.</summary>
internal sealed class ModelVariant
{
    // A draw's squared error on the data exceeds the best fit's by the share inflation² · parameters / samples. Beyond this share
    // the data plainly refutes it, so the inflation is cut, but never below the standard errors themselves.
    private const double WorstMisfit = 0.2;

    private readonly FittedModel fitted;
    private readonly Action<int, Workspace> fitAgent;
    private (double First, double Second, int? Draw, double Inflation) current;

    /// <param name="fitted">The data.</param>
    /// <param name="order">The order wanted for an agent, given its chosen one. The data may allow only less.</param>
    public ModelVariant(FittedModel fitted, Func<int, int> order)
    {
        this.fitted = fitted;
        var best = fitted.Best.Estimates;
        int[] orders = [.. best.Select(OrderFor)];
        var slab = new Slab(
            best.Zip(orders, (estimate, own) => ArxEstimate.Entries(estimate.Layout, own)).Sum(),
            2L * best.Length
        );
        Model = fitted.Assemble([.. best.Zip(orders, (estimate, own) => new ArxEstimate(estimate.Layout, own, slab))]);
        fitAgent = Fit;

        int OrderFor(ArxEstimate chosen, int agent) =>
            order(chosen.Order) > chosen.Order
                ? Math.Max(chosen.Order, fitted[agent].Feasible(order(chosen.Order)))
                : order(chosen.Order);
    }

    public ArxModel Model { get; }

    /// <summary>The best fit at these orders.</summary>
    public ArxModel Whole() => Weighted(1, 1);

    /// <summary>The best fit with a weight on each half of the data.</summary>
    public ArxModel Weighted(double first, double second) => Fit((first, second, null, 0));

    /// <summary>
    /// A parametric bootstrap draw, at some times the fit's standard errors. One number always gives one model.
    /// </summary>
    public ArxModel Drawn(int number, double inflation) => Fit((1, 1, number, inflation));

    /// <summary>The best fit, with every input's effect multiplied by a factor.</summary>
    public ArxModel Amplified(double factor)
    {
        foreach (var estimate in Whole().Estimates)
        {
            for (int lag = 0; lag <= estimate.Order; lag++)
            {
                for (int output = 0; output < estimate.Layout.Outputs; output++)
                {
                    Vectors.Scale(
                        estimate.Coefficients.Row(output).Slice(estimate.Layout.Input(0, lag), estimate.Layout.Drivers.Inputs),
                        factor
                    );
                }
            }
        }

        Model.Realize();
        return Model;
    }

    private ArxModel Fit((double, double, int?, double) wanted)
    {
        current = wanted;
        fitted.Pool.For(Model.Estimates.Length, fitAgent);
        Model.Realize();
        return Model;
    }

    private void Fit(int agent, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var estimate = Model.Estimates[agent];
        var moments = fitted[agent].MomentsFor(estimate.Order);
        var gram = current.First == current.Second ? moments.Gram : moments.Weighted(current.First, current.Second, workspace);
        var regression = new ArxRegression(estimate.Layout, gram, estimate.Order, workspace);
        if (regression.IsSolved)
        {
            var source = current.Draw is { } number ? new GaussianSource(GaussianSource.Derive(0, number, agent)) : null;
            double credible = Math.Sqrt(WorstMisfit * regression.Samples / regression.Parameters(estimate.Order));
            regression.Write(estimate, source, Math.Min(current.Inflation, Math.Max(1, credible)));
            return;
        }

        // This part of the data cannot fit the agent, and so has no opinion of its own.
        var best = fitted[agent].Estimate;
        estimate.Coefficients.Clear();
        best.Coefficients.LeftColumns(Math.Min(best.Coefficients.Columns, estimate.Coefficients.Columns))
            .CopyTo(estimate.Coefficients);
        best.NoiseRoot.CopyTo(estimate.NoiseRoot);
        best.Variances.CopyTo(estimate.Variances, 0);
    }
}
