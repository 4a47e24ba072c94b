using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Control;

/// <summary>Turns tolerances into weights by Bryson's rule, wherever an agent gives no matrix.</summary>
internal static class SignalWeights
{
    public static CostWeights Of(Signals signals, Network network)
    {
        var weights = new CostWeights(network);
        foreach (var (agent, own) in signals.Agents.Index())
        {
            var charged = new Subsystem(network, network.CostSet(agent));
            double[][] s = own.S ?? Bryson(own.States, charged.StateOffset(agent), charged.States);
            double[][] r = own.R ?? Bryson(own.Inputs, charged.InputOffset(agent), charged.Inputs);
            weights.Set(agent, s, r, own.N);
        }

        return weights;
    }

    private static double[][] Bryson(IReadOnlyList<Signal> own, int first, int size)
    {
        var weights = new Matrix(size, size);
        foreach (var (k, signal) in own.Index())
        {
            weights[first + k, first + k] = 1 / (signal.Tolerance * signal.Tolerance) ?? 0;
        }

        return weights.ToArrays();
    }
}
