using System.Runtime.InteropServices;

namespace MalspiGen.Numerics;

/// <summary>Storage that starts on a cache line, since a vector that straddles two takes twice as long to load.</summary>
internal static partial class AlignedArray
{
    private const int Line = 8;

    // Pinning is slow to allocate and to collect, and small arrays gain little from it.
    private const int SmallestAligned = 2048;

    // A longer array all but never moves anyway, and the collector would not give its pages back if it were pinned.
    private const int LongestPinned = 1 << 23;

    private const int HugePage = 2 << 20;

    /// <summary>Allocates zeros, with one spare vector after <paramref name="offset"/> + <paramref name="length"/>.</summary>
    public static double[] Allocate(int length, out int offset)
    {
        if (length < SmallestAligned)
        {
            offset = 0;
            return new double[length + Line];
        }

        return Allocate(length, length <= LongestPinned, out offset);
    }

    /// <summary>The same, pinned and aligned whatever the length.</summary>
    public static double[] AllocatePinned(int length, out int offset) => Allocate(length, isPinned: true, out offset);

    private static unsafe double[] Allocate(int length, bool isPinned, out int offset)
    {
        double[] array = GC.AllocateArray<double>(checked(length + (2 * Line)), isPinned);
        fixed (double* start = array)
        {
            offset = (int)(-(nint)start & 63) / sizeof(double);
            if (OperatingSystem.IsLinux() && length >= 2 * HugePage / sizeof(double))
            {
                AskForHugePages((nint)start, (nint)length * sizeof(double));
            }
        }

        return array;
    }

    /// <summary>As NumPy does. Faulting small pages in takes longer than filling them, and a refusal does no harm.</summary>
    private static void AskForHugePages(nint start, nint bytes)
    {
        const int Advice = 14;
        nint first = (start + HugePage - 1) & -HugePage;
        _ = Madvise(first, (start + bytes - first) & -HugePage, Advice);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Madvise(nint start, nint length, int advice);
}
