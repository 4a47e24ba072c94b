using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>Runs a kernel that release 1.0 or 1.1 generated for the moments, and the general code for the rest.</summary>
internal sealed class EarlierKernel(CriticKernel earlier)
    : GeneralKernel(earlier.StateCount, earlier.InputCount, earlier.Pitch, earlier.Runs)
{
    internal override bool IsGenerated => true;

    internal override void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments) =>
        earlier.Accumulate(signals, features, samples, moments);

    internal override void WriteGram(ReadOnlySpan<double> moments, Matrix gram) =>
        earlier.ExpandGram(moments, gram.Storage, gram.Stride);
}
