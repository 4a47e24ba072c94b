using System.Runtime.CompilerServices;
using MalspiGen.Identification;
using MalspiGen.Numerics;

namespace MalspiGen.Recipes;

/// <summary>Why an agent took no step.</summary>
internal enum Hold
{
    None,

    /// <summary>The effect of its inputs does not stand out from the noise.</summary>
    Unexcited,

    /// <summary>The fitted model is unstable on one of its critics' sets, or its cost does not rise with its inputs.</summary>
    NoModelCritic,

    /// <summary>One of its LSTDQ critics gave no estimate.</summary>
    NoSampleCritic,
}

/// <summary>Proposes each agent's step: half a Newton step, inside a trust region, less any part that the fitted model disputes.</summary>
internal sealed class StepProposer(Network network, FittedModel fitted, GuardedCritics critics)
{
    // Agents step at the same time, so each goes only part of the way to its own best reply.
    private const double Damping = 0.5;

    // An estimated curvature is raised to this many standard errors, since a smaller one would blow the step up.
    private const double CurvatureFloor = 2;

    private const int Sweeps = 4;

    /// <summary>The proposed change to the gain.</summary>
    public Gain Step { get; } = new(network);

    public Hold[] Holds { get; } = new Hold[network.AgentCount];

    /// <summary>What each agent's full Newton step would save of the summed cost, by the fitted model.</summary>
    public double[] Savings { get; } = new double[network.AgentCount];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(int agent, Gain gain, double radius, Workspace workspace)
    {
        using var scope = workspace.Scope();
        Step.Block(agent).Clear();
        Savings[agent] = 0;
        Holds[agent] =
            network.Inputs(agent) == 0 ? Hold.None
            : fitted.SeesEffectOf(agent) ? Compute(agent, gain, radius, workspace)
            : Hold.Unexcited;
    }

    /// <summary>−H⁻¹ G.</summary>
    private static bool TryNewton(Matrix slope, Matrix curvature, Workspace workspace, out Matrix step)
    {
        var factor = workspace.Copy(curvature);
        step = workspace.TakeZeros(slope.Rows, slope.Columns);
        step.Add(slope, -1);
        bool factored = Cholesky.TryFactor(factor);
        if (factored)
        {
            Cholesky.Solve(factor, step);
        }

        return factored;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Hold Compute(int agent, Gain gain, double radius, Workspace workspace)
    {
        var spread = critics.Spreads[agent];
        if (
            !critics.FromModel.TrySum(agent, workspace, out var slope, out var curvature, out _)
            || !TryNewton(slope, curvature, workspace, out var step)
        )
        {
            return Hold.NoModelCritic;
        }

        var gradient = workspace.Product(slope, spread);
        Savings[agent] = -gradient.Dot(step);
        if (critics.FromSamples is { } sampled)
        {
            if (!sampled.TrySum(agent, workspace, out var ownSlope, out var ownCurvature, out var scales))
            {
                return Hold.NoSampleCritic;
            }

            foreach (ref double scale in scales)
            {
                scale = 1 / Math.Sqrt(Math.Sqrt(scale));
            }

            EigenvalueFloor.ProjectScaled(ownCurvature, scales, CurvatureFloor, workspace);
            if (!TryNewton(ownSlope, ownCurvature, workspace, out step))
            {
                return Hold.NoSampleCritic;
            }

            KeepSupportedParts(agent, step, gradient, curvature, spread, workspace);
        }

        double change = Damping * RelativeChange(agent, step, gain, spread, workspace);
        step.CopyTo(Step.Block(agent));
        Vectors.Scale(Step.Block(agent), change > radius ? Damping * radius / change : Damping);
        return Hold.None;
    }

    /// <summary>
    /// Scales the step's block for each observed agent by the share, from 0 to 1, that the fitted model supports. A block that is
    /// mostly noise gets little or nothing. The model can only shorten what LSTDQ proposes; it adds no direction of its own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepSupportedParts(int agent, Matrix step, Matrix gradient, Matrix curvature, Matrix spread, Workspace workspace)
    {
        // With a share for each column, the cost changes by 2 slopes · shares + sharesᵀ bends shares.
        int size = step.Columns;
        var bends = workspace.Take(size, size);
        Products.TransposeMultiply(step, workspace.Product(curvature, step), bends);
        Span<double> slopes = workspace.TakeZeros(size),
            shares = workspace.TakeZeros(size);
        for (int a = 0; a < size; a++)
        {
            Vectors.Multiply(bends.Row(a), spread.Row(a), bends.Row(a));
            for (int input = 0; input < step.Rows; input++)
            {
                slopes[a] += gradient[input, a] * step[input, a];
            }
        }

        for (int sweep = 0; sweep < Math.Min(Sweeps, network.Observed(agent).Length * network.Observed(agent).Length); sweep++)
        {
            int first = 0;
            foreach (int seen in network.Observed(agent))
            {
                int end = first + network.States(seen);
                double slope = 0,
                    bend = 0;
                for (int a = first; a < end; a++)
                {
                    slope += slopes[a] + Vectors.Dot(bends.Row(a), shares);
                    foreach (double entry in bends.Row(a)[first..end])
                    {
                        bend += entry;
                    }
                }

                shares[first..end].Fill(bend > 0 ? Math.Clamp(shares[first] - (slope / bend), 0, 1) : 0);
                first = end;
            }
        }

        for (int input = 0; input < step.Rows; input++)
        {
            Vectors.Multiply(step.Row(input), shares, step.Row(input));
        }
    }

    /// <summary>The largest change to any of the agent's inputs, over the RMS of that input in the data or under the gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RelativeChange(int agent, Matrix step, Gain gain, Matrix spread, Workspace workspace)
    {
        var current = workspace.Take(step.Rows, step.Columns);
        current.CopyFrom(gain.Block(agent));
        Matrix moved = workspace.Product(step, spread),
            used = workspace.Product(current, spread);
        double largest = 0;
        for (int input = 0; input < step.Rows; input++)
        {
            double power = Math.Max(fitted[agent].InputPower(input), Vectors.Dot(used.Row(input), current.Row(input)));
            largest = Math.Max(largest, Vectors.Dot(moved.Row(input), step.Row(input)) / power);
        }

        return Math.Sqrt(largest);
    }
}
