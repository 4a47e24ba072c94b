using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Synthesis;

namespace MalspiGen.Recipes.Pooled;

/// <summary>
/// Proposes each agent's step: its critics' Newton step, less any part that the whole network's model disputes.
/// </summary>
internal sealed class StepProposer(Network network, CostGradient model, TrustRegion region)
{
    // Agents step at the same time, so each goes only part of the way to its own best reply.
    private const double Damping = 0.5;

    // An estimated curvature is raised to this many standard errors, since a smaller one would blow the step up.
    private const double CurvatureFloor = 2;

    private const int Sweeps = 8;

    /// <summary>The proposed change to the gain.</summary>
    public Gain Step { get; } = new(network);

    /// <summary>The agents that took no step because a critic gave no estimate.</summary>
    public bool[] LacksCritic { get; } = new bool[network.AgentCount];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(int agent, NewtonTerms terms, Gain gain, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var block = Step.Block(agent);
        block.Clear();
        LacksCritic[agent] = false;
        if (block.IsEmpty || region.IsFrozen[agent])
        {
            return;
        }

        if (
            !terms.TrySum(agent, workspace, out var step, out var curvature, out var variances)
            || !TryFactor(curvature, variances, workspace)
        )
        {
            LacksCritic[agent] = true;
            return;
        }

        Cholesky.Solve(curvature, step);
        step.CopyTo(block);
        Vectors.Scale(block, -1);
        KeepSupportedParts(agent, block, workspace);
        double change = Damping * region.RelativeChange(agent, block, gain, model.Covariances[agent]);
        Vectors.Scale(block, change > region.Radius ? Damping * region.Radius / change : Damping);
    }

    private static bool TryFactor(Matrix curvature, Span<double> variances, Workspace workspace)
    {
        if (!variances.Contains(0))
        {
            foreach (ref double variance in variances)
            {
                variance = 1 / Math.Sqrt(Math.Sqrt(variance));
            }

            EigenvalueFloor.ProjectScaled(curvature, scales: variances, CurvatureFloor, workspace);
        }

        return Cholesky.TryFactor(curvature);
    }

    /// <summary>
    /// Scales each entry of the step by the share, from 0 to 1, that minimizes the model's Gauss-Newton cost, by coordinate
    /// descent. An entry that is mostly noise gets little or nothing. The model can only shorten what LSTDQ proposes, never
    /// reverse it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepSupportedParts(int agent, Span<double> step, Workspace workspace)
    {
        Matrix curvature = model.Curvatures[agent];
        Matrix covariance = model.Covariances[agent];
        var kept = workspace.TakeZeros(step.Length);
        var slope = workspace.Take(curvature.Rows, covariance.Rows);
        slope.CopyFrom(model.Gradient.Block(agent));
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int entry = 0; entry < step.Length; entry++)
            {
                var (input, column) = Math.DivRem(entry, covariance.Rows);
                double second = curvature[input, input] * covariance[column, column];
                double wanted = second > 0 ? kept[entry] - (slope[input, column] / second) : 0;
                double move = Math.Clamp(wanted, Math.Min(step[entry], 0), Math.Max(step[entry], 0)) - kept[entry];
                kept[entry] += move;
                for (int other = 0; other < curvature.Rows && move != 0; other++)
                {
                    Vectors.AddScaled(slope.Row(other), move * curvature[other, input], covariance.Row(column));
                }
            }
        }

        kept.CopyTo(step);
    }
}
