using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// Estimates how the agents' noises go together, as under one weather or through a noisy sensor that several regress on.
/// </summary>
/// <remarks>Each rollout gives its residuals under the fit of its time, so nothing is read twice.</remarks>
internal sealed class NoiseCorrelationFit(Network network)
{
    /// <summary>The most readings in a network whose correlations are estimated. Their number is the square of this.</summary>
    public const int MostStates = 128;

    // Standard errors. Below this, the strongest correlation may be chance, and independence is the better model.
    private const double Significant = 5;
    private const int Batch = 512;

    private readonly Matrix products = new(network.StateCount, network.StateCount);

    // One batch of every agent's residuals, and for each agent whether the first is there already.
    private readonly Matrix residuals = Matrix.Pinned(network.StateCount, Batch);
    private readonly bool[] isKept = new bool[network.AgentCount];
    private long count;

    public NoiseCorrelation Result { get; } = new(network);

    public void StartRollout() => Array.Clear(isKept);

    /// <summary>Keeps the first batch of an agent's residuals at order 0. Agents may call this at the same time.</summary>
    public void Keep(int agent, int first, Matrix own)
    {
        if (first == 0)
        {
            own.LeftColumns(Math.Min(own.Columns, Batch)).CopyTo(residuals.RowRange(network.StateOffset(agent), own.Rows));
            isKept[agent] = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ShiftedSamples samples, AgentFit[] fits, Workspace workspace)
    {
        for (int first = 0; first < samples.Rollout.Count; first += Batch)
        {
            var all = residuals.LeftColumns(Math.Min(Batch, samples.Rollout.Count - first));
            foreach (var fit in fits)
            {
                if (first > 0 || !isKept[fit.Layout.Agent] || fit.Estimate.Order > 0)
                {
                    using var scope = workspace.Scope();
                    var own = fit.Apply(samples, first, all.Columns, workspace).Residuals;
                    own.CopyTo(all.RowRange(network.StateOffset(fit.Layout.Agent), own.Rows));
                }
            }

            RowProducts.AddUpper(all, all, products);
            count += all.Columns;
        }

        Whiten(workspace);
    }

    /// <summary>Divides each agent's own covariance out, from the left and from the right.</summary>
    private void Whiten(Workspace workspace)
    {
        using var scope = workspace.Scope();
        var rows = workspace.Copy(products);
        rows.MirrorUpper();
        DivideRows(rows, workspace);
        rows.TransposeTo(Result.Matrix);
        DivideRows(Result.Matrix, workspace);
        double strongest = 0;
        for (int agent = 1; agent < network.AgentCount; agent++)
        {
            int first = network.StateOffset(agent);
            strongest = Math.Max(strongest, Result.Matrix.Block(first, 0, network.States(agent), first).MaxAbs());
        }

        Result.IsSignificant = strongest * Math.Sqrt(count) > Significant && strongest <= 1;
    }

    private void DivideRows(Matrix rows, Workspace workspace)
    {
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            int first = network.StateOffset(agent);
            int size = network.States(agent);
            var factor = Cholesky.FactorSemiDefinite(products.Block(first, first, size, size), 1e-9, workspace);
            Cholesky.SolveLower(factor, rows.RowRange(first, size));
        }
    }
}
