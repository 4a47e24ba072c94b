using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>J and its gradient at one gain, with each agent's factors of the Gauss-Newton curvature, H_i ⊗ Σ_O.</summary>
internal sealed class CostGradient
{
    public CostGradient(Network network)
    {
        Gradient = new(network);
        Curvatures = new Matrix[network.AgentCount];
        Covariances = new Matrix[network.AgentCount];
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            Curvatures[agent] = new(network.Inputs(agent), network.Inputs(agent));
            Covariances[agent] = new(network.ObservedCount(agent), network.ObservedCount(agent));
        }
    }

    public double Cost { get; set; }

    public Gain Gradient { get; }

    /// <summary>H_i: the agent's block of 2 (R + Bᵀ P B) / N.</summary>
    public Matrix[] Curvatures { get; }

    /// <summary>Σ_O: the stationary covariance of what the columns of K_i multiply.</summary>
    public Matrix[] Covariances { get; }

    /// <summary>The variance of noise on one input that would cost its equal share of J.</summary>
    public double AffordableVariance(int agent, int input) =>
        2 * Cost / (Gradient.Network.InputCount * Curvatures[agent][input, input]);
}
