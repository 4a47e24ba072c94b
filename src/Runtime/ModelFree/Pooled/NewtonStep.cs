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
/// <param name="start">The gain that learning started from, toward which entries shrink.</param>
/// <param name="previous">The gain before each agent's last step, which the next one overwrites.</param>
/// <param name="gain">The gain to move.</param>
internal sealed class NewtonStep(Gain start, Gain previous, Gain gain)
{
    /// <summary>A curvature counts as known at this many standard errors. A smaller one would blow the step up.</summary>
    public const double ClearCurvature = 2;

    // Agents step at the same time, so each goes only part of the way. Many that act on one state can overshoot even so, and
    // swing for good. So an agent's share halves whenever its step turns back, and otherwise recovers.
    private const double LargestShare = 0.5;
    private const double SmallestShare = 0.125;
    private const double Recovery = 1.5;

    private readonly double[] shares = [.. Enumerable.Repeat(LargestShare, gain.Network.AgentCount)];

    /// <summary>Moves one agent's gain. Agents may call this at the same time.</summary>
    /// <param name="agent">The agent.</param>
    /// <param name="advice">What its critics found under the gain.</param>
    /// <param name="radius">The most that an input may change, as a share of its RMS.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <returns>The cost that the critics' errors are expected to leave, and the step as a share of the RMS.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Noise, double Change) Take(int agent, CriticAdvice advice, double radius, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var observed = new Whitening(advice.ObservedCovariance(agent, workspace), workspace);
        var curvature = new Whitening(FlooredCurvature(agent, advice, workspace), workspace).Factor;
        var slope = observed.Moments(advice.Gradient(agent, workspace));
        Cholesky.SolveLower(curvature, slope);
        var variances = workspace.Product(SquaredInverse(curvature, workspace), advice.GradientVariances(agent, workspace));
        var current = BlockOf(gain, agent, workspace);
        var moved = WhitenedMove(start);

        var step = workspace.Take(slope.Rows, slope.Columns);
        double noiseCost = 0;
        for (int input = 0; input < step.Rows; input++)
        {
            for (int column = 0; column < step.Columns; column++)
            {
                double whole = moved[input, column] - (slope[input, column] / 2);
                double variance = variances[input, column] / 4;
                step[input, column] = Shrunk(whole, variance) - moved[input, column];
                noiseCost += variance;
            }
        }

        bool turnsBack = step.Dot(WhitenedMove(previous)) < 0;
        shares[agent] = Math.Clamp(turnsBack ? shares[agent] / 2 : Recovery * shares[agent], SmallestShare, LargestShare);
        Cholesky.SolveUpper(curvature, step);
        step = observed.RestoreRows(step);
        double change = shares[agent] * RelativeChange(agent, advice, step, current, workspace);
        gain.Block(agent).CopyTo(previous.Block(agent));
        if (double.IsFinite(change))
        {
            current.Add(step, shares[agent] * Math.Min(1, radius / change));
            current.CopyTo(gain.Block(agent));
        }

        return (noiseCost, Math.Min(change, radius));

        Matrix WhitenedMove(Gain from)
        {
            var move = workspace.Copy(current);
            move.Add(BlockOf(from, agent, workspace), -1);
            return workspace.Product(curvature, observed.Rows(move));
        }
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

    /// <summary>The largest change to any input in the recent data, over its RMS there or under the gain.</summary>
    /// <remarks>Under Σ a delay line's states are nearly alike, and any step on their differences would look small.</remarks>
    private static double RelativeChange(int agent, CriticAdvice advice, Matrix step, Matrix gain, Workspace workspace)
    {
        var covariance = advice.MeasuredCovariance(agent, workspace);
        var byStep = workspace.Product(step, covariance);
        var byGain = workspace.Product(gain, covariance);
        var powers = advice.InputPowers(agent);
        double largest = 0;
        for (int input = 0; input < step.Rows; input++)
        {
            double power = Math.Max(powers[input], Vectors.Dot(byGain.Row(input), gain.Row(input)));
            largest = Math.Max(largest, power > 0 ? Vectors.Dot(byStep.Row(input), step.Row(input)) / power : 0);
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
