using System.Runtime.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelFree.Paper;

/// <summary>The paper's LSTDQ for one group of critics: one shared solve, and then each critic's Q matrix.</summary>
/// <param name="group">The critics.</param>
/// <param name="noise">The standard deviation of each agent's process noise.</param>
/// <param name="idle">The threads, if this is the only group and so has them all to itself.</param>
internal sealed class GroupEstimator(CriticGroup group, IReadOnlyList<double> noise, WorkerPool? idle)
{
    // Rounding leaves a singular system a smallest singular value below this.
    private const double Singular = 1e-14;

    // What a controller remembers takes no noise.
    private readonly double[] variances =
    [
        .. group.Over.Agents.SelectMany(agent =>
            Enumerable
                .Repeat(noise[agent] * noise[agent], group.Over.Network.Declared.States(agent))
                .Concat(new double[group.Over.Network.States(agent) - group.Over.Network.Declared.States(agent)])
        ),
    ];

    // A row for each critic: coefficients of the features, or in dual form a weight for each sample.
    private Matrix solution;
    private bool isDual;
    private bool needsDoubles;

    /// <summary>The mean of x xᵀ over the last rollout.</summary>
    public Matrix Covariance { get; } = new(group.Over.States, group.Over.States);

    /// <summary>Whether any rollout has had fewer samples than features.</summary>
    public bool WasUnderdetermined { get; private set; }

    /// <summary>Whether any system has been singular although its size did not make it so.</summary>
    public bool LostRank { get; private set; }

    public void Solve(Rollout rollout, Gain gain, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var local = group.Over.Restrict(gain, workspace);
        isDual = rollout.Count < group.Features;
        WasUnderdetermined |= isDual;
        bool expands = isDual && DualCoefficients.Pays(group.Critics.Count, group.Features);
        Reserve(isDual && !expands ? rollout.Count : (int)group.Features);
        if (!isDual && TrySolvePrimal(rollout, local, workspace))
        {
            return;
        }

        var dual = new DualSystem(group, rollout, local, variances, workspace);
        dual.WriteCovariance(Covariance);
        var weights = expands ? workspace.Take(group.Critics.Count, rollout.Count) : solution;
        if (!isDual || !TrySolveDual(dual, weights))
        {
            LostRank = true;
            isDual = false;
            Reserve((int)group.Features);
            MinimumNorm.Solve(dual, solution);
        }
        else if (expands)
        {
            isDual = false;
            DualCoefficients.Write(dual, weights, solution, idle, workspace);
        }
    }

    /// <summary>Writes one critic's estimate, before projection, for the rollout and gain last solved for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteQ(int member, Rollout rollout, Matrix gain, Matrix q, Workspace workspace)
    {
        using var scope = workspace.Scope();
        if (isDual)
        {
            new DualSystem(group, rollout, gain, variances, workspace).WriteQ(solution.Row(member), q);
            return;
        }

        group.Kernel.WriteQ(solution.Row(member), q);
    }

    private void Reserve(int columns)
    {
        if (solution.Columns != columns)
        {
            solution = new Matrix(group.Critics.Count, columns);
        }
    }

    /// <summary>False if the samples are dependent, and few enough for the more exact solve that needs their features.</summary>
    private bool TrySolveDual(in DualSystem dual, Matrix weights)
    {
        if (dual.TrySolve(weights, idle))
        {
            return true;
        }

        if (MinimumNorm.IsAffordable(weights.Columns, group.Features))
        {
            return false;
        }

        LostRank = true;
        dual.SolveSingular(weights);
        return true;
    }

    private bool TrySolvePrimal(Rollout rollout, Matrix gain, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var offsets = ClosedLoop.NoiseFeatures(variances, gain, workspace);
        return TryRefine(rollout, gain, offsets, workspace) || TrySolveInDoubles(rollout, gain, offsets, workspace);
    }

    private bool TryRefine(Rollout rollout, Matrix gain, ReadOnlySpan<double> offsets, Workspace workspace)
    {
        if (needsDoubles || !RefinedSolve.Pays(group, rollout.Count))
        {
            return false;
        }

        using var scope = workspace.Scope();
        var refined = new RefinedSolve(group, rollout, gain, offsets, workspace);
        refined.WriteCovariance(Covariance);

        // Later rollouts are much like this one, and each failure would waste a solve.
        needsDoubles = !refined.TrySolve(solution.Row(0));
        return !needsDoubles;
    }

    private bool TrySolveInDoubles(Rollout rollout, Matrix gain, ReadOnlySpan<double> offsets, Workspace workspace)
    {
        var moments = new CriticMoments(group, workspace.TakeZeros(1, CriticMoments.Length(group)));
        moments.Add(rollout, workspace);
        var system = new LstdqSystem(group, moments, workspace);
        if (!system.TrySolve(gain, offsets))
        {
            return false;
        }

        system.Coefficients.CopyTo(solution);
        Vectors.Scale(system.Sums, 1.0 / rollout.Count);
        Monomials.ToSecondMoments(system.Sums, Covariance);
        return !(system.SmallestSingularValue() < Singular);
    }
}
