using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Synthesis;

namespace MalspiGen.Analysis;

/// <summary>The unconstrained optimum, by Hewer's policy iteration, which unlike doubling needs no inverse of R.</summary>
internal static class Riccati
{
    public static double Cost(Plant plant, Gain start)
    {
        var (workspace, everyone) = (new Workspace(), Subsystem.Everyone(plant.Network));
        var (states, inputs) = (everyone.States, everyone.Inputs);
        Matrix dynamics = plant.Model.Restrict(everyone, workspace),
            gain = everyone.Restrict(start, workspace);
        Matrix stage = plant.Model.Stage(everyone, everyone.Agents, workspace),
            noise = plant.Model.Noise(everyone, workspace);
        double best = double.PositiveInfinity;
        for (int iteration = 0; iteration < 100; iteration++)
        {
            using var scope = workspace.Scope();
            var value = ClosedLoop.Congruence(stage, gain, workspace);
            if (
                !Lyapunov.TrySolve(ClosedLoop.Close(dynamics, gain, workspace), default, value, workspace)
                || value.Dot(noise) >= best * (1 - 1e-13)
            )
            {
                break;
            }

            best = value.Dot(noise);
            var rows = workspace.Copy(stage.RowRange(states, inputs));
            Products.TransposeMultiplyAdd(dynamics.Block(0, states, states, inputs), workspace.Product(value, dynamics), rows);
            var slope = ClosedLoop.Close(rows, gain, workspace);
            Cholesky.Solve(StructuredDescent.FactorWithRidge(rows.Block(0, states, inputs, inputs)), slope);
            gain.Add(slope, -1);
        }

        return best / plant.Network.AgentCount;
    }
}
