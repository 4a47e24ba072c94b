using System.Runtime.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>The blocked factorization A = UᵀU of a positive definite matrix, in place.</summary>
internal static class Cholesky
{
    /// <summary>In a Gram matrix, a column that the others explain but for this share carries only rounding.</summary>
    public const double RoundingShare = 1e-13;

    private const int Block = 8;

    /// <summary>Overwrites the upper triangle with U. The lower triangle is not read, and is left arbitrary.</summary>
    /// <param name="a">[A | B], with any number of columns in B. They become U⁻ᵀB.</param>
    /// <param name="smallestShare">
    /// The least that a pivot may be, as a share of its diagonal entry. For a Gram matrix, that share is the part of a column
    /// that the columns before it do not explain.
    /// </param>
    /// <returns>False at the first pivot that is too small.</returns>
    public static bool TryFactor(Matrix a, double smallestShare = 0) => Factor(a, smallestShare) > smallestShare;

    /// <summary>As <see cref="TryFactor"/>, but returns the smallest share met, or 0 on failure.</summary>
    /// <remarks>Any idle threads share the large products, which does not change the result.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static double Factor(
        Matrix a,
        double smallestShare = 0,
        IParallelLoop? idle = null,
        CancellationToken cancellation = default
    )
    {
        // The outer blocks are tall so that each pass over the finished rows does enough arithmetic to hide reading them.
        const int Tall = 6 * Block;
        Span<double> diagonal = stackalloc double[Tall];
        double smallest = 1;
        for (int outer = 0; outer < a.Rows; outer += Tall)
        {
            cancellation.ThrowIfCancellationRequested();
            int end = Math.Min(outer + Tall, a.Rows);
            for (int k = outer; k < end; k++)
            {
                diagonal[k - outer] = a[k, k];
            }

            if (idle is null)
            {
                Eliminate(a, 0, outer, end, outer..a.Columns);
            }
            else
            {
                EliminateShared(a, outer, end, idle);
            }

            for (int top = outer; top < end; top += Block)
            {
                int bottom = Math.Min(top + Block, end);
                Eliminate(a, outer, top, bottom, top..a.Columns);
                smallest = Math.Min(smallest, TriangleSteps.Factor(a, top, bottom, diagonal[(top - outer)..]));
                if (!(smallest > smallestShare))
                {
                    return 0;
                }
            }
        }

        return smallest;
    }

    /// <summary>Goes on past dependent rows: each diagonal entry grows by the ridge's share, and a zero one becomes 1.</summary>
    public static bool TryFactorWithRidge(Matrix a, double ridge)
    {
        for (int k = 0; k < a.Rows; k++)
        {
            a[k, k] = a[k, k] > 0 ? a[k, k] * (1 + ridge) : 1;
        }

        return TryFactor(a);
    }

    /// <summary>
    /// Factors a copy of a matrix that may be singular, or indefinite by rounding, raising the ridge until that works.
    /// </summary>
    public static Matrix FactorSemiDefinite(Matrix a, double ridge, Workspace workspace)
    {
        var factor = workspace.Copy(a);
        for (; !TryFactorWithRidge(factor, ridge) && ridge < 1e6; ridge *= 100)
        {
            a.CopyTo(factor);
        }

        return factor;
    }

    /// <summary>Overwrites B with A⁻¹B, given the factor of A.</summary>
    public static void Solve(Matrix factor, Matrix b)
    {
        SolveLower(factor, b);
        SolveUpper(factor, b);
    }

    /// <summary>Overwrites B with U⁻ᵀB.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveLower(Matrix factor, Matrix b)
    {
        for (int top = 0; top < b.Rows; top += Block)
        {
            int bottom = Math.Min(top + Block, b.Rows);
            Products.TransposeMultiplyAdd(
                factor.Block(0, top, top, bottom - top),
                b.RowRange(0, top),
                b.RowRange(top, bottom - top),
                -1
            );
            TriangleSteps.SolveLower(factor, b, top, bottom);
        }
    }

    /// <summary>Overwrites B with U⁻¹B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveUpper(Matrix factor, Matrix b)
    {
        for (int bottom = b.Rows; bottom > 0; bottom -= Block)
        {
            int top = Math.Max(bottom - Block, 0);
            int below = b.Rows - bottom;
            Products.MultiplyAdd(
                factor.Block(top, bottom, bottom - top, below),
                b.RowRange(bottom, below),
                b.RowRange(top, bottom - top),
                -1
            );
            TriangleSteps.SolveUpper(factor, b, top, bottom);
        }
    }

    /// <summary>
    /// Subtracts the finished rows from <paramref name="first"/> to <paramref name="top"/> from the rows that follow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(in Matrix a, int first, int top, int bottom, Range columns)
    {
        if (top > first)
        {
            var (left, width) = columns.GetOffsetAndLength(a.Columns);
            Products.TransposeMultiplyAdd(
                a.Block(first, top, top - first, bottom - top),
                a.Block(first, left, top - first, width),
                a.Block(top, left, bottom - top, width),
                -1
            );
        }
    }

    /// <summary>The same from row 0. The threads' columns are whole cache lines, so none writes over another's.</summary>
    private static void EliminateShared(Matrix a, int top, int bottom, IParallelLoop pool)
    {
        const int Share = 4 * Block;
        pool.For((a.Columns - top + Share - 1) / Share, (part, _) =>
        {
            int left = top + (part * Share);
            Eliminate(a, 0, top, bottom, left..Math.Min(left + Share, a.Columns));
        });
    }
}
