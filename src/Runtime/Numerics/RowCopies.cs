using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MalspiGen.Numerics;

/// <summary>
/// Copies between matrices that do not overlap. Most rows are short, and a call for each would outlast its copy.
/// </summary>
internal static class RowCopies
{
    // From this length on, the library's copy is the faster.
    private const int LongRow = 1024;

    /// <summary>Copies the source into the top left corner of the target, and leaves the rest as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(in Matrix source, in Matrix target)
    {
        if (source.Rows == 0 || source.Columns == 0)
        {
            return;
        }

        // These two are the only bounds checks that the loops need.
        _ = source.Row(source.Rows - 1);
        _ = target.Row(source.Rows - 1)[source.Columns - 1];
        switch (source.Columns)
        {
            case >= LongRow:
                CopyLong(source, target);
                break;
            case >= 8:
                Copy<Vector512<double>>(source, target);
                break;
            case >= 4:
                Copy<Vector256<double>>(source, target);
                break;
            case >= 2:
                Copy<Vector128<double>>(source, target);
                break;
            default:
                Copy<double>(source, target);
                break;
        }
    }

    /// <summary>Each row is cut into chunks, the last of which may overlap the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy<TChunk>(in Matrix source, in Matrix target)
        where TChunk : struct
    {
        nint chunk = Unsafe.SizeOf<TChunk>() / sizeof(double);
        nint last = source.Columns - chunk;
        nint fromStride = source.Stride;
        nint toStride = target.Stride;
        ref double fromOrigin = ref source.Origin;
        ref double toOrigin = ref target.Origin;
        for (nint row = 0, rows = source.Rows; row < rows; row++)
        {
            ref double from = ref Unsafe.Add(ref fromOrigin, row * fromStride);
            ref double to = ref Unsafe.Add(ref toOrigin, row * toStride);
            for (nint at = 0; at < last; at += chunk)
            {
                Move<TChunk>(ref from, ref to, at);
            }

            Move<TChunk>(ref from, ref to, last);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Move<TChunk>(ref double from, ref double to, nint at)
        where TChunk : struct
    {
        var chunk = Unsafe.ReadUnaligned<TChunk>(in Unsafe.As<double, byte>(ref Unsafe.Add(ref from, at)));
        Unsafe.WriteUnaligned(ref Unsafe.As<double, byte>(ref Unsafe.Add(ref to, at)), chunk);
    }

    private static void CopyLong(in Matrix source, in Matrix target)
    {
        for (int row = 0; row < source.Rows; row++)
        {
            source.Row(row).CopyTo(target.Row(row));
        }
    }
}
