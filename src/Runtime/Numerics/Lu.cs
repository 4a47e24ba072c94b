using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>The blocked factorization A P = L U, in place, where U has a unit diagonal and P exchanges columns.</summary>
/// <remarks>
/// Pivoting along rows suits row-major storage. It is threshold pivoting, since LSTDQ systems rarely need an exchange.
/// </remarks>
internal static class Lu
{
    private const int Block = 8;
    private const int Wide = 32;

    // A diagonal pivot stays if it is this share of its row's length, which bounds the entries of U by 20.
    private const double KeepShare = 0.05;
    private const double SmallestPivot = 1e-13;

    /// <summary>Factors A and solves x A = b for every row b below it.</summary>
    /// <param name="a">A above the rows b, which become the rows x. The padding of each row must be zero.</param>
    /// <param name="scale">
    /// Two rows: a factor for each column, and one for each row, that bring entries near 1. Padded with zeros, and overwritten.
    /// </param>
    /// <param name="exchanges">Receives the column that each pivot came from.</param>
    /// <returns>False when A is singular to working precision.</returns>
    public static bool TrySolveRows(Matrix a, Matrix scale, Span<int> exchanges)
    {
        bool factored = Simd.Width switch
        {
            512 => Factor<Lanes512>(a, scale, exchanges),
            256 => Factor<Lanes256>(a, scale, exchanges),
            _ => Factor<Lanes128>(a, scale, exchanges),
        };
        for (int row = a.Columns; factored && row < a.Rows; row++)
        {
            DivideByLower(a, a.Row(row));
        }

        return factored;
    }

    /// <summary>Overwrites b with the x of A x = b, given the factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveColumn(Matrix factors, ReadOnlySpan<int> exchanges, Span<double> b)
    {
        for (int k = 0; k < b.Length; k++)
        {
            b[k] = (b[k] - Vectors.Dot(b[..k], factors.Row(k))) / factors[k, k];
        }

        for (int k = b.Length - 1; k >= 0; k--)
        {
            b[k] -= Vectors.Dot(b[(k + 1)..], factors.Row(k)[(k + 1)..]);
        }

        for (int k = b.Length - 1; k >= 0; k--)
        {
            (b[k], b[exchanges[k]]) = (b[exchanges[k]], b[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DivideByLower(Matrix factors, Span<double> row)
    {
        for (int k = row.Length - 1; k >= 0; k--)
        {
            row[k] /= factors[k, k];
            Vectors.AddScaled(row[..k], -row[k], factors.Row(k));
        }
    }

    // Crout's order inside each wide block, then one deep product for the rest of the matrix.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Factor<T>(Matrix a, Matrix scale, Span<int> exchanges)
        where T : struct, ILanes<T>
    {
        int size = a.Columns;
        int padded = (size + Block - 1) & -Block;
        var whole = a.Block(0, 0, a.Rows, padded);
        for (int outer = 0; outer < size; outer += Wide)
        {
            int end = Math.Min(outer + Wide, size);
            for (int top = outer; top < end; top += Block)
            {
                int bottom = Math.Min(top + Block, size);
                Update(whole, outer, top, top, bottom, top, padded);
                if (!FactorPanel<T>(whole, top, bottom, size, scale, exchanges))
                {
                    return false;
                }

                Update(whole, outer, top, bottom, a.Rows, top, top + Block);
                DivideByUpper<T>(whole, top, bottom);
            }

            if (end < size)
            {
                Update(whole, outer, end, end, a.Rows, end, padded);
            }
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
        for (int i = 0; i < a.Rows; i++)
        {
            (a[i, k], a[i, best]) = (a[i, best], a[i, k]);
        }

        return best;
    }

    /// <summary>Multiplies the block column under a panel by the inverse of the panel's unit triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DivideByUpper<T>(Matrix a, int top, int bottom)
        where T : struct, ILanes<T>
    {
        // Row k of the inverse is e_k minus U's row k times the rows of the inverse below it.
        Span<double> inverse = stackalloc double[Block * Block];
        ref double inverted = ref inverse[0];
        for (int k = Block - 1; k >= 0; k--)
        {
            for (nint j = 0; j < Block; j += T.Count)
            {
                T sum = T.Load(ref MaskAfter(k - 1), j) - T.Load(ref MaskAfter(k), j);
                for (int q = bottom - top - 1; q > k; q--)
                {
                    sum -= T.Broadcast(a[top + k, top + q]) * T.Load(ref inverted, (q * Block) + j);
                }

                sum.Store(ref inverted, (k * Block) + j);
            }
        }

        for (int i = bottom; i < a.Rows; i++)
        {
            // Right to left, because a vector depends only on the entries up to its own.
            ref double row = ref a[i, top];
            for (nint j = Block - T.Count; j >= 0; j -= T.Count)
            {
                T even = default;
                T odd = default;
                for (nint k = 0; k < j + T.Count; k += 2)
                {
                    even = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref row, k)), T.Load(ref inverted, (k * Block) + j), even);
                    odd = T.MultiplyAdd(
                        T.Broadcast(Unsafe.Add(ref row, k + 1)),
                        T.Load(ref inverted, ((k + 1) * Block) + j),
                        odd
                    );
                }

                (even + odd).Store(ref row, j);
            }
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
