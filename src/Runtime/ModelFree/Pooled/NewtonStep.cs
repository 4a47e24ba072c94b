using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>
/// One agent's step toward its best reply, K_i − ½ H⁻¹ G Σ_O⁻¹, as far as the critics' standard errors support it.
/// </summary>
/// <remarks>
/// Whitening by H on the left and by Σ_O on the right makes the cost a sum of squares, one for each entry. Each entry of the
/// whole move from the start is then shrunk, as by the non-negative garrote: a move θ of variance v becomes θ (1 − v² / θ⁴), or
/// none. So an entry that is mostly noise keeps its first value, and one that is well known is hardly touched.
/// </remarks>
internal static class NewtonStep
{
    /// <summary>A curvature counts as known at this many standard errors. A smaller one would blow the step up.</summary>
    public const double ClearCurvature = 2;

    // Agents step at the same time, so each goes only part of the way.
    private const double Damping = 0.5;

    /// <summary>Moves the agent's gain.</summary>
    /// <param name="agent">The agent.</param>
    /// <param name="advice">What its critics found under the gain.</param>
    /// <param name="start">The gain that learning started from, toward which entries shrink.</param>
    /// <param name="radius">The most that an input may change, as a share of its RMS.</param>
    /// <param name="gain">The gain, whose block for the agent is overwritten.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <returns>The cost that the critics' errors are expected to leave, and the step as a share of the RMS.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Noise, double Change) Take(
        int agent, CriticAdvice advice, Gain start, double radius, Gain gain, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var observed = new Whitening(advice.ObservedCovariance(agent, workspace), workspace);
        var curvature = new Whitening(FlooredCurvature(agent, advice, workspace), workspace).Factor;
        var slope = observed.Moments(advice.Gradient(agent, workspace));
        Cholesky.SolveLower(curvature, slope);
        var variances = workspace.Product(SquaredInverse(curvature, workspace), advice.GradientVariances(agent, workspace));

        var current = observed.Rows(BlockOf(gain, agent, workspace));
        var moved = workspace.Copy(current);
        moved.Add(observed.Rows(BlockOf(start, agent, workspace)), -1);
        moved = workspace.Product(curvature, moved);

        var step = workspace.Take(slope.Rows, slope.Columns);
        double noiseCost = 0;
        for (int input = 0; input < step.Rows; input++)
        {
            for (int column = 0; column < step.Columns; column++)
            {
                double whole = moved[input, column] - (slope[input, column] / 2);
                double variance = variances[input, column] / 4;
                step[input, column] = Damping * (Shrunk(whole, variance) - moved[input, column]);
                noiseCost += variance;
            }
        }

        Cholesky.SolveUpper(curvature, step);
        double change = RelativeChange(step, current, advice.InputPowers(agent));
        step = observed.RestoreRows(step);
        for (int input = 0; input < step.Rows && double.IsFinite(change); input++)
        {
            var row = gain.Block(agent).Slice(input * step.Columns, step.Columns);
            Vectors.AddScaled(row, Math.Min(1, radius / change), step.Row(input));
        }

        return (noiseCost, Math.Min(change, radius));
    }

    /// <summary>What is kept of an estimate with this variance.</summary>
    public static double Shrunk(double estimate, double variance)
    {
        double noise = variance / (estimate * estimate);
        return noise < 1 ? estimate * (1 - (noise * noise)) : 0;
    }

    private static Matrix FlooredCurvature(int agent, CriticAdvice advice, Workspace workspace)
    {
        var curvature = advice.Curvature(agent, workspace, out var scales);
        foreach (ref double scale in scales)
        {
            scale = scale > 0 ? 1 / Math.Sqrt(Math.Sqrt(scale)) : 1;
        }

        EigenvalueFloor.ProjectScaled(curvature, scales, ClearCurvature, workspace);
        return curvature;
    }

    /// <summary>The squares of the entries of U⁻ᵀ, which carry independent variances through a solve.</summary>
    private static Matrix SquaredInverse(Matrix factor, Workspace workspace)
    {
        var inverse = workspace.TakeZeros(factor.Rows, factor.Rows);
        inverse.AddToDiagonal(1);
        Cholesky.SolveLower(factor, inverse);
        for (int row = 0; row < inverse.Rows; row++)
        {
            Vectors.Multiply(inverse.Row(row), inverse.Row(row), inverse.Row(row));
        }

        return inverse;
    }

    /// <summary>The largest change to any input, over its RMS in the data or under the gain. The rows are whitened.</summary>
    private static double RelativeChange(Matrix step, Matrix gain, ReadOnlySpan<double> powers)
    {
        double largest = 0;
        for (int input = 0; input < step.Rows; input++)
        {
            double power = Math.Max(powers[input], Vectors.Dot(gain.Row(input), gain.Row(input)));
            largest = Math.Max(largest, power > 0 ? Vectors.Dot(step.Row(input), step.Row(input)) / power : 0);
        }

        return Math.Sqrt(largest);
    }

    private static Matrix BlockOf(Gain gain, int agent, Workspace workspace)
    {
        var block = workspace.Take(gain.Network.Inputs(agent), gain.Network.ObservedCount(agent));
        block.CopyFrom(gain.Block(agent));
        return block;
    }
}
