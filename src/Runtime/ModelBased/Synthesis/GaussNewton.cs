using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelBased.Synthesis;

/// <summary>
/// The Gauss-Newton step of each agent on its own, H_i⁻¹ ∇_i Σ_O⁻¹. It does not depend on the units of any signal.
/// </summary>
internal sealed class GaussNewton
{
    // Remembered values can be nearly dependent, as a past input is on the past states that it came from.
    private const double Ridge = 1e-7;

    // A past input that is still almost zero would otherwise get a huge gain.
    private const double QuietestInput = 1e-3;

    private readonly Action<int, Workspace> solveAgent;
    private (CostGradient At, Gain Gradient, Gain? Other) current;

    public GaussNewton() => solveAgent = Solve;

    /// <summary>Overwrites each agent's block of a gradient with its step. Another may share the factorizations.</summary>
    public void Precondition(CostGradient at, Gain gradient, WorkerPool pool, Gain? other = null)
    {
        current = (at, gradient, other);
        pool.For(at.Curvatures.Length, solveAgent);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int agent, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var curvature = Cholesky.FactorSemiDefinite(current.At.Curvatures[agent], Ridge, workspace);
        var covariance = Cholesky.FactorSemiDefinite(Floored(current.At, agent, workspace), Ridge, workspace);
        Divide(current.Gradient.Block(agent), curvature, covariance, workspace);
        if (current.Other is { } other)
        {
            Divide(other.Block(agent), curvature, covariance, workspace);
        }
    }

    /// <summary>Divides by H_i from the left and by Σ_O from the right, given their factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Divide(Span<double> gradient, Matrix curvature, Matrix covariance, Workspace workspace)
    {
        var block = workspace.Take(curvature.Rows, covariance.Rows);
        block.CopyFrom(gradient);
        Cholesky.Solve(curvature, block);
        var transposed = workspace.Transposed(block);
        Cholesky.Solve(covariance, transposed);
        workspace.Transposed(transposed).CopyTo(gradient);
    }

    private static Matrix Floored(CostGradient at, int agent, Workspace workspace)
    {
        var memory = at.Gradient.Network.Memory(agent);
        int pastInputs = memory.FirstSum - memory.FirstPastInput;
        var covariance = pastInputs > 0 ? workspace.Copy(at.Covariances[agent]) : at.Covariances[agent];
        int first = covariance.Rows - memory.Sums - pastInputs;
        for (int k = 0; k < pastInputs; k++)
        {
            double variance = at.AffordableVariance(agent, k % memory.Inputs);
            covariance[first + k, first + k] += double.IsFinite(variance) ? QuietestInput * variance : 0;
        }

        return covariance;
    }
}
