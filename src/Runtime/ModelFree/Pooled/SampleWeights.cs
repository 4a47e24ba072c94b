using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Recipes.Pooled;

/// <summary>Inverse-variance weights for each group's samples, which are what makes its regression efficient.</summary>
/// <remarks>
/// The TD error at z has variance 2 tr((PW)²) + 4 |√W P [A B] z|², with P from the fitted model. Written as σ² (1 + |G z|²), it
/// gives a sample the weight 1 / (1 + |G z|²).
/// </remarks>
internal sealed class SampleWeights
{
    // A set that is cut by Hops can be unstable on its own. Its weights then come from a damped copy.
    private const double DampingStep = 0.9;
    private const double LeastDamping = 0.01;

    private readonly CriticGroup[] groups;
    private readonly FittedModel fitted;
    private readonly LoopBatch[] batches;
    private readonly Matrix[] maps;
    private readonly double[] errors;
    private readonly Action<int, Workspace> updateBatch;
    private (LinearModel? Model, Gain Gain) current;

    public SampleWeights(CriticPlan plan, FittedModel fitted)
    {
        this.fitted = fitted;
        groups = plan.Groups;
        batches = LoopBatch.Deal(groups.Select(group => group.Over), plan.Kernels);
        maps = [.. groups.Select(group => new Matrix(group.Over.States, group.Over.Size))];
        errors = new double[groups.Length];
        updateBatch = (batch, workspace) => Update(batches[batch], workspace);
    }

    /// <summary>A group's G.</summary>
    public Matrix NoiseMap(int group) => maps[group];

    /// <summary>A group's σ: the standard deviation of the TD error of a sample of weight 1; or 0 if that is not known.</summary>
    public double LeastError(int group) => errors[group];

    public void Update(LinearModel? model, Gain gain)
    {
        current = (model, gain);
        fitted.Pool.For(batches.Length, updateBatch);
    }

    private void Update(LoopBatch batch, Workspace workspace)
    {
        bool isDone = batch.OverStates is not null && current.Model is { } model && TryUpdateInLanes(batch, model, workspace);
        foreach (int member in batch.Members)
        {
            if (!isDone)
            {
                UpdateAlone(groups[member], workspace);
            }

            if (!(errors[member] > 0))
            {
                WriteStateScales(groups[member].Over, maps[member]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryUpdateInLanes(LoopBatch batch, LinearModel model, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var loops = new LaneLoops(batch, workspace);
        for (int lane = 0; lane < batch.Members.Length; lane++)
        {
            var group = groups[batch.Members[lane]];
            loops.Load(lane, model, group.Over, current.Gain, workspace);
            AddMeanStage(model, group, loops.Stage.Lane(lane), workspace);
        }

        if (!loops.TrySolve(withCovariance: false))
        {
            return false;
        }

        var ahead = loops.ValueAhead();
        for (int lane = 0; lane < batch.Members.Length; lane++)
        {
            Write(batch.Members[lane], loops.Noise.Lane(lane), loops.Value.Lane(lane), ahead.Lane(lane));
        }

        return true;
    }

    private void UpdateAlone(CriticGroup group, Workspace workspace)
    {
        errors[group.Index] = 0;
        for (var model = current.Model; model?.Damping > LeastDamping; model = model.Damped(DampingStep))
        {
            using var scope = workspace.Scope();
            var loop = new LocalLoop(model, group.Over, current.Gain, workspace);
            var stage = workspace.TakeZeros(group.Over.Size, group.Over.Size);
            AddMeanStage(model, group, stage, workspace);
            if (loop.TryValue(stage, out var value))
            {
                Write(group.Index, model.Noise(group.Over, workspace), value, workspace.Product(value, loop.Dynamics));
                return;
            }
        }
    }

    private static void AddMeanStage(LinearModel model, CriticGroup group, StridedMatrix stage, Workspace workspace)
    {
        foreach (var critic in group.Critics)
        {
            model.AddStage(group.Over, critic.CostAgents, 1.0 / group.Critics.Count, stage, workspace);
        }
    }

    /// <summary>Writes σ and G, from W, P and P [A B].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(int group, StridedMatrix noise, StridedMatrix value, StridedMatrix ahead)
    {
        var map = maps[group];
        double variance = 0;
        for (int a = 0; a < map.Rows; a++)
        {
            for (int b = 0; b < map.Rows; b++)
            {
                variance += 2 * value[a, b] * value[a, b] * noise[a, a] * noise[b, b];
            }
        }

        errors[group] = Math.Sqrt(variance);
        for (int a = 0; a < map.Rows; a++)
        {
            double scale = 2 * Math.Sqrt(noise[a, a] / variance);
            for (int j = 0; j < map.Columns; j++)
            {
                map[a, j] = scale * ahead[a, j];
            }
        }
    }

    /// <summary>Until there is a model, samples count for less as their states are larger than usual.</summary>
    private void WriteStateScales(Subsystem over, Matrix map)
    {
        map.Clear();
        foreach (int agent in over.Agents)
        {
            for (int state = 0; state < fitted.Network.States(agent); state++)
            {
                int row = over.StateOffset(agent) + state;
                double power = fitted.StateVariance(agent, state);
                map[row, row] = power > 0 ? Math.Sqrt(10 / power / map.Rows) : 0;
            }
        }
    }
}
