using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Identification;

/// <summary>Least squares for one agent's S and R, with a constant, from the costs that it was seen to pay.</summary>
internal sealed class CostFit
{
    // A fit that leaves only this share of the costs unexplained is exact, and later samples have nothing to add to it.
    private const double Exact = 1e-12;
    private const int Batch = 512;

    private readonly int agent,
        stateTerms,
        terms;
    private readonly Subsystem charged;

    // Over the state terms, the input terms, the constant and the cost.
    private Matrix gram;
    private long count;
    private bool isExact;

    public CostFit(Network network, int agent)
    {
        (this.agent, charged) = (agent, new Subsystem(network, network.CostSet(agent)));
        stateTerms = Monomials.Count(charged.States);
        terms = stateTerms + Monomials.Count(charged.Inputs) + 1;
        gram = new Matrix(terms + 1, terms + 1);
    }

    /// <summary>The fewest samples that a fit is attempted with.</summary>
    public int SamplesNeeded => terms + 8;

    /// <summary>Adds the samples and writes the fit into the model; false if they are still too few or dependent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryUpdate(Rollout rollout, LinearModel model, Workspace workspace)
    {
        if (isExact)
        {
            return true;
        }

        using var scope = workspace.Scope();
        for (int first = 0; first < rollout.Count; first += Batch)
        {
            Add(rollout, first, Math.Min(Batch, rollout.Count - first), workspace);
        }

        var factor = workspace.Copy(gram.RowRange(0, terms));
        if (count < SamplesNeeded || !Cholesky.TryFactor(factor, DynamicsFit.SmallestShare))
        {
            return false;
        }

        Matrix column = workspace.Copy(factor.Block(0, terms, terms, 1)),
            fit = workspace.Take(1, terms);
        isExact = count >= 2 * SamplesNeeded && gram[terms, terms] - column.Dot(column) <= Exact * gram[terms, terms];
        Cholesky.SolveUpper(factor, column);
        column.TransposeTo(fit);
        WriteSemiDefinite(fit.Row(0), 0, model.StateCosts[agent], workspace);
        WriteSemiDefinite(fit.Row(0), stateTerms, model.InputCosts[agent], workspace);
        gram = isExact ? default : gram;
        return true;
    }

    private void Add(Rollout rollout, int first, int length, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var z = workspace.Take(charged.Size, length);
        var rows = workspace.Take(terms + 1, length);
        charged.GatherSignals(rollout.States, rollout.Inputs, first, z);
        Monomials.Form(z.RowRange(0, charged.States), rows);
        Monomials.Form(z.RowRange(charged.States, charged.Inputs), rows.RowRange(stateTerms, terms - stateTerms));
        rows.Row(terms - 1).Fill(1);
        rollout.Costs.Row(agent).Slice(first, length).CopyTo(rows.Row(terms));
        Products.MultiplyTransposeAddUpper(rows, rows, gram);
        count += length;
    }

    // Noisy costs can fit an indefinite form, which would reward a state for growing. Scaling first keeps units out of the repair.
    private void WriteSemiDefinite(ReadOnlySpan<double> fit, int firstTerm, Matrix weights, Workspace workspace)
    {
        var scales = workspace.Take(weights.Rows);
        for (int a = 0; a < scales.Length; a++)
        {
            int square = firstTerm + Monomials.Index(a, a);
            scales[a] = Math.Sqrt(gram[square, terms - 1] / count);
        }

        Monomials.ToQuadraticForm(fit[firstTerm..], weights);
        EigenvalueFloor.ProjectScaled(weights, scales, 0, workspace);
    }
}
