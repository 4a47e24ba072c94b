using MalspiGen.Models;
using MalspiGen.Numerics;

namespace MalspiGen.Synthesis;

/// <summary>J and its gradient at one gain, with each agent's blocks of the Hessian's main term, 2 H ⊗ Σ_O / N.</summary>
internal sealed record ExactGradient(double Cost, Gain Gradient, Matrix[] Curvatures, Matrix[] Spreads)
{
    /// <summary>Null if the gain does not stabilize the plant.</summary>
    public static ExactGradient? At(Plant plant, Gain gain, ClosedPieces pieces, Workspace workspace)
    {
        var network = plant.Network;
        var gradient = new Gain(network);
        Matrix[] curvatures =
        [
            .. Enumerable.Range(0, network.AgentCount).Select(agent => new Matrix(network.Inputs(agent), network.Inputs(agent))),
        ];
        var spreads = new Matrix[network.AgentCount];
        double cost = 0,
            share = 2.0 / network.AgentCount;
        foreach (var (over, payers) in pieces.Pieces)
        {
            using var scope = workspace.Scope();
            var (loop, stage) = (new LocalLoop(plant.Model, over, gain, workspace), plant.Model.Stage(over, payers, workspace));
            if (!loop.TryCovariance(out var covariance) || !loop.TryValue(stage, out var value))
            {
                return null;
            }

            cost += value.Dot(plant.Model.Noise(over, workspace)) / network.AgentCount;
            var rows = loop.Q(stage, value).RowRange(over.States, over.Inputs);
            var slopes = workspace.Product(ClosedLoop.Close(rows, loop.Gain, workspace), covariance);
            foreach (int agent in over.Agents)
            {
                int top = over.InputOffset(agent),
                    inputs = network.Inputs(agent);
                var own = over.ObservedColumns(slopes.RowRange(top, inputs), agent, workspace);
                for (int input = 0; input < inputs; input++)
                {
                    Vectors.AddScaled(gradient.Block(agent).Slice(input * own.Columns, own.Columns), share, own.Row(input));
                }

                curvatures[agent].Add(rows.Block(top, over.States + top, inputs, inputs), share);
                spreads[agent] =
                    spreads[agent].Rows > 0 ? spreads[agent] : over.ObservedBlock(covariance, agent, workspace).Clone();
            }
        }

        return new(cost, gradient, curvatures, spreads);
    }
}
