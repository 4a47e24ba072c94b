using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MalspiGen.Numerics;

/// <summary>Transposes in blocks of 4 × 4 that stay in registers.</summary>
internal static class Transposition
{
    /// <summary>Writes each column of the source as a row of the target, which must not overlap it.</summary>
    /// <param name="source">The source.</param>
    /// <param name="target">The target.</param>
    /// <param name="targetRows">The row for each column, or −1 to leave it out. Empty keeps the order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(in Matrix source, in Matrix target, ReadOnlySpan<int> targetRows)
    {
        int whole = Avx.IsSupported ? source.Rows & ~3 : 0;
        nint stride = source.Stride;
        for (int left = 0; left < source.Columns && source.Rows > 0; left += 4)
        {
            ref double from = ref source[0, left];
            ref double first = ref RowFor(left, source, target, targetRows);
            ref double second = ref RowFor(left + 1, source, target, targetRows);
            ref double third = ref RowFor(left + 2, source, target, targetRows);
            ref double fourth = ref RowFor(left + 3, source, target, targetRows);
            if (!targetRows.IsEmpty)
            {
                FetchSequel(ref first, source.Rows);
                FetchSequel(ref second, source.Rows);
                FetchSequel(ref third, source.Rows);
                FetchSequel(ref fourth, source.Rows);
            }

            nint row = 0;
            for (; row < whole; row += 4)
            {
                var a = Vector256.LoadUnsafe(ref from, (nuint)(row * stride));
                var b = Vector256.LoadUnsafe(ref from, (nuint)((row + 1) * stride));
                var c = Vector256.LoadUnsafe(ref from, (nuint)((row + 2) * stride));
                var d = Vector256.LoadUnsafe(ref from, (nuint)((row + 3) * stride));
                var evenTop = Avx.UnpackLow(a, b);
                var oddTop = Avx.UnpackHigh(a, b);
                var evenBottom = Avx.UnpackLow(c, d);
                var oddBottom = Avx.UnpackHigh(c, d);
                Put(Avx.Permute2x128(evenTop, evenBottom, 0x20), ref first, row);
                Put(Avx.Permute2x128(oddTop, oddBottom, 0x20), ref second, row);
                Put(Avx.Permute2x128(evenTop, evenBottom, 0x31), ref third, row);
                Put(Avx.Permute2x128(oddTop, oddBottom, 0x31), ref fourth, row);
            }

            for (; row < source.Rows; row++)
            {
                ref double entries = ref Unsafe.Add(ref from, row * stride);
                Put(entries, ref first, row);
                Put(Unsafe.Add(ref entries, 1), ref second, row);
                Put(Unsafe.Add(ref entries, 2), ref third, row);
                Put(Unsafe.Add(ref entries, 3), ref fourth, row);
            }
        }
    }

    /// <summary>
    /// Asks for the stretch of a row that the next call will write. The rows are too many for the processor to foresee.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void FetchSequel(ref double row, int length)
    {
        for (int at = length; Sse.IsSupported && !Unsafe.IsNullRef(ref row) && at < 2 * length; at += 8)
        {
            Sse.Prefetch1((double*)Unsafe.AsPointer(ref row) + at);
        }
    }

    /// <summary>A null reference for a column that is left out or is past the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double RowFor(int column, in Matrix source, in Matrix target, ReadOnlySpan<int> targetRows)
    {
        int row =
            column >= source.Columns ? -1
            : targetRows.IsEmpty ? column
            : targetRows[column];
        return ref row < 0 ? ref Unsafe.NullRef<double>() : ref target.Row(row)[..source.Rows][0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put<TValue>(TValue value, ref double row, nint offset)
    {
        if (!Unsafe.IsNullRef(ref row))
        {
            Unsafe.WriteUnaligned(ref Unsafe.As<double, byte>(ref Unsafe.Add(ref row, offset)), value);
        }
    }
}
