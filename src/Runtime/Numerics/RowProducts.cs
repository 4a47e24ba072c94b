using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>c += a bᵀ, with the vector lanes along the rows of both factors.</summary>
internal static class RowProducts
{
    public static void AddUpper(Matrix a, Matrix b, Matrix c)
    {
        if (a.Rows != c.Rows || b.Rows != c.Columns || a.Columns != b.Columns)
        {
            throw new ArgumentException("The matrices' sizes do not agree.");
        }

        if (c.Rows == 0 || c.Columns == 0)
        {
            return;
        }

        int whole = a.Columns & ~7;
        Run(
            ref a.Origin,
            ref b.Origin,
            ref c.Origin,
            new Layout(c.Rows, c.Columns, whole, a.Stride, b.Stride, c.Stride, UpperOnly: true)
        );
        AddTail(a, b, c, whole);
    }

    /// <summary>All of the product, for rows of one stride whose length is a multiple of 8.</summary>
    public static void Add(
        Span<double> a,
        int rows,
        Span<double> b,
        int columns,
        int stride,
        int length,
        Span<double> c,
        int cStride
    ) => Run(ref a[0], ref b[0], ref c[0], new Layout(rows, columns, length, stride, stride, cStride, UpperOnly: false));

    private static void Run(ref double a, ref double b, ref double c, in Layout layout)
    {
        switch (Simd.Width)
        {
            case 512:
                Run<Lanes512>(ref a, ref b, ref c, layout);
                break;
            case 256:
                Run<Lanes256>(ref a, ref b, ref c, layout);
                break;
            default:
                Run<Lanes128>(ref a, ref b, ref c, layout);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<T>(ref double a, ref double b, ref double c, in Layout layout)
        where T : struct, ILanes<T>
    {
        int height = T.HasManyRegisters ? 6 : 3;
        Span<double> sums = stackalloc double[24];
        for (int top = 0; top < layout.Rows; top += height)
        {
            int rows = Math.Min(height, layout.Rows - top);
            for (int left = layout.UpperOnly ? top : 0; left < layout.Columns; left += 4)
            {
                int columns = Math.Min(4, layout.Columns - left);
                ref double first = ref Unsafe.Add(ref a, top * layout.AStride);
                ref double second = ref Unsafe.Add(ref b, left * layout.BStride);
                ref double result = ref Unsafe.Add(ref c, (top * layout.CStride) + left);
                if (rows == height && columns == 4)
                {
                    Tile<T>(
                        ref first,
                        layout.AStride,
                        rows,
                        ref second,
                        layout.BStride,
                        columns,
                        layout.Length,
                        ref result,
                        layout.CStride
                    );
                    continue;
                }

                sums.Clear();
                Tile<T>(ref first, layout.AStride, rows, ref second, layout.BStride, columns, layout.Length, ref sums[0], 4);
                for (int i = 0; i < rows; i++)
                {
                    for (int j = 0; j < columns; j++)
                    {
                        Unsafe.Add(ref result, (i * layout.CStride) + j) += sums[(4 * i) + j];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTail(Matrix a, Matrix b, Matrix c, int start)
    {
        const int Batch = 256;
        Span<double> column = stackalloc double[Batch];
        for (int t = start; t < a.Columns; t++)
        {
            for (int left = 0; left < c.Columns; left += Batch)
            {
                int count = Math.Min(Batch, c.Columns - left);
                for (int j = 0; j < count; j++)
                {
                    column[j] = b[left + j, t];
                }

                for (int i = 0; i < Math.Min(c.Rows, left + count); i++)
                {
                    Vectors.AddScaled(c.Row(i).Slice(left, count), a[i, t], column);
                }
            }
        }
    }

    // An edge tile repeats its last row of a or b, and the caller discards those sums.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<T>(
        ref double a0,
        nint aStride,
        int rows,
        ref double b0,
        nint bStride,
        int columns,
        nint length,
        ref double c,
        nint cStride
    )
        where T : struct, ILanes<T>
    {
        ref double a1 = ref Unsafe.Add(ref a0, Math.Min(1, rows - 1) * aStride);
        ref double a2 = ref Unsafe.Add(ref a0, Math.Min(2, rows - 1) * aStride);
        ref double a3 = ref Unsafe.Add(ref a0, Math.Min(3, rows - 1) * aStride);
        ref double a4 = ref Unsafe.Add(ref a0, Math.Min(4, rows - 1) * aStride);
        ref double a5 = ref Unsafe.Add(ref a0, Math.Min(5, rows - 1) * aStride);
        ref double b1 = ref Unsafe.Add(ref b0, Math.Min(1, columns - 1) * bStride);
        ref double b2 = ref Unsafe.Add(ref b0, Math.Min(2, columns - 1) * bStride);
        ref double b3 = ref Unsafe.Add(ref b0, Math.Min(3, columns - 1) * bStride);
        T c00 = default,
            c01 = default,
            c02 = default,
            c03 = default;
        T c10 = default,
            c11 = default,
            c12 = default,
            c13 = default;
        T c20 = default,
            c21 = default,
            c22 = default,
            c23 = default;
        T c30 = default,
            c31 = default,
            c32 = default,
            c33 = default;
        T c40 = default,
            c41 = default,
            c42 = default,
            c43 = default;
        T c50 = default,
            c51 = default,
            c52 = default,
            c53 = default;
        for (nint t = 0; t < length; t += T.Count)
        {
            T l0 = T.Load(ref a0, t),
                l1 = T.Load(ref a1, t),
                l2 = T.Load(ref a2, t);
            T l3 = T.HasManyRegisters ? T.Load(ref a3, t) : default;
            T l4 = T.HasManyRegisters ? T.Load(ref a4, t) : default;
            T l5 = T.HasManyRegisters ? T.Load(ref a5, t) : default;
            Accumulate(T.Load(ref b0, t), l0, l1, l2, l3, l4, l5, ref c00, ref c10, ref c20, ref c30, ref c40, ref c50);
            Accumulate(T.Load(ref b1, t), l0, l1, l2, l3, l4, l5, ref c01, ref c11, ref c21, ref c31, ref c41, ref c51);
            Accumulate(T.Load(ref b2, t), l0, l1, l2, l3, l4, l5, ref c02, ref c12, ref c22, ref c32, ref c42, ref c52);
            Accumulate(T.Load(ref b3, t), l0, l1, l2, l3, l4, l5, ref c03, ref c13, ref c23, ref c33, ref c43, ref c53);
        }

        T.AddSums(c00, c01, c02, c03, ref c, 0);
        T.AddSums(c10, c11, c12, c13, ref c, cStride);
        T.AddSums(c20, c21, c22, c23, ref c, 2 * cStride);
        if (T.HasManyRegisters)
        {
            T.AddSums(c30, c31, c32, c33, ref c, 3 * cStride);
            T.AddSums(c40, c41, c42, c43, ref c, 4 * cStride);
            T.AddSums(c50, c51, c52, c53, ref c, 5 * cStride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<T>(
        T b,
        T a0,
        T a1,
        T a2,
        T a3,
        T a4,
        T a5,
        ref T c0,
        ref T c1,
        ref T c2,
        ref T c3,
        ref T c4,
        ref T c5
    )
        where T : struct, ILanes<T>
    {
        c0 = T.MultiplyAdd(a0, b, c0);
        c1 = T.MultiplyAdd(a1, b, c1);
        c2 = T.MultiplyAdd(a2, b, c2);
        if (T.HasManyRegisters)
        {
            c3 = T.MultiplyAdd(a3, b, c3);
            c4 = T.MultiplyAdd(a4, b, c4);
            c5 = T.MultiplyAdd(a5, b, c5);
        }
    }

    private readonly record struct Layout(
        int Rows,
        int Columns,
        int Length,
        nint AStride,
        nint BStride,
        nint CStride,
        bool UpperOnly
    );
}
