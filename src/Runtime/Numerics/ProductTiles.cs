using System.Runtime.CompilerServices;
using static MalspiGen.Numerics.TileSizes;

namespace MalspiGen.Numerics;

internal interface IProductMode
{
    static abstract bool Adds { get; }
}

/// <summary>How a product's operands lie in memory. The left factor has two strides, so it may be transposed.</summary>
internal readonly record struct ProductLayout(
    nint LeftDown,
    nint LeftAcross,
    nint RightStride,
    nint ResultStride,
    int Depth,
    double Factor
);

/// <summary>A matrix product cut into tiles that stay in registers: up to 6 rows by 4 vectors.</summary>
/// <remarks>
/// Whether the result is added to is a type argument, because a branch after the loop makes the JIT spill every sum.
/// </remarks>
internal static class ProductTiles<T, TMode>
    where T : struct, IRuntimeLanes<T>
    where TMode : struct, IProductMode
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ref double a, ref double b, ref double c, int rows, int columns, in ProductLayout layout)
    {
        int tileWidth = VectorsFor(rows) * T.Count;
        for (int left = 0; left < columns; left += tileWidth)
        {
            int width = Math.Min(tileWidth, columns - left);
            int whole = (width - 1) / T.Count;
            int last = width - (whole * T.Count);
            ref double right = ref Unsafe.Add(ref b, left);
            ref double result = ref Unsafe.Add(ref c, left);
            switch (whole)
            {
                case 0:
                    Strip<One>(ref a, ref right, ref result, rows, last, layout);
                    break;
                case 1:
                    Strip<Two>(ref a, ref right, ref result, rows, last, layout);
                    break;
                case 2:
                    Strip<Three>(ref a, ref right, ref result, rows, last, layout);
                    break;
                default:
                    Strip<Four>(ref a, ref right, ref result, rows, last, layout);
                    break;
            }
        }
    }

    /// <summary>With 16 registers, six rows leave room for two vectors. A short result is cut lower, and so wider.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int VectorsFor(int rows) =>
        T.HasManyRegisters || rows <= 2 ? 4
        : rows is <= 8 and not 6 ? 3
        : 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Strip<TVectors>(ref double a, ref double b, ref double c, int rows, int last, in ProductLayout layout)
        where TVectors : struct, ITileSize
    {
        for (int top = 0, height; top < rows; top += height)
        {
            ref double left = ref Unsafe.Add(ref a, top * layout.LeftDown);
            ref double result = ref Unsafe.Add(ref c, top * layout.ResultStride);
            height = (rows - top) switch
            {
                1 => 1,
                2 => 2,
                3 or 7 => 3,
                4 or 5 or 8 => 4,
                _ => 6,
            };
            switch (height)
            {
                case 1:
                    Tile<One, TVectors>(ref left, ref b, ref result, last, layout);
                    break;
                case 2:
                    Tile<Two, TVectors>(ref left, ref b, ref result, last, layout);
                    break;
                case 3:
                    Tile<Three, TVectors>(ref left, ref b, ref result, last, layout);
                    break;
                case 4:
                    Tile<Four, TVectors>(ref left, ref b, ref result, last, layout);
                    break;
                default:
                    Tile<Six, TVectors>(ref left, ref b, ref result, last, layout);
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<TRows, TVectors>(ref double a, ref double b, ref double c, int last, in ProductLayout layout)
        where TRows : struct, ITileSize
        where TVectors : struct, ITileSize
    {
        T c00 = default, c01 = default, c02 = default, c03 = default;
        T c10 = default, c11 = default, c12 = default, c13 = default;
        T c20 = default, c21 = default, c22 = default, c23 = default;
        T c30 = default, c31 = default, c32 = default, c33 = default;
        T c40 = default, c41 = default, c42 = default, c43 = default;
        T c50 = default, c51 = default, c52 = default, c53 = default;
        nint down = layout.LeftDown;
        nint down3 = 3 * down;
        nint down5 = 5 * down;
        nint across = layout.LeftAcross;
        nint stride = layout.RightStride;
        for (nint k = layout.Depth, aOffset = 0, bOffset = 0; k > 0; k--, aOffset += across, bOffset += stride)
        {
            ref double left = ref Unsafe.Add(ref a, aOffset);
            ref double right = ref Unsafe.Add(ref b, bOffset);
            T b0 = T.Load(ref right, 0);
            T b1 = TVectors.Value > 1 ? T.Load(ref right, T.Count) : default;
            T b2 = TVectors.Value > 2 ? T.Load(ref right, 2 * T.Count) : default;
            T b3 = TVectors.Value > 3 ? T.Load(ref right, 3 * T.Count) : default;
            Accumulate<TVectors>(left, b0, b1, b2, b3, ref c00, ref c01, ref c02, ref c03);

            if (TRows.Value > 1)
            {
                Accumulate<TVectors>(Unsafe.Add(ref left, down), b0, b1, b2, b3, ref c10, ref c11, ref c12, ref c13);
            }

            if (TRows.Value > 2)
            {
                Accumulate<TVectors>(Unsafe.Add(ref left, 2 * down), b0, b1, b2, b3, ref c20, ref c21, ref c22, ref c23);
            }

            if (TRows.Value > 3)
            {
                Accumulate<TVectors>(Unsafe.Add(ref left, down3), b0, b1, b2, b3, ref c30, ref c31, ref c32, ref c33);
            }

            if (TRows.Value > 4)
            {
                Accumulate<TVectors>(Unsafe.Add(ref left, 4 * down), b0, b1, b2, b3, ref c40, ref c41, ref c42, ref c43);
            }

            if (TRows.Value > 5)
            {
                Accumulate<TVectors>(Unsafe.Add(ref left, down5), b0, b1, b2, b3, ref c50, ref c51, ref c52, ref c53);
            }
        }

        Store<TVectors>(ref c, c00, c01, c02, c03, last, layout);

        if (TRows.Value > 1)
        {
            Store<TVectors>(ref Unsafe.Add(ref c, layout.ResultStride), c10, c11, c12, c13, last, layout);
        }

        if (TRows.Value > 2)
        {
            Store<TVectors>(ref Unsafe.Add(ref c, 2 * layout.ResultStride), c20, c21, c22, c23, last, layout);
        }

        if (TRows.Value > 3)
        {
            Store<TVectors>(ref Unsafe.Add(ref c, 3 * layout.ResultStride), c30, c31, c32, c33, last, layout);
        }

        if (TRows.Value > 4)
        {
            Store<TVectors>(ref Unsafe.Add(ref c, 4 * layout.ResultStride), c40, c41, c42, c43, last, layout);
        }

        if (TRows.Value > 5)
        {
            Store<TVectors>(ref Unsafe.Add(ref c, 5 * layout.ResultStride), c50, c51, c52, c53, last, layout);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TVectors>(double entry, T b0, T b1, T b2, T b3, ref T c0, ref T c1, ref T c2, ref T c3)
        where TVectors : struct, ITileSize
    {
        T a = T.Broadcast(entry);
        T.AddProduct(ref c0, a, b0);
        T.AddProduct(ref c1, a, b1);
        T.AddProduct(ref c2, a, b2);
        T.AddProduct(ref c3, a, b3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TVectors>(ref double row, T c0, T c1, T c2, T c3, int last, in ProductLayout layout)
        where TVectors : struct, ITileSize
    {
        if (TVectors.Value > 1)
        {
            Combine(c0, ref row, 0, layout).Store(ref row, 0);
        }

        if (TVectors.Value > 2)
        {
            Combine(c1, ref row, T.Count, layout).Store(ref row, T.Count);
        }

        if (TVectors.Value > 3)
        {
            Combine(c2, ref row, 2 * T.Count, layout).Store(ref row, 2 * T.Count);
        }

        nint end = (TVectors.Value - 1) * T.Count;
        T final =
            TVectors.Value == 1 ? c0
            : TVectors.Value == 2 ? c1
            : TVectors.Value == 3 ? c2
            : c3;
        Combine(final, ref row, end, layout).StoreFirst(last, ref row, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Combine(T product, ref double row, nint offset, in ProductLayout layout) =>
        TMode.Adds ? T.MultiplyAdd(product, T.Broadcast(layout.Factor), T.Load(ref row, offset)) : product;
}
