using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MalspiGen.Numerics;

/// <summary>Transposes in blocks of 8 × 8 or 4 × 4 that stay in registers.</summary>
internal static class Transposition
{
    /// <summary>Writes each column of the source as a row of the target, which must not overlap it.</summary>
    /// <param name="source">The source.</param>
    /// <param name="target">The target.</param>
    /// <param name="targetRows">The row for each column, or −1 to leave it out. Empty keeps the order.</param>
    public static void Write(in Matrix source, in Matrix target, ReadOnlySpan<int> targetRows)
    {
        int wide = Avx512F.IsSupported && source.Columns >= 8 ? source.Rows & ~7 : 0;
        if (wide > 0)
        {
            WriteByEights(source.RowRange(0, wide), target, targetRows);
        }

        if (wide < source.Rows)
        {
            var rest = source.RowRange(wide, source.Rows - wide);
            WriteByFours(rest, target.Block(0, wide, target.Rows, target.Columns - wide), targetRows);
        }
    }

    /// <summary>For a multiple of eight rows. Each load and each store is a whole cache line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteByEights(in Matrix source, in Matrix target, ReadOnlySpan<int> targetRows)
    {
        const byte Evens = 0b10_00_10_00;
        const byte Odds = 0b11_01_11_01;
        nint stride = source.Stride;
        for (int left = 0; left < source.Columns; left += 8)
        {
            ref double to0 = ref RowFor(left, source, target, targetRows);
            ref double to1 = ref RowFor(left + 1, source, target, targetRows);
            ref double to2 = ref RowFor(left + 2, source, target, targetRows);
            ref double to3 = ref RowFor(left + 3, source, target, targetRows);
            ref double to4 = ref RowFor(left + 4, source, target, targetRows);
            ref double to5 = ref RowFor(left + 5, source, target, targetRows);
            ref double to6 = ref RowFor(left + 6, source, target, targetRows);
            ref double to7 = ref RowFor(left + 7, source, target, targetRows);
            ref double origin = ref source[0, left];
            for (nint row = 0, rows = source.Rows; row < rows; row += 8)
            {
                ref double from = ref Unsafe.Add(ref origin, row * stride);
                var (a0, a1) = Interleave(ref from, 0, stride);
                var (b0, b1) = Interleave(ref from, 2 * stride, stride);
                var (c0, c1) = Interleave(ref from, 4 * stride, stride);
                var (d0, d1) = Interleave(ref from, 6 * stride, stride);
                PutPair(Avx512F.Shuffle4x128(a0, b0, Evens), Avx512F.Shuffle4x128(c0, d0, Evens), ref to0, ref to4, row, rows);
                PutPair(Avx512F.Shuffle4x128(a1, b1, Evens), Avx512F.Shuffle4x128(c1, d1, Evens), ref to1, ref to5, row, rows);
                PutPair(Avx512F.Shuffle4x128(a0, b0, Odds), Avx512F.Shuffle4x128(c0, d0, Odds), ref to2, ref to6, row, rows);
                PutPair(Avx512F.Shuffle4x128(a1, b1, Odds), Avx512F.Shuffle4x128(c1, d1, Odds), ref to3, ref to7, row, rows);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static (Vector512<double> Even, Vector512<double> Odd) Interleave(ref double from, nint at, nint stride)
        {
            var upper = Vector512.LoadUnsafe(ref from, (nuint)at);
            var lower = Vector512.LoadUnsafe(ref from, (nuint)(at + stride));
            return (Avx512F.UnpackLow(upper, lower), Avx512F.UnpackHigh(upper, lower));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void PutPair(Vector512<double> top, Vector512<double> bottom, ref double near, ref double far, nint at, nint ahead)
        {
            Put(Avx512F.Shuffle4x128(top, bottom, Evens), ref near, at);
            Put(Avx512F.Shuffle4x128(top, bottom, Odds), ref far, at);
            Fetch(ref near, at + ahead);
            Fetch(ref far, at + ahead);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteByFours(in Matrix source, in Matrix target, ReadOnlySpan<int> targetRows)
    {
        int whole = Avx.IsSupported ? source.Rows & ~3 : 0;
        nint stride = source.Stride;
        for (int left = 0; left < source.Columns; left += 4)
        {
            ref double from = ref source[0, left];
            ref double first = ref RowFor(left, source, target, targetRows);
            ref double second = ref RowFor(left + 1, source, target, targetRows);
            ref double third = ref RowFor(left + 2, source, target, targetRows);
            ref double fourth = ref RowFor(left + 3, source, target, targetRows);
            for (int at = source.Rows; !targetRows.IsEmpty && at < 2 * source.Rows; at += 8)
            {
                Fetch(ref first, at);
                Fetch(ref second, at);
                Fetch(ref third, at);
                Fetch(ref fourth, at);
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
    /// Asks for a part of a row that the next call will write. The rows are too many for the processor to foresee.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(ref double row, nint at)
    {
        if (!Unsafe.IsNullRef(ref row))
        {
            Cache.Fetch(ref row, at);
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
