using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Recipes.Paper;

/// <summary>The paper's LSTDQ for one group of critics: one shared solve, and then each critic's Q matrix.</summary>
internal sealed class GroupEstimator(CriticGroup group, IReadOnlyList<double> noise)
{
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
    private Form form;

    private enum Form
    {
        /// <summary>Coefficients of the features of x and u − K x.</summary>
        Primal,

        /// <summary>Weights of the samples.</summary>
        Dual,

        /// <summary>Coefficients of the features of x and u.</summary>
        MinimumNorm,
    }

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
        form = rollout.Count < group.Features ? Form.Dual : Form.Primal;
        WasUnderdetermined |= form == Form.Dual;
        Reserve(form == Form.Dual ? rollout.Count : (int)group.Features);
        if (form == Form.Primal && TrySolvePrimal(rollout, local, workspace))
        {
            return;
        }

        var dual = new DualSystem(group, rollout, local, variances, workspace);
        dual.WriteCovariance(Covariance);
        if (form == Form.Dual && dual.TrySolve(solution))
        {
            return;
        }

        LostRank = true;
        if (form == Form.Dual && !MinimumNorm.IsAffordable(rollout.Count, group.Features))
        {
            dual.SolveSingular(solution);
            return;
        }

        form = Form.MinimumNorm;
        Reserve((int)group.Features);
        MinimumNorm.Solve(dual, solution);
    }

    /// <summary>Writes one critic's estimate, before projection, for the rollout and gain last solved for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteQ(int member, Rollout rollout, Matrix gain, Matrix q, Workspace workspace)
    {
        using var scope = workspace.Scope();
        if (form == Form.Dual)
        {
            new DualSystem(group, rollout, gain, variances, workspace).WriteQ(solution.Row(member), q);
            return;
        }

        Monomials.ToQuadraticForm(solution.Row(member), q);
        if (form == Form.Primal)
        {
            // Substitutes u − K x: first in the columns, then in the rows.
            int states = gain.Columns;
            int inputs = gain.Rows;
            Products.MultiplyAdd(workspace.Copy(q.Block(0, states, q.Rows, inputs)), gain, q.LeftColumns(states), -1);
            Products.TransposeMultiplyAdd(gain, q.RowRange(states, inputs), q.RowRange(0, states), -1);
            q.MirrorUpper();
        }
    }

    private void Reserve(int columns)
    {
        if (solution.Columns != columns)
        {
            solution = new Matrix(group.Critics.Count, columns);
        }
    }

    // With u − K x in place of u, the on-policy next features are those of x' alone, so no matrix has to be mapped through K.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySolvePrimal(Rollout rollout, Matrix gain, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int count = group.Kernel.FeatureCount;
        int members = group.Critics.Count;
        var moments = new CriticMoments(group, workspace.TakeZeros(1, CriticMoments.Length(group)));
        moments.Add(rollout, gain, noiseMap: default, workspace);

        Matrix system = workspace.TakeZeros(count + members, count);
        Matrix scale = workspace.TakeZeros(2, count);
        var sums = workspace.Take(count);
        moments.FeatureSums(sums);
        group.Kernel.ExpandGram(moments.Values, system.Storage, system.Stride);
        for (int feature = 0; feature < count; feature++)
        {
            scale[0, feature] = scale[1, feature] = 1 / Math.Sqrt(system[feature, feature]);
        }

        group.Kernel.SubtractNextValue(moments.Values, sums, variances, system.Storage);
        for (int member = 0; member < members; member++)
        {
            moments.Cost(member)[1..].CopyTo(system.Row(count + member));
        }

        if (!Lu.TrySolveRows(system, scale, workspace.TakeIntegers(count)))
        {
            return false;
        }

        system.RowRange(count, members).CopyTo(solution);
        Vectors.Scale(sums, 1.0 / rollout.Count);
        Monomials.ToSecondMoments(sums, Covariance);
        return true;
    }
}
