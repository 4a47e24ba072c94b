using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>J and its gradient at one gain, with each agent's factors of the Gauss-Newton curvature, H_i ⊗ Σ_O.</summary>
internal sealed class CostGradient
{
    private readonly double[] curvatures;
    private readonly double[] covariances;

    public CostGradient(Network network)
    {
        Gradient = new(network);
        (curvatures, Curvatures) = Squares(network.AgentCount, network.Inputs);
        (covariances, Covariances) = Squares(network.AgentCount, network.ObservedCount);
    }

    public double Cost { get; set; }

    public Gain Gradient { get; }

    /// <summary>H_i: the agent's block of 2 (R + Bᵀ P B) / N.</summary>
    public Matrix[] Curvatures { get; }

    /// <summary>Σ_O: the stationary covariance of what the columns of K_i multiply.</summary>
    public Matrix[] Covariances { get; }

    /// <summary>The entries of every H_i in turn.</summary>
    public Span<double> AllCurvatures => curvatures;

    /// <summary>The entries of every Σ_O in turn.</summary>
    public Span<double> AllCovariances => covariances;

    public void Clear()
    {
        Array.Clear(Gradient.Values);
        AllCurvatures.Clear();
        AllCovariances.Clear();
    }

    /// <summary>The variance of noise on one input that would cost its equal share of J.</summary>
    public double AffordableVariance(int agent, int input) =>
        2 * Cost / (Gradient.Network.InputCount * Curvatures[agent][input, input]);

    /// <summary>What noise of variance 1 on each input adds to the total cost: the diagonal of R + Bᵀ P B.</summary>
    public double[] NoiseCosts() =>
        [.. Curvatures.SelectMany(block => Enumerable.Range(0, block.Rows).Select(k => block[k, k] * Curvatures.Length / 2))];

    /// <summary>Square matrices end to end, with a spare vector after the last.</summary>
    private static (double[] Entries, Matrix[] Views) Squares(int count, Func<int, int> size)
    {
        var entries = new double[checked(Enumerable.Range(0, count).Sum(agent => size(agent) * size(agent)) + 8)];
        var views = new Matrix[count];
        for (int agent = 0, first = 0; agent < count; agent++)
        {
            views[agent] = new(entries, first, size(agent), size(agent), size(agent));
            first += size(agent) * size(agent);
        }

        return (entries, views);
    }
}
