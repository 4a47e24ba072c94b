using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>Which noise a network gets. It depends on its size alone, and so not on the kernels or the threads.</summary>
internal static class NoiseStreams
{
    // Up to here one thread simulates the whole network, and a seed gives the numbers that it gave in release 1.0.
    private const int MostSequentialStates = 512;

    public static bool IsSequential(Network network) => network.Declared.StateCount <= MostSequentialStates;

    /// <param name="network">The network.</param>
    /// <param name="signals">The numbers drawn in each step.</param>
    /// <param name="sequential">The stream for a small network.</param>
    public static INoiseStream For(Network network, int signals, GaussianSource sequential) =>
        IsSequential(network) ? sequential : new CounterNoise(signals);
}
