using MalspiGen.CompilerServices;

namespace MalspiGen.Tests;

/// <summary>Runs the kernels at one width for a while. .NET emulates a width that the processor lacks.</summary>
public sealed class VectorWidth : IDisposable
{
    private readonly int original = Simd.Width;

    public VectorWidth(int bits) => Simd.Width = bits;

    public static int[] All => [128, 256, 512];

    public void Dispose() => Simd.Width = original;
}
