using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace MalspiGen.Numerics;

internal static class Cache
{
    /// <summary>Asks for an entry ahead of its use. It is only a hint, so the entry need not exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Fetch(ref double origin, nint offset)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((double*)Unsafe.AsPointer(ref origin) + offset);
        }
    }
}
