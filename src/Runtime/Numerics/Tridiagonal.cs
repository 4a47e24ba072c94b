using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>
/// The two halves of the symmetric eigenproblem: Householder reduction, then implicit QL. Row padding must be zero.
/// </summary>
internal static class Tridiagonal<T>
    where T : struct, ILanes<T>
{
    private const double Epsilon = 1.1e-16;

    /// <summary>Reduces a full symmetric matrix. Row k is left holding the v of the reflection I − factors[k] v vᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reduce(Matrix a, Span<double> diagonal, Span<double> offDiagonal, Span<double> factors, Matrix scratch)
    {
        int size = a.Rows;
        nint stride = a.Stride;
        ref double w = ref scratch.Origin;
        for (int k = 0; k < size; k++)
        {
            var row = a.Row(k);
            diagonal[k] = row[k];
            offDiagonal[k] = k + 1 < size ? row[k + 1] : 0;
            factors[k] = 0;
            double rest = k + 2 < size ? Vectors.Dot(row[(k + 2)..], row[(k + 2)..]) : 0;
            if (rest < 1e-200)
            {
                continue;
            }

            // With v zero up to k, the loops run over whole aligned vectors and need no edges.
            double length = Math.CopySign(Math.Sqrt(rest + (row[k + 1] * row[k + 1])), row[k + 1]);
            row[..(k + 1)].Clear();
            row[k + 1] += length;
            offDiagonal[k] = -length;
            factors[k] = 1 / (length * row[k + 1]);
            ref double v = ref row[0];
            nint start = (k + 1) & -T.Count;
            T along = default;
            T factor = T.Broadcast(factors[k]);
            for (nint j = start; j < size; j += T.Count)
            {
                T product = factor * Combine(ref Unsafe.Add(ref v, k + 1), ref a[k + 1, (int)j], stride, size - k - 1);
                product.Store(ref w, j);
                along = T.MultiplyAdd(product, T.Load(ref v, j), along);
            }

            T correction = T.Broadcast(-0.5 * factors[k] * along.Sum());
            for (nint j = start; j < size; j += T.Count)
            {
                T.MultiplyAdd(correction, T.Load(ref v, j), T.Load(ref w, j)).Store(ref w, j);
            }

            for (int i = k + 1; i < size; i++)
            {
                T vi = T.Broadcast(-Unsafe.Add(ref v, i));
                T wi = T.Broadcast(-Unsafe.Add(ref w, i));
                ref double target = ref Unsafe.Add(ref v, (i - k) * stride);
                for (nint j = start; j < size; j += T.Count)
                {
                    T.MultiplyAdd(vi, T.Load(ref w, j), T.MultiplyAdd(wi, T.Load(ref v, j), T.Load(ref target, j)))
                        .Store(ref target, j);
                }
            }
        }
    }

    /// <summary>Applies reflection k to each column of <paramref name="vectors"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reflect(Matrix reflections, int k, double factor, Matrix vectors)
    {
        ref double v = ref reflections[k, k + 1];
        int count = vectors.Rows - k - 1;
        for (int j = 0; factor != 0 && j < vectors.Columns; j += T.Count)
        {
            ref double column = ref vectors[k + 1, j];
            T along = T.Broadcast(-factor) * Combine(ref v, ref column, vectors.Stride, count);
            for (nint i = 0, at = 0; i < count; i++, at += vectors.Stride)
            {
                T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref v, i)), along, T.Load(ref column, at)).Store(ref column, at);
            }
        }
    }

    /// <summary>Turns <paramref name="d"/> into the eigenvalues, rotating the rows of <paramref name="vectors"/> along.</summary>
    /// <returns>How much of <paramref name="log"/> the rotations fill, or -1 if they did not fit.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Diagonalize(Span<double> d, Span<double> e, Matrix vectors, Span<double> log)
    {
        double negligible = Epsilon * Math.Max(Vectors.MaxAbs(d), Vectors.MaxAbs(e));
        ref double origin = ref vectors.Origin;
        nint stride = vectors.Stride;
        nint columns = vectors.Columns;
        int used = 0;
        for (int low = 0; low < d.Length - 1;)
        {
            int high = low;
            while (high < d.Length - 1 && Math.Abs(e[high]) > negligible)
            {
                high++;
            }

            if (high == low)
            {
                low++;
                continue;
            }

            if (used + (3 * (high - low)) > log.Length)
            {
                return -1;
            }

            // Wilkinson's shift, then a bulge chased from the bottom of the block to its top.
            double ratio = (d[low + 1] - d[low]) / (2 * e[low]);
            double g = d[high] - d[low] + (e[low] / (ratio + Math.CopySign(Math.Sqrt((ratio * ratio) + 1), ratio)));
            double sine = 1;
            double cosine = 1;
            double moved = 0;
            for (int i = high - 1; i >= low; i--)
            {
                double f = sine * e[i];
                double b = cosine * e[i];
                double square = double.MultiplyAddEstimate(g, g, f * f);
                if (square < 1e-290)
                {
                    return -1;
                }

                // The root and the division are independent, so their latencies overlap.
                double radius = Math.Sqrt(square);
                double reciprocal = 1 / square;
                double lower = d[i + 1] - moved;
                double coupling = double.MultiplyAddEstimate(d[i] - lower, f, 2 * b * g) * reciprocal;
                e[i + 1] = radius;
                sine = f * reciprocal * radius;
                cosine = g * reciprocal * radius;
                moved = f * coupling;
                d[i + 1] = lower + moved;
                g = double.MultiplyAddEstimate(g, coupling, -b);
                Rotate(ref Unsafe.Add(ref origin, i * stride), stride, columns, cosine, sine);
                log[used] = BitConverter.Int64BitsToDouble(i);
                log[used + 1] = cosine;
                log[used + 2] = sine;
                used += 3;
            }

            d[low] -= moved;
            e[low] = g;
            e[high] = 0;
        }

        return used;
    }

    /// <summary>Reverses the rotations that <see cref="Diagonalize"/> logged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Undo(ReadOnlySpan<double> log, Matrix vectors)
    {
        ref double origin = ref vectors.Origin;
        nint stride = vectors.Stride;
        nint columns = vectors.Columns;
        for (int at = log.Length - 3; at >= 0; at -= 3)
        {
            Rotate(
                ref Unsafe.Add(ref origin, (nint)BitConverter.DoubleToInt64Bits(log[at]) * stride),
                stride,
                columns,
                log[at + 1],
                -log[at + 2]
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref double row, nint stride, nint columns, double cosine, double sine)
    {
        T c = T.Broadcast(cosine);
        T s = T.Broadcast(sine);
        for (nint j = 0; j < columns; j += T.Count)
        {
            T upper = T.Load(ref row, j);
            T lower = T.Load(ref row, stride + j);
            ((c * upper) - (s * lower)).Store(ref row, j);
            T.MultiplyAdd(s, upper, c * lower).Store(ref row, stride + j);
        }
    }

    /// <summary>The sum over rows of weights[i] times one vector of row i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Combine(ref double weights, ref double rows, nint stride, nint count)
    {
        T s0 = default;
        T s1 = default;
        T s2 = default;
        T s3 = default;
        nint i = 0;
        nint at = 0;
        for (; i + 3 < count; i += 4, at += 4 * stride)
        {
            s0 = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, i)), T.Load(ref rows, at), s0);
            s1 = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, i + 1)), T.Load(ref rows, at + stride), s1);
            s2 = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, i + 2)), T.Load(ref rows, at + (2 * stride)), s2);
            s3 = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, i + 3)), T.Load(ref rows, at + (3 * stride)), s3);
        }

        for (; i < count; i++, at += stride)
        {
            s0 = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, i)), T.Load(ref rows, at), s0);
        }

        return s0 + s1 + (s2 + s3);
    }
}
