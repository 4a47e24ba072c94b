using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>Another model that the same data allows. Each method overwrites the one before, and returns it.</summary>
internal sealed class ModelVariant
{
    // A draw's squared error on the data exceeds the best fit's by the share inflation² · parameters / samples. Beyond this share
    // the data plainly refutes it, so the inflation is cut, but never below the standard errors themselves.
    private const double WorstMisfit = 0.2;

    private readonly FittedModel fitted;
    private readonly ArxForm[] forms;
    private readonly Action<int, Workspace> fitAgent;
    private (double First, double Second, int? Draw, double Inflation) current;

    /// <param name="fitted">The data.</param>
    /// <param name="formOf">Each agent's form; null for the chosen ones.</param>
    public ModelVariant(FittedModel fitted, Func<AgentFit, ArxForm>? formOf = null)
    {
        this.fitted = fitted;
        var fits = Enumerable.Range(0, fitted.Network.AgentCount).Select(agent => fitted[agent]);
        forms = [.. fits.Select(formOf ?? (fit => fit.Estimate.Form))];
        var slab = new Slab(fits.Zip(forms, (fit, form) => ArxEstimate.Entries(fit.Layout, form.Order)).Sum(), 2L * forms.Length);
        Model = fitted.Assemble([.. fits.Zip(forms, (fit, form) => new ArxEstimate(fit.Layout, form, slab))]);
        fitAgent = Fit;
    }

    public ArxModel Model { get; }

    /// <summary>The best fit in these forms.</summary>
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
            for (int stage = 0; stage <= estimate.Order; stage++)
            {
                for (int output = 0; output < estimate.Layout.Outputs; output++)
                {
                    Vectors.Scale(
                        estimate.Coefficients.Row(output).Slice(estimate.Layout.Input(0, stage), estimate.Layout.Drivers.Inputs),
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
        var moments = fitted[agent].MomentsFor(forms[agent]);
        var gram = current.First == current.Second ? moments.Gram : moments.Weighted(current.First, current.Second, workspace);
        var regression = new ArxRegression(estimate.Layout, gram, forms[agent], workspace);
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
