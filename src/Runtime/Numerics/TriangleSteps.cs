using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>
/// The unblocked parts of <see cref="Cholesky"/>, each within the few rows from a top one to before a bottom one.
/// </summary>
internal static class TriangleSteps
{
    /// <summary>
    /// Crout's order. Returns the smallest share that a pivot is of its diagonal entry; 0 if one is not positive.
    /// </summary>
    public static double Factor(in Matrix a, int top, int bottom, ReadOnlySpan<double> diagonal) =>
        Simd.Width switch
        {
            512 => Factor<Lanes512>(a, top, bottom, diagonal),
            256 => Factor<Lanes256>(a, top, bottom, diagonal),
            _ => Factor<Lanes128>(a, top, bottom, diagonal),
        };

    /// <summary>Forward substitution with Uᵀ.</summary>
    public static void SolveLower(in Matrix factor, in Matrix b, int top, int bottom) =>
        Substitute(factor, b, top, bottom - top, 1);

    /// <summary>Back substitution with U.</summary>
    public static void SolveUpper(in Matrix factor, in Matrix b, int top, int bottom) =>
        Substitute(factor, b, bottom - 1, bottom - top, -1);

    private static void Substitute(in Matrix factor, in Matrix b, int first, int count, int direction)
    {
        switch (Simd.Width)
        {
            case 512:
                Substitute<Lanes512>(factor, b, first, count, direction);
                break;
            case 256:
                Substitute<Lanes256>(factor, b, first, count, direction);
                break;
            default:
                Substitute<Lanes128>(factor, b, first, count, direction);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Factor<T>(in Matrix a, int top, int bottom, ReadOnlySpan<double> diagonal)
        where T : struct, ILanes<T>
    {
        ref double origin = ref a[top, top];
        nint stride = a.Stride;
        double smallest = 1;
        for (int k = 0; k < bottom - top; k++)
        {
            ref double column = ref Unsafe.Add(ref origin, k);
            double pivot = Unsafe.Add(ref column, k * stride);
            for (nint above = 0; above < k * stride; above += stride)
            {
                pivot = double.MultiplyAddEstimate(-Unsafe.Add(ref column, above), Unsafe.Add(ref column, above), pivot);
            }

            double share = pivot / diagonal[k];
            if (!(pivot > 0 && share > 0))
            {
                return 0;
            }

            smallest = share < smallest ? share : smallest;
            Reduce<T>(ref column, stride, ref origin, stride, k, a.Columns - top, 1 / Math.Sqrt(pivot));
        }

        return smallest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Substitute<T>(in Matrix factor, in Matrix b, int first, int count, int direction)
        where T : struct, ILanes<T>
    {
        for (int done = 0; done < count && b.Columns > 0; done++)
        {
            int k = first + (direction * done);
            ref double weights = ref direction > 0 ? ref factor[first, k] : ref factor[k, first];
            nint step = direction > 0 ? factor.Stride : -1;
            Reduce<T>(ref weights, step, ref b[first, 0], direction * b.Stride, done, b.Columns, 1 / factor[k, k]);
        }
    }

    /// <summary>Subtracts a combination of some rows from the row that follows them, and scales it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reduce<T>(
        ref double weights,
        nint step,
        ref double rows,
        nint stride,
        int count,
        int columns,
        double scale
    )
        where T : struct, ILanes<T>
    {
        ref double target = ref Unsafe.Add(ref rows, count * stride);
        T factor = T.Broadcast(scale);
        nint j = 0;
        for (; j + (4 * T.Count) <= columns; j += 4 * T.Count)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint i = 0, weight = 0, at = j; i < count; i++, weight += step, at += stride)
            {
                T multiple = T.Broadcast(Unsafe.Add(ref weights, weight));
                ref double row = ref Unsafe.Add(ref rows, at);
                s0 = T.MultiplyAdd(multiple, T.Load(ref row, 0), s0);
                s1 = T.MultiplyAdd(multiple, T.Load(ref row, T.Count), s1);
                s2 = T.MultiplyAdd(multiple, T.Load(ref row, 2 * T.Count), s2);
                s3 = T.MultiplyAdd(multiple, T.Load(ref row, 3 * T.Count), s3);
            }

            ref double result = ref Unsafe.Add(ref target, j);
            ((T.Load(ref result, 0) - s0) * factor).Store(ref result, 0);
            ((T.Load(ref result, T.Count) - s1) * factor).Store(ref result, T.Count);
            ((T.Load(ref result, 2 * T.Count) - s2) * factor).Store(ref result, 2 * T.Count);
            ((T.Load(ref result, 3 * T.Count) - s3) * factor).Store(ref result, 3 * T.Count);
        }

        for (; j < columns; j += T.Count)
        {
            T known = default;
            for (nint i = 0, weight = 0, at = j; i < count; i++, weight += step, at += stride)
            {
                known = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref weights, weight)), T.Load(ref rows, at), known);
            }

            ((T.Load(ref target, j) - known) * factor).StoreFirst(columns - (int)j, ref target, j);
        }
    }
}
