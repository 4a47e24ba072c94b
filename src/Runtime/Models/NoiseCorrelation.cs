using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>The correlation of the standard normal numbers behind different agents' noises, one for each reading.</summary>
internal sealed class NoiseCorrelation(Network network)
{
    public Matrix Matrix { get; } = new(network.StateCount, network.StateCount);

    /// <summary>If not, the agents' noises are taken to be independent.</summary>
    public bool IsSignificant { get; set; }

    public Matrix Between(int first, int second) =>
        Matrix.Block(network.StateOffset(first), network.StateOffset(second), network.States(first), network.States(second));
}
