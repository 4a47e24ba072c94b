using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>c += a bᵀ, for long rows such as signals over time. Two threads must not write to one c.</summary>
internal static class RowProducts
{
    public static void Add(Matrix a, Matrix b, Matrix c) => Run(a, b, c, upperOnly: false);

    /// <summary>On and above the diagonal only. Entries below it may be overwritten.</summary>
    public static void AddUpper(Matrix a, Matrix b, Matrix c) => Run(a, b, c, upperOnly: true);

    /// <summary>The products of some rows of a table with a range of its rows.</summary>
    /// <param name="table">Rows at the layout's right stride.</param>
    /// <param name="rows">The rows of a.</param>
    /// <param name="first">The first row of b.</param>
    /// <param name="c">The result.</param>
    /// <param name="layout">The sizes.</param>
    public static void AddChosen(Span<double> table, ReadOnlySpan<int> rows, int first, Span<double> c, in StripLayout layout)
    {
        ref double b = ref table[first * (int)layout.RightStride];
        switch (Simd.Width)
        {
            case 512:
                AddChosen<Lanes512>(ref table[0], rows, ref b, ref c[0], layout);
                break;
            case 256:
                AddChosen<Lanes256>(ref table[0], rows, ref b, ref c[0], layout);
                break;
            default:
                AddChosen<Lanes128>(ref table[0], rows, ref b, ref c[0], layout);
                break;
        }
    }

    private static void Run(Matrix a, Matrix b, Matrix c, bool upperOnly)
    {
        if (a.Rows != c.Rows || b.Rows != c.Columns || a.Columns != b.Columns)
        {
            throw new ArgumentException("The matrices' sizes do not agree.");
        }

        if (c.Rows == 0 || c.Columns == 0 || a.Columns == 0)
        {
            return;
        }

        switch (Simd.Width)
        {
            case 512:
                Run<Lanes512>(a, b, c, upperOnly);
                break;
            case 256:
                Run<Lanes256>(a, b, c, upperOnly);
                break;
            default:
                Run<Lanes128>(a, b, c, upperOnly);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<T>(in Matrix a, in Matrix b, in Matrix c, bool upperOnly)
        where T : struct, IRuntimeLanes<T>
    {
        RowOffsets offsets = default;
        for (int row = 0; row < RowTiles<T>.Height; row++)
        {
            offsets[row] = (nint)Math.Min(row, a.Rows - 1) * a.Stride;
        }

        int end = upperOnly ? Math.Min(c.Rows, c.Columns) : c.Rows;
        for (int top = 0, height; top < end; top += height)
        {
            height = NextHeight<T>(end - top);
            int left = upperOnly ? top : 0;
            var layout = new StripLayout(c.Columns - left, a.Columns, b.Stride, c.Stride);
            RowTiles<T>.AddStrip(ref a[top, 0], offsets, height, ref b[left, 0], ref c[top, left], layout);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddChosen<T>(ref double a, ReadOnlySpan<int> rows, ref double b, ref double c, in StripLayout layout)
        where T : struct, IRuntimeLanes<T>
    {
        RowOffsets offsets = default;
        for (int top = 0, height; top < rows.Length; top += height)
        {
            height = NextHeight<T>(rows.Length - top);
            for (int row = 0; row < height; row++)
            {
                offsets[row] = rows[top + row] * layout.RightStride;
            }

            RowTiles<T>.AddStrip(ref a, offsets, height, ref b, ref Unsafe.Add(ref c, top * layout.ResultStride), layout);
        }
    }

    /// <summary>The last two strips share their rows evenly, since a thin strip spends its time on loads.</summary>
    private static int NextHeight<T>(int left)
        where T : struct, IRuntimeLanes<T> =>
        left > RowTiles<T>.Height ? Math.Min(RowTiles<T>.Height, (left + 1) / 2) : left;
}
