using System.Runtime.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>Least squares for one agent's cost form, from the costs that it was seen to pay.</summary>
/// <remarks>
/// The terms are a constant, those of S and of R; and then those of N and the linear ones, kept only if they plainly help.
/// </remarks>
internal sealed class CostFit
{
    // A fit that leaves only this share of the costs unexplained is exact, and needs no more samples.
    private const double Exact = 1e-12;

    // Large costs hide a small term in their rounding, so an exact fit must go on predicting each rollout's first few this
    // closely.
    private const int SpotChecks = 4;
    private const double Agreement = 1e-6;

    // Standard errors above chance.
    private const double Significant = 4;
    private const int Batch = 512;

    private readonly int agent;
    private readonly int firstInputTerm;
    private readonly int firstCrossTerm;
    private readonly int firstLinearTerm;
    private readonly int terms;
    private readonly Subsystem costSet;

    // Over the terms and then the cost.
    private Matrix gram;
    private double[] coefficients = [];
    private bool isExact;

    public CostFit(Network network, int agent)
    {
        this.agent = agent;
        costSet = new(network, network.CostSet(agent));
        firstInputTerm = 1 + Monomials.Count(costSet.States);
        firstCrossTerm = firstInputTerm + Monomials.Count(costSet.Inputs);
        firstLinearTerm = firstCrossTerm + (costSet.States * costSet.Inputs);
        terms = firstLinearTerm + costSet.Size;
    }

    /// <summary>The fewest samples that a fit is attempted with.</summary>
    public int SamplesNeeded => firstCrossTerm + 8;

    /// <summary>The share of the costs' variance that the fit does not explain.</summary>
    public double Unexplained { get; private set; }

    /// <summary>The share that only the linear terms explain.</summary>
    public double LinearShare { get; private set; }

    private double Count => gram[0, 0];

    /// <summary>Adds the samples and writes the fit; false if they are still too few or dependent.</summary>
    /// <param name="samples">The samples.</param>
    /// <param name="sumWeights">What their costs include for summed errors, which is known and not fitted.</param>
    /// <param name="form">Receives [S N; Nᵀ R].</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryUpdate(ShiftedSamples samples, double[]? sumWeights, Matrix form, Workspace workspace)
    {
        if (isExact && Predicts(samples, sumWeights, workspace))
        {
            return true;
        }

        using var scope = workspace.Scope();
        isExact = false;

        // Most fits are exact at once, and so never need sums of their own.
        bool isBorrowed = gram.Rows == 0;
        gram = isBorrowed ? workspace.TakeZeros(terms + 1, terms + 1) : gram;
        for (int first = 0; first < samples.Rollout.Count; first += Batch)
        {
            using var batch = workspace.Scope();
            var rows = Rows(samples, sumWeights, first, Math.Min(Batch, samples.Rollout.Count - first), workspace);
            RowProducts.AddUpper(rows, rows, gram);
        }

        Fit(form, workspace);
        gram = isExact ? default : isBorrowed ? gram.Clone() : gram;
        return coefficients.Length > 0;
    }

    private bool Predicts(ShiftedSamples samples, double[]? sumWeights, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var rows = Rows(samples, sumWeights, 0, Math.Min(SpotChecks, samples.Rollout.Count), workspace);
        for (int t = 0; t < rows.Columns; t++)
        {
            double predicted = 0;
            for (int term = 0; term < coefficients.Length; term++)
            {
                predicted += coefficients[term] * rows[term, t];
            }

            if (Math.Abs(predicted - rows[terms, t]) > Agreement * Vectors.MaxAbs(rows.Row(terms)))
            {
                return false;
            }
        }

        return true;
    }

    private void Fit(Matrix form, Workspace workspace)
    {
        if ((Regress(terms, workspace) ?? Regress(firstCrossTerm, workspace)) is not { } fit)
        {
            return;
        }

        int used = fit.Regressors == terms && NeedsAllTerms(fit) ? terms : firstCrossTerm;
        double residual = Residual(fit, used);
        double variation = Residual(fit, 1);
        bool varies = variation > Exact * gram[terms, terms];
        Unexplained = varies ? residual / variation : 0;
        LinearShare = varies && used == terms ? (Residual(fit, firstLinearTerm) - residual) / variation : 0;
        isExact = Count >= 2 * (used + 8) && residual <= Exact * gram[terms, terms];
        coefficients = workspace.Transposed(fit.Coefficients(used)).Row(0).ToArray();
        WriteForm(coefficients, form, workspace);
    }

    /// <summary>The fit on the first terms; null if the samples are too few or dependent.</summary>
    private Regression? Regress(int count, Workspace workspace)
    {
        var equations = Regression.Equations(gram.Block(0, 0, count, count), gram.Block(0, terms, count, 1), workspace);
        return Count >= count + 8 && Regression.Exact(equations, workspace) is { IsSolved: true } fit ? fit : null;
    }

    private double Residual(Regression fit, int count) => Math.Max(0, gram[terms, terms] - fit.Explained(count));

    private bool NeedsAllTerms(Regression fit)
    {
        double rounding = Exact * gram[terms, terms];
        double variance = Math.Max(Residual(fit, terms), rounding) / (Count - terms);
        double gained = Residual(fit, firstCrossTerm) - Residual(fit, terms);
        return gained > rounding && ChiSquare.Score(gained / variance, terms - firstCrossTerm) > Significant;
    }

    /// <summary>A row for each term and then the costs, in the caller's workspace scope.</summary>
    private Matrix Rows(ShiftedSamples samples, double[]? sumWeights, int first, int length, Workspace workspace)
    {
        var rows = workspace.Take(terms + 1, length);
        var z = rows.RowRange(firstLinearTerm, costSet.Size);
        rows.Row(0).Fill(1);
        samples.Gather(costSet, first, z);
        Monomials.Form(z.RowRange(0, costSet.States), rows.RowRange(1, terms));
        Monomials.Form(z.RowRange(costSet.States, costSet.Inputs), rows.RowRange(firstInputTerm, terms - firstInputTerm));
        for (int term = 0; term < costSet.States * costSet.Inputs; term++)
        {
            Vectors.Multiply(
                z.Row(term / costSet.Inputs),
                z.Row(costSet.States + (term % costSet.Inputs)),
                rows.Row(firstCrossTerm + term)
            );
        }

        var rollout = samples.Rollout;
        rollout.Costs.Row(agent).Slice(first, length).CopyTo(rows.Row(terms));
        var memory = rollout.Network.Memory(agent);
        for (int k = 0; k < memory.Sums && rollout.Network == rollout.Network.Augmented; k++)
        {
            var sums = rollout.States.Row(rollout.Network.StateOffset(agent) + memory.FirstSum + k)[first..];
            var squares = workspace.Take(length);
            Vectors.Multiply(sums, sums, squares);
            Vectors.AddScaled(rows.Row(terms), -sumWeights![costSet.Network.StateOffset(agent) + k], squares);
        }

        return rows;
    }

    // Noisy costs can fit an indefinite form, which would reward a state for growing. Scaling first keeps units out of the
    // repair.
    private void WriteForm(ReadOnlySpan<double> fit, Matrix form, Workspace workspace)
    {
        int states = costSet.States;
        form.Clear();
        Monomials.ToQuadraticForm(fit[1..], form.Block(0, 0, states, states));
        Monomials.ToQuadraticForm(fit[firstInputTerm..], form.Block(states, states, costSet.Inputs, costSet.Inputs));
        for (int term = 0; fit.Length == terms && term < states * costSet.Inputs; term++)
        {
            form[term / costSet.Inputs, states + (term % costSet.Inputs)] = fit[firstCrossTerm + term] / 2;
        }

        form.MirrorUpper();
        var scales = workspace.Take(form.Rows);
        for (int k = 0; k < scales.Length; k++)
        {
            scales[k] = Math.Sqrt(ArxRegression.VarianceOf(gram, firstLinearTerm + k));
        }

        EigenvalueFloor.ProjectScaled(form, scales, 0, workspace);
    }
}
