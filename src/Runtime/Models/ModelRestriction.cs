using System.Runtime.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>
/// A model's dense matrices over a subsystem. Each is written over zeros, or returned in the caller's workspace scope.
/// </summary>
internal static class ModelRestriction
{
    /// <summary>[A B]. The effects of other agents are left out.</summary>
    public static Matrix Restrict(this LinearModel model, Subsystem over, Workspace workspace)
    {
        var local = workspace.TakeZeros(over.States, over.Size);
        model.WriteDynamics(over, local);
        return local;
    }

    /// <summary>The matrix over z of the summed stage cost of some agents, whose cost sets must lie in the subsystem.</summary>
    public static Matrix Stage(this LinearModel model, Subsystem over, ReadOnlySpan<int> costAgents, Workspace workspace)
    {
        var stage = workspace.TakeZeros(over.Size, over.Size);
        model.AddStage(over, costAgents, 1, stage, workspace);
        return stage;
    }

    /// <summary>The noise covariance W.</summary>
    public static Matrix Noise(this LinearModel model, Subsystem over, Workspace workspace)
    {
        var noise = workspace.TakeZeros(over.States, over.States);
        model.WriteNoise(over, noise, workspace);
        return noise;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteDynamics(this LinearModel model, Subsystem over, StridedMatrix target)
    {
        var network = model.Network;
        foreach (int agent in over.Agents)
        {
            var source = model.Dynamics[agent];
            int top = over.StateOffset(agent);
            int stateColumn = 0;
            int inputColumn = model.StateColumn(agent, network.AgentCount);
            foreach (int driver in network.Drivers(agent))
            {
                var onStates = source.Block(0, stateColumn, source.Rows, network.States(driver));
                var onInputs = source.Block(0, inputColumn, source.Rows, network.Inputs(driver));
                if (over.StateOffset(driver) is >= 0 and int left)
                {
                    target.Write(top, left, onStates, model.Damping);
                    target.Write(top, over.States + over.InputOffset(driver), onInputs, model.Damping);
                }

                stateColumn += onStates.Columns;
                inputColumn += onInputs.Columns;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddStage(
        this LinearModel model,
        Subsystem over,
        ReadOnlySpan<int> costAgents,
        double factor,
        StridedMatrix stage,
        Workspace workspace
    )
    {
        foreach (int costAgent in costAgents)
        {
            using var scope = workspace.Scope();
            var form = model.Costs.Forms[costAgent];
            var positions = workspace.TakeIntegers(form.Rows);
            model.WriteCostPositions(over, costAgent, positions);
            for (int a = 0; a < positions.Length; a++)
            {
                var weights = form.Row(a);
                for (int b = 0; b < positions.Length; b++)
                {
                    stage[positions[a], positions[b]] += factor * weights[b];
                }
            }

            for (int k = 0, count = model.ExtraCount(costAgent); k < count; k++)
            {
                var (weight, first, second) = model.Extra(over, costAgent, k);
                stage[first, second] += factor * weight / 2;
                stage[second, first] += factor * weight / 2;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteNoise(this LinearModel model, Subsystem over, StridedMatrix noise, Workspace workspace)
    {
        foreach (int agent in over.Agents)
        {
            var root = model.NoiseRoots[agent];
            int first = over.StateOffset(agent);
            for (int a = 0; a < root.Rows; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    double covariance = Vectors.Dot(root.Row(a), root.Row(b));
                    noise[first + a, first + b] = covariance;
                    noise[first + b, first + a] = covariance;
                }
            }

            for (int k = 0; model.Correlation is { IsSignificant: true } && over.Agents[k] < agent; k++)
            {
                using var scope = workspace.Scope();
                var block = CrossNoise(model, agent, over.Agents[k], workspace);
                noise.Write(first, over.StateOffset(over.Agents[k]), block);
                noise.Write(over.StateOffset(over.Agents[k]), first, workspace.Transposed(block));
            }
        }
    }

    private static Matrix CrossNoise(LinearModel model, int first, int second, Workspace workspace)
    {
        var between = model.Correlation!.Between(first, second);
        var left = workspace.Product(model.NoiseRoots[first].Block(0, 0, between.Rows, between.Rows), between);
        var right = model.NoiseRoots[second].Block(0, 0, between.Columns, between.Columns);
        return workspace.Product(left, workspace.Transposed(right));
    }
}
