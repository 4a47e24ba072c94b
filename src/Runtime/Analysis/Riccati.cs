using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Analysis;

/// <summary>The unconstrained optimum, by Hewer's policy iteration, which unlike doubling needs no inverse of R.</summary>
internal static class Riccati
{
    public static double Cost(LinearModel model, Gain start)
    {
        var workspace = new Workspace();
        var everyone = Subsystem.Everyone(model.Network);
        var states = everyone.States;
        var inputs = everyone.Inputs;
        Matrix dynamics = model.Restrict(everyone, workspace);
        Matrix gain = everyone.Restrict(start, workspace);
        Matrix stage = model.Stage(everyone, everyone.Agents, workspace);
        Matrix noise = model.Noise(everyone, workspace);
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
            Cholesky.Solve(Cholesky.FactorSemiDefinite(rows.Block(0, states, inputs, inputs), 1e-12, workspace), slope);
            gain.Add(slope, -1);
        }

        return best / model.Network.AgentCount;
    }
}
