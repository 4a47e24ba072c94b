using System.ComponentModel;
using System.Runtime.Intrinsics.X86;

namespace MalspiGen.CompilerServices;

/// <summary>The choice of vector width. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Simd
{
    /// <summary>The width in bits that kernels run at: the widest that the processor has. Only tests set it.</summary>
    /// <remarks>
    /// .NET reports 512-bit vectors as unaccelerated on some processors that have them, so this asks for the instructions.
    /// </remarks>
    public static int Width { get; internal set; } =
        Avx512F.IsSupported ? 512
        : Avx2.IsSupported ? 256
        : 128;
}
