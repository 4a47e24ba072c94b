namespace MalspiGen.Sampling;

/// <summary>How a run draws its noise. The kind depends on neither the kernels nor the threads.</summary>
internal enum NoiseKind
{
    /// <summary>One number after another, as in release 1.0.</summary>
    Sequential,

    /// <summary>Each number on its own, so that threads can share a simulation.</summary>
    Counted,
}
