namespace MalspiGen.Numerics;

/// <summary>Gaussian noise on some signals, step after step.</summary>
internal interface INoiseStream
{
    void Reseed(int seed);

    /// <summary>Takes a step: adds scales[i] times a fresh standard normal number to each target[i].</summary>
    void AddNoise(Span<double> target, ReadOnlySpan<double> scales);
}
