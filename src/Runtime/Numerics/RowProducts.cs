using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>c += a bᵀ, with the vector lanes along the rows of both factors.</summary>
internal static class RowProducts
{
    public static void Add(Matrix a, Matrix b, Matrix c, bool upperOnly)
    {
        if (a.Rows != c.Rows || b.Rows != c.Columns || a.Columns != b.Columns)
        {
            throw new ArgumentException("The matrices' sizes do not agree.");
        }

        switch (Simd.Width)
        {
            case 512: Add<Lanes512>(a, b, c, upperOnly); break;
            case 256: Add<Lanes256>(a, b, c, upperOnly); break;
            default: Add<Lanes128>(a, b, c, upperOnly); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T>(Matrix a, Matrix b, Matrix c, bool upperOnly)
        where T : struct, ILanes<T>
    {
        int height = T.HasManyRegisters ? 6 : 3, whole = a.Columns / T.Count * T.Count;
        Span<double> sums = stackalloc double[24];
        for (int top = 0; top < c.Rows; top += height)
        {
            int rows = Math.Min(height, c.Rows - top);
            for (int left = upperOnly ? top : 0; left < c.Columns; left += 4)
            {
                int columns = Math.Min(4, c.Columns - left);
                ref double first = ref a[top, 0];
                ref double second = ref b[left, 0];
                if (rows == height && columns == 4)
                {
                    Tile<T>(ref first, a.Stride, rows, ref second, b.Stride, columns, whole, ref c[top, left], c.Stride);
                    continue;
                }

                sums.Clear();
                Tile<T>(ref first, a.Stride, rows, ref second, b.Stride, columns, whole, ref sums[0], 4);
                for (int i = 0; i < rows; i++)
                {
                    for (int j = 0; j < columns; j++)
                    {
                        c[top + i, left + j] += sums[(4 * i) + j];
                    }
                }
            }
        }

        AddTail(a, b, c, whole, upperOnly);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTail(Matrix a, Matrix b, Matrix c, int start, bool upperOnly)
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

                for (int i = 0; i < (upperOnly ? Math.Min(c.Rows, left + count) : c.Rows); i++)
                {
                    Vectors.AddScaled(c.Row(i).Slice(left, count), a[i, t], column);
                }
            }
        }
    }

    // An edge tile repeats its last row of a or b, and the caller discards those sums.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile<T>(
        ref double a0, nint aStride, int rows, ref double b0, nint bStride, int columns, nint length, ref double c, nint cStride)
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
        T c00 = default, c01 = default, c02 = default, c03 = default;
        T c10 = default, c11 = default, c12 = default, c13 = default;
        T c20 = default, c21 = default, c22 = default, c23 = default;
        T c30 = default, c31 = default, c32 = default, c33 = default;
        T c40 = default, c41 = default, c42 = default, c43 = default;
        T c50 = default, c51 = default, c52 = default, c53 = default;
        for (nint t = 0; t < length; t += T.Count)
        {
            T v0 = T.Load(ref b0, t), v1 = T.Load(ref b1, t), v2 = T.Load(ref b2, t), v3 = T.Load(ref b3, t);
            Accumulate(T.Load(ref a0, t), v0, v1, v2, v3, ref c00, ref c01, ref c02, ref c03);
            Accumulate(T.Load(ref a1, t), v0, v1, v2, v3, ref c10, ref c11, ref c12, ref c13);
            Accumulate(T.Load(ref a2, t), v0, v1, v2, v3, ref c20, ref c21, ref c22, ref c23);
            if (T.HasManyRegisters)
            {
                Accumulate(T.Load(ref a3, t), v0, v1, v2, v3, ref c30, ref c31, ref c32, ref c33);
                Accumulate(T.Load(ref a4, t), v0, v1, v2, v3, ref c40, ref c41, ref c42, ref c43);
                Accumulate(T.Load(ref a5, t), v0, v1, v2, v3, ref c50, ref c51, ref c52, ref c53);
            }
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
    private static void Accumulate<T>(T a, T b0, T b1, T b2, T b3, ref T c0, ref T c1, ref T c2, ref T c3)
        where T : struct, ILanes<T>
    {
        c0 = T.MultiplyAdd(a, b0, c0);
        c1 = T.MultiplyAdd(a, b1, c1);
        c2 = T.MultiplyAdd(a, b2, c2);
        c3 = T.MultiplyAdd(a, b3, c3);
    }
}
