using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>c += a bᵀ, for long rows such as signals over time. Two threads must not write to one c.</summary>
internal static class RowProducts
{
    public static void Add(Matrix a, Matrix b, Matrix c) => Run(a, b, c, upperOnly: false);

    /// <summary>On and above the diagonal only. Entries below it may be overwritten.</summary>
    public static void AddUpper(Matrix a, Matrix b, Matrix c) => Run(a, b, c, upperOnly: true);

    /// <summary>Writes the mean of v vᵀ over the columns v.</summary>
    public static void WriteMeanSquares(Matrix rows, Matrix result)
    {
        result.Clear();
        AddUpper(rows, rows, result);
        result.MirrorUpper();
        Vectors.Scale(result.Storage[..(result.Rows * result.Stride)], 1.0 / rows.Columns);
    }

    /// <summary>Writes the upper half of Σ w_t v_t v_tᵀ, over the columns v.</summary>
    public static void WriteWeightedSquares(Matrix rows, ReadOnlySpan<double> weights, Matrix result, Workspace workspace)
    {
        using var scope = workspace.Scope();
        result.Clear();
        var weighted = workspace.Take(RowOffsets.Length, rows.Columns);
        for (int top = 0; top < rows.Rows; top += weighted.Rows)
        {
            int height = Math.Min(weighted.Rows, rows.Rows - top);
            int width = rows.Rows - top;
            for (int row = 0; row < height; row++)
            {
                Vectors.Multiply(rows.Row(top + row), weights, weighted.Row(row));
            }

            AddUpper(weighted.RowRange(0, height), rows.RowRange(top, width), result.Block(top, top, height, width));
        }
    }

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

    /// <summary>The same for a table of <see cref="Singles"/>, with its first rows.</summary>
    public static void AddChosenSingles(Span<double> table, ReadOnlySpan<int> rows, Span<double> c, in StripLayout layout)
    {
        if (Simd.Width == 512)
        {
            AddChosen<Singles512>(ref table[0], rows, ref table[0], ref c[0], layout);
        }
        else
        {
            AddChosen<Singles256>(ref table[0], rows, ref table[0], ref c[0], layout);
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
        where T : struct, ITileLanes<T>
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
        where T : struct, ITileLanes<T>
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
        where T : struct, ITileLanes<T> =>
        left > RowTiles<T>.Height ? Math.Min(RowTiles<T>.Height, (left + 1) / 2) : left;
}
