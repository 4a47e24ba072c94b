using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>The blocked factorization A P = L U, in place, where U has a unit diagonal and P exchanges columns.</summary>
/// <remarks>
/// Pivoting along rows suits row-major storage. It is threshold pivoting, since LSTDQ systems rarely need an exchange.
/// </remarks>
internal static class Lu
{
    /// <summary>How many unknowns are best eliminated at a time.</summary>
    public const int Wide = 32;

    private const int Block = 8;

    // A diagonal pivot stays if it is this share of its row's length, which bounds the entries of U by 20.
    private const double KeepShare = 0.05;
    private const double SmallestPivot = 1e-13;

    /// <summary>One block of the factorization, toward solving x A = b for every row b below A.</summary>
    /// <param name="a">A above the rows b. The padding of each row must be zero.</param>
    /// <param name="scale">
    /// Two rows: a factor for each column, and one for each row, that bring entries near 1. Padded with zeros, and overwritten.
    /// </param>
    /// <param name="exchanges">Receives the column that each pivot came from.</param>
    /// <param name="first">The first unknown, where the block before ended. A multiple of 8.</param>
    /// <param name="end">One past the last unknown.</param>
    /// <returns>False when A is singular to working precision.</returns>
    public static bool TryEliminate(Matrix a, Matrix scale, Span<int> exchanges, int first, int end) =>
        Simd.Width switch
        {
            512 => TryEliminate<Lanes512>(a, scale, exchanges, first, end),
            256 => TryEliminate<Lanes256>(a, scale, exchanges, first, end),
            _ => TryEliminate<Lanes128>(a, scale, exchanges, first, end),
        };

    /// <summary>After the last block, turns the rows b into the rows x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubstituteBack(Matrix a)
    {
        var rows = a.RowRange(a.Columns, a.Rows - a.Columns);
        for (int top = (a.Columns - 1) & -Block; top >= 0; top -= Block)
        {
            int height = Math.Min(Block, a.Columns - top);
            for (int i = 0; i < rows.Rows; i++)
            {
                var x = rows.Row(i).Slice(top, height);
                for (int k = height - 1; k >= 0; k--)
                {
                    var factors = a.Row(top + k).Slice(top, k + 1);
                    double solved = x[k] *= 1 / factors[k];
                    for (int j = k - 1; j >= 0; j--)
                    {
                        x[j] = double.MultiplyAddEstimate(-solved, factors[j], x[j]);
                    }
                }
            }

            Products.MultiplyAdd(rows.Block(0, top, rows.Rows, height), a.Block(top, 0, height, top), rows.LeftColumns(top), -1);
        }
    }

    /// <summary>Overwrites new rows b, below the factors, with the x of x A = b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveRows(Matrix a, ReadOnlySpan<int> exchanges)
    {
        int size = a.Columns;
        var rows = a.RowRange(size, a.Rows - size);
        for (int k = 0; k < size; k++)
        {
            ExchangeColumns(rows, k, exchanges[k]);
        }

        for (int left = 0; left < size; left += Block)
        {
            int right = Math.Min(left + Block, size);
            for (int i = 0; i < rows.Rows; i++)
            {
                var x = rows.Row(i)[..right];
                for (int k = left; k < x.Length; k++)
                {
                    var factors = a.Row(k);
                    for (int j = k + 1; j < x.Length; j++)
                    {
                        x[j] = double.MultiplyAddEstimate(-x[k], factors[j], x[j]);
                    }
                }
            }

            Update(a, left, right, size, a.Rows, right, size);
        }

        SubstituteBack(a);
    }

    /// <summary>Overwrites each row b with the x of A x = b, given the factors.</summary>
    public static void SolveColumns(Matrix factors, ReadOnlySpan<int> exchanges, Matrix rows, Workspace workspace)
    {
        using var scope = workspace.Scope();
        SolveLower(factors, rows, workspace.TakeZeros(rows.Rows, rows.Columns));
        SolveUpper(factors, rows, workspace.TakeZeros(rows.Rows, rows.Columns));
        for (int k = rows.Columns - 1; k >= 0; k--)
        {
            ExchangeColumns(rows, k, exchanges[k]);
        }
    }

    /// <summary>Forward substitution. Zeros in <paramref name="known"/> receive what the blocks before contribute.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveLower(Matrix factors, Matrix rows, Matrix known)
    {
        for (int top = 0; top < rows.Columns; top += Block)
        {
            int height = Math.Min(Block, rows.Columns - top);
            RowProducts.Add(rows.LeftColumns(top), factors.Block(top, 0, height, top), known.Block(0, top, rows.Rows, height));
            for (int k = top; k < top + height; k++)
            {
                var lower = factors.Row(k)[top..k];
                double inverse = 1 / factors[k, k];
                for (int i = 0; i < rows.Rows; i++)
                {
                    var x = rows.Row(i)[top..];
                    double rest = x[lower.Length] - known[i, k];
                    for (int j = 0; j < lower.Length; j++)
                    {
                        rest = double.MultiplyAddEstimate(-lower[j], x[j], rest);
                    }

                    x[lower.Length] = rest * inverse;
                }
            }
        }
    }

    /// <summary>Back substitution, in the same way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveUpper(Matrix factors, Matrix rows, Matrix known)
    {
        for (int top = (rows.Columns - 1) & -Block; top >= 0; top -= Block)
        {
            int bottom = Math.Min(top + Block, rows.Columns);
            int later = rows.Columns - bottom;
            RowProducts.Add(
                rows.Block(0, bottom, rows.Rows, later),
                factors.Block(top, bottom, bottom - top, later),
                known.Block(0, top, rows.Rows, bottom - top)
            );
            for (int k = bottom - 1; k >= top; k--)
            {
                var upper = factors.Row(k)[k..bottom];
                for (int i = 0; i < rows.Rows; i++)
                {
                    var x = rows.Row(i)[k..];
                    double rest = x[0] - known[i, k];
                    for (int j = upper.Length - 1; j > 0; j--)
                    {
                        rest = double.MultiplyAddEstimate(-upper[j], x[j], rest);
                    }

                    x[0] = rest;
                }
            }
        }
    }

    // Crout's order inside the block, then one deep product for the rest of the matrix.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryEliminate<T>(Matrix a, Matrix scale, Span<int> exchanges, int first, int end)
        where T : struct, ILanes<T>
    {
        int size = a.Columns;
        int padded = (size + Block - 1) & -Block;
        var whole = a.Block(0, 0, a.Rows, padded);
        for (int top = first; top < end; top += Block)
        {
            int bottom = Math.Min(top + Block, size);
            Update(whole, first, top, top, bottom, top, padded);
            if (!FactorPanel<T>(whole, top, bottom, size, scale, exchanges))
            {
                return false;
            }

            Update(whole, first, top, bottom, a.Rows, top, top + Block);
            DivideByUpper<T>(whole, top, bottom);
        }

        if (end < size)
        {
            Update(whole, first, end, end, a.Rows, end, padded);
        }

        return true;
    }

    /// <summary>Applies the pivots from <paramref name="first"/> to <paramref name="last"/> to a block.</summary>
    private static void Update(Matrix a, int first, int last, int top, int bottom, int left, int right) =>
        Products.MultiplyAdd(
            a.Block(top, first, bottom - top, last - first),
            a.Block(first, left, last - first, right - left),
            a.Block(top, left, bottom - top, right - left),
            -1
        );

    /// <summary>Eliminates within a few rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FactorPanel<T>(Matrix a, int top, int bottom, int size, Matrix scale, Span<int> exchanges)
        where T : struct, ILanes<T>
    {
        nint width = a.Columns - top;
        nint stride = a.Stride;
        ref double scales = ref scale[0, top];
        for (int k = top; k < bottom; k++)
        {
            ref double row = ref a[k, top];
            ref double mask = ref MaskAfter(k - top);
            T squares = default;
            for (nint j = 0; j < width; j += T.Count)
            {
                T entries = T.Load(ref row, j) * T.Load(ref scales, j);
                squares = T.MultiplyAdd(entries, j < Block ? entries * T.Load(ref mask, j) : entries, squares);
            }

            double scaled = a[k, k] * scale[0, k];
            exchanges[k] = scaled * scaled >= KeepShare * KeepShare * squares.Sum() ? k : Exchange(a, k, size, scale.Row(0));
            if (!(Math.Abs(a[k, k] * scale[1, k] * scale[0, k]) > SmallestPivot))
            {
                return false;
            }

            T inverse = T.Broadcast(1 / a[k, k]);
            T one = T.Broadcast(1);
            for (nint j = width - T.Count; j >= 0; j -= T.Count)
            {
                T entries = T.Load(ref row, j);
                T unit = entries * inverse;
                if (j < Block)
                {
                    // The lanes up to the diagonal belong to L, and stay as they are.
                    unit *= T.Load(ref mask, j);
                    T.MultiplyAdd(entries, one - T.Load(ref mask, j), unit).Store(ref row, j);
                }
                else
                {
                    unit.Store(ref row, j);
                }

                for (nint below = stride; below < (bottom - k) * stride; below += stride)
                {
                    (T.Load(ref row, below + j) - (T.Broadcast(Unsafe.Add(ref row, below + k - top)) * unit)).Store(
                        ref row,
                        below + j
                    );
                }
            }
        }

        return true;
    }

    private static int Exchange(Matrix a, int k, int size, Span<double> scale)
    {
        int best = k;
        for (int j = k + 1; j < size; j++)
        {
            best = Math.Abs(a[k, j] * scale[j]) > Math.Abs(a[k, best] * scale[best]) ? j : best;
        }

        (scale[k], scale[best]) = (scale[best], scale[k]);
        ExchangeColumns(a, k, best);
        return best;
    }

    private static void ExchangeColumns(in Matrix a, int first, int second)
    {
        for (int i = 0; i < a.Rows && first != second; i++)
        {
            (a[i, first], a[i, second]) = (a[i, second], a[i, first]);
        }
    }

    /// <summary>Multiplies the block column under a panel by the inverse of the panel's unit triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static void DivideByUpper<T>(in Matrix a, int top, int bottom)
        where T : struct, ILanes<T>
    {
        // Row k of the inverse is e_k minus U's row k times the rows of the inverse below it.
        Span<double> inverse = stackalloc double[Block * Block];
        ref double inverted = ref inverse[0];
        ref double corner = ref a[top, top];
        nint stride = a.Stride;
        for (int k = Block - 1; k >= 0; k--)
        {
            for (nint j = 0; j < Block; j += T.Count)
            {
                T sum = T.Load(ref MaskAfter(k - 1), j) - T.Load(ref MaskAfter(k), j);
                for (nint q = bottom - top - 1; q > k; q--)
                {
                    sum -= T.Broadcast(Unsafe.Add(ref corner, (k * stride) + q)) * T.Load(ref inverted, (q * Block) + j);
                }

                sum.Store(ref inverted, (k * Block) + j);
            }
        }

        // Right to left, because a vector depends only on the entries up to its own.
        for (nint j = Block - T.Count; j >= 0; j -= T.Count)
        {
            ref double column = ref Unsafe.Add(ref inverted, j);
            T u0 = T.Load(ref column, 0), u1 = T.Load(ref column, Block);
            T u2 = T.Load(ref column, 2 * Block), u3 = T.Load(ref column, 3 * Block);
            T u4 = T.Load(ref column, 4 * Block), u5 = T.Load(ref column, 5 * Block);
            T u6 = T.Load(ref column, 6 * Block), u7 = T.Load(ref column, 7 * Block);
            for (nint at = (bottom - top) * stride, end = (a.Rows - top) * stride; at < end; at += stride)
            {
                ref double row = ref Unsafe.Add(ref corner, at);
                T sum = Combine(ref row, u0, u1, u2, u3);
                (j + T.Count > 4 ? sum + Combine(ref Unsafe.Add(ref row, 4), u4, u5, u6, u7) : sum).Store(ref row, j);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T Combine(ref double weights, T first, T second, T third, T fourth)
        {
            T sum = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, 1)), second, T.Broadcast(weights) * first);
            sum = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, 2)), third, sum);
            return T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, 3)), fourth, sum);
        }
    }

    /// <summary>Eight doubles: 0 up to the given lane, and 1 after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double MaskAfter(int lane)
    {
        ReadOnlySpan<double> ramp = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1];
        return ref Unsafe.AsRef(in ramp[Block - 1 - lane]);
    }
}
