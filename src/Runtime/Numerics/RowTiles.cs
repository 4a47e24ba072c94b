using System.Runtime.CompilerServices;
using static MalspiGen.Numerics.TileSizes;

namespace MalspiGen.Numerics;

/// <summary>Where up to six rows start, counted in doubles from some origin.</summary>
[InlineArray(Length)]
internal struct RowOffsets
{
    public const int Length = 6;

    private nint first;
}

/// <summary>The rows of the right factor of a product along rows, and where the results go.</summary>
/// <param name="Columns">The number of rows in the right factor, and so of columns in the result.</param>
/// <param name="Length">The length of each row, at least 1.</param>
/// <param name="RightStride">The distance between rows of the right factor.</param>
/// <param name="ResultStride">The distance between rows of the result.</param>
internal readonly record struct StripLayout(int Columns, int Length, nint RightStride, nint ResultStride);

/// <summary>
/// Adds the dot products of a few rows with many, in tiles of sums that stay in registers: 6 × 4, or 3 × 4 of 16.
/// </summary>
/// <remarks>The lanes run along the rows. Up to three entries after a row of the result have zero added to them.</remarks>
internal static class RowTiles<T>
    where T : struct, ITileLanes<T>
{
    private const int Width = 4;

    /// <summary>The most rows that a strip may have.</summary>
    public static int Height
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => T.HasManyRegisters ? 6 : 3;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddStrip(ref double a, in RowOffsets offsets, int rows, ref double b, ref double c, in StripLayout layout)
    {
        switch (rows)
        {
            case 1:
                Strip<One>(ref a, offsets, ref b, ref c, layout);
                break;
            case 2:
                Strip<Two>(ref a, offsets, ref b, ref c, layout);
                break;
            case 3:
                Strip<Three>(ref a, offsets, ref b, ref c, layout);
                break;
            case 4:
                Strip<Four>(ref a, offsets, ref b, ref c, layout);
                break;
            case 5:
                Strip<Five>(ref a, offsets, ref b, ref c, layout);
                break;
            default:
                Strip<Six>(ref a, offsets, ref b, ref c, layout);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Strip<TRows>(ref double a, in RowOffsets offsets, ref double b, ref double c, in StripLayout layout)
        where TRows : struct, ITileSize
    {
        for (int left = 0; left < layout.Columns; left += Width)
        {
            ref double right = ref Unsafe.Add(ref b, left * layout.RightStride);
            ref double result = ref Unsafe.Add(ref c, left);
            for (int row = 0; row < TRows.Value; row++)
            {
                // The sums of a large network are far out in memory, and can arrive while the tile is at work.
                Cache.Fetch(ref result, (row * layout.ResultStride) + Width - 1);
            }

            switch (Math.Min(Width, layout.Columns - left))
            {
                case 1:
                    Tile<TRows, One>(ref a, offsets, ref right, ref result, layout);
                    break;
                case 2:
                    Tile<TRows, Two>(ref a, offsets, ref right, ref result, layout);
                    break;
                case 3:
                    Tile<TRows, Three>(ref a, offsets, ref right, ref result, layout);
                    break;
                default:
                    Tile<TRows, Four>(ref a, offsets, ref right, ref result, layout);
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TRows, TColumns>(
        ref double a, in RowOffsets offsets, ref double b0, ref double c, in StripLayout layout)
        where TRows : struct, ITileSize
        where TColumns : struct, ITileSize
    {
        ref double a0 = ref Unsafe.Add(ref a, offsets[0]);
        ref double a1 = ref Unsafe.Add(ref a, offsets[1]);
        ref double a2 = ref Unsafe.Add(ref a, offsets[2]);
        ref double a3 = ref Unsafe.Add(ref a, offsets[3]);
        ref double a4 = ref Unsafe.Add(ref a, offsets[4]);
        ref double a5 = ref Unsafe.Add(ref a, offsets[5]);
        ref double b1 = ref Unsafe.Add(ref b0, layout.RightStride);
        ref double b2 = ref Unsafe.Add(ref b1, layout.RightStride);
        ref double b3 = ref Unsafe.Add(ref b2, layout.RightStride);

        // The last vector may be partial. It comes first, while there are registers for its mask.
        nint end = (layout.Length - 1) & -T.Count;
        int last = layout.Length - (int)end;
        T e0 = T.KeepFirst(Read<TColumns>(0, ref b0, end), last), e1 = T.KeepFirst(Read<TColumns>(1, ref b1, end), last);
        T e2 = T.KeepFirst(Read<TColumns>(2, ref b2, end), last), e3 = T.KeepFirst(Read<TColumns>(3, ref b3, end), last);
        T l0 = T.KeepFirst(Read<TRows>(0, ref a0, end), last);
        T c00 = l0 * e0, c01 = l0 * e1, c02 = l0 * e2, c03 = l0 * e3;
        T l1 = T.KeepFirst(Read<TRows>(1, ref a1, end), last);
        T c10 = l1 * e0, c11 = l1 * e1, c12 = l1 * e2, c13 = l1 * e3;
        T l2 = T.KeepFirst(Read<TRows>(2, ref a2, end), last);
        T c20 = l2 * e0, c21 = l2 * e1, c22 = l2 * e2, c23 = l2 * e3;
        T l3 = T.KeepFirst(Read<TRows>(3, ref a3, end), last);
        T c30 = l3 * e0, c31 = l3 * e1, c32 = l3 * e2, c33 = l3 * e3;
        T l4 = T.KeepFirst(Read<TRows>(4, ref a4, end), last);
        T c40 = l4 * e0, c41 = l4 * e1, c42 = l4 * e2, c43 = l4 * e3;
        T l5 = T.KeepFirst(Read<TRows>(5, ref a5, end), last);
        T c50 = l5 * e0, c51 = l5 * e1, c52 = l5 * e2, c53 = l5 * e3;
        for (nint t = 0; t < end; t += T.Count)
        {
            // The few rows of a stay in registers, and those of b pass through one.
            T r0 = Read<TRows>(0, ref a0, t), r1 = Read<TRows>(1, ref a1, t), r2 = Read<TRows>(2, ref a2, t);
            T r3 = Read<TRows>(3, ref a3, t), r4 = Read<TRows>(4, ref a4, t), r5 = Read<TRows>(5, ref a5, t);
            T s0 = Read<TColumns>(0, ref b0, t);
            Column<TRows, TColumns>(0, s0, r0, r1, r2, r3, r4, r5, ref c00, ref c10, ref c20, ref c30, ref c40, ref c50);
            T s1 = Read<TColumns>(1, ref b1, t);
            Column<TRows, TColumns>(1, s1, r0, r1, r2, r3, r4, r5, ref c01, ref c11, ref c21, ref c31, ref c41, ref c51);
            T s2 = Read<TColumns>(2, ref b2, t);
            Column<TRows, TColumns>(2, s2, r0, r1, r2, r3, r4, r5, ref c02, ref c12, ref c22, ref c32, ref c42, ref c52);
            T s3 = Read<TColumns>(3, ref b3, t);
            Column<TRows, TColumns>(3, s3, r0, r1, r2, r3, r4, r5, ref c03, ref c13, ref c23, ref c33, ref c43, ref c53);
        }

        Finish<TRows, TColumns>(0, c00, c01, c02, c03, ref c, layout);
        Finish<TRows, TColumns>(1, c10, c11, c12, c13, ref c, layout);
        Finish<TRows, TColumns>(2, c20, c21, c22, c23, ref c, layout);
        Finish<TRows, TColumns>(3, c30, c31, c32, c33, ref c, layout);
        Finish<TRows, TColumns>(4, c40, c41, c42, c43, ref c, layout);
        Finish<TRows, TColumns>(5, c50, c51, c52, c53, ref c, layout);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Read<TSize>(int index, ref double row, nint offset)
        where TSize : struct, ITileSize => index < TSize.Value ? T.Load(ref row, offset) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Column<TRows, TColumns>(
        int column, T b, T a0, T a1, T a2, T a3, T a4, T a5, ref T c0, ref T c1, ref T c2, ref T c3, ref T c4, ref T c5)
        where TRows : struct, ITileSize
        where TColumns : struct, ITileSize
    {
        if (column < TColumns.Value)
        {
            T.AddProduct(ref c0, a0, b);
            T.AddProduct(ref c1, a1, b);
            T.AddProduct(ref c2, a2, b);
            T.AddProduct(ref c3, a3, b);
            T.AddProduct(ref c4, a4, b);
            T.AddProduct(ref c5, a5, b);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish<TRows, TColumns>(int row, T c0, T c1, T c2, T c3, ref double c, in StripLayout layout)
        where TRows : struct, ITileSize
        where TColumns : struct, ITileSize
    {
        if (row < TRows.Value)
        {
            c1 = TColumns.Value > 1 ? c1 : default;
            c2 = TColumns.Value > 2 ? c2 : default;
            c3 = TColumns.Value > 3 ? c3 : default;
            T.AddSums(c0, c1, c2, c3, ref c, row * layout.ResultStride);
        }
    }
}
