using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Synthesis;

/// <summary>
/// The Gauss-Newton step of each agent on its own, H_i⁻¹ ∇_i Σ_O⁻¹. It does not depend on the units of any signal.
/// </summary>
internal static class GaussNewton
{
    // Remembered values can be nearly dependent, as a past input is on the past states that it came from.
    private const double Ridge = 1e-7;

    // A past input that is still almost zero would otherwise get a huge gain.
    private const double QuietestInput = 1e-3;

    /// <summary>Overwrites each agent's block of a gradient with its step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Precondition(CostGradient at, Gain gradient, Workspace workspace)
    {
        for (int agent = 0; agent < at.Curvatures.Length; agent++)
        {
            using var scope = workspace.Scope();
            var block = workspace.Take(at.Curvatures[agent].Rows, at.Covariances[agent].Rows);
            block.CopyFrom(gradient.Block(agent));
            Cholesky.Solve(Cholesky.FactorSemiDefinite(at.Curvatures[agent], Ridge, workspace), block);
            var turned = workspace.Transposed(block);
            Cholesky.Solve(Cholesky.FactorSemiDefinite(Floored(at, agent, workspace), Ridge, workspace), turned);
            workspace.Transposed(turned).CopyTo(gradient.Block(agent));
        }
    }

    /// <summary>The share of J that the agents' steps promise to save: half the squared Newton decrement, over J.</summary>
    public static double Promise(CostGradient at, Workspace workspace)
    {
        var step = at.Gradient.Clone();
        Precondition(at, step, workspace);
        return Vectors.Dot(step.Values, at.Gradient.Values) / 2 / at.Cost;
    }

    private static Matrix Floored(CostGradient at, int agent, Workspace workspace)
    {
        var memory = at.Gradient.Network.Memory(agent);
        var covariance = workspace.Copy(at.Covariances[agent]);
        int pastInputs = memory.FirstSum - memory.FirstPastInput;
        int first = covariance.Rows - memory.Sums - pastInputs;
        for (int k = 0; k < pastInputs; k++)
        {
            double variance = at.AffordableVariance(agent, k % memory.Inputs);
            covariance[first + k, first + k] += double.IsFinite(variance) ? QuietestInput * variance : 0;
        }

        return covariance;
    }
}
