using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>zᵀ M z for many samples z, from the coefficients of M's <see cref="Monomials"/>, with no feature formed.</summary>
internal static class QuadraticForms
{
    private const int Padding = 32;

    /// <summary>The distance between rows that leaves enough room after them.</summary>
    public static int StrideFor(int samples) => Matrix.StrideFor((samples + Padding - 1) & -Padding);

    /// <summary>Adds a multiple of the form of each column to the target. Both need room for a multiple of 32 samples.</summary>
    public static void Add(ReadOnlySpan<double> coefficients, Matrix signals, double factor, Span<double> target)
    {
        int padded = (signals.Columns + Padding - 1) & -Padding;
        ArgumentOutOfRangeException.ThrowIfLessThan(coefficients.Length, Monomials.Count(signals.Rows));
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(signals.Stride, target.Length), padded);
        switch (Simd.Width)
        {
            case 512:
                Add<Lanes512>(in coefficients[0], signals, factor, ref target[0]);
                break;
            case 256:
                Add<Lanes256>(in coefficients[0], signals, factor, ref target[0]);
                break;
            default:
                Add<Lanes128>(in coefficients[0], signals, factor, ref target[0]);
                break;
        }
    }

    /// <summary>Σ_b z_b Σ_(a ≤ b) m_ab z_a, on four vectors of samples at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T>(ref readonly double coefficients, in Matrix signals, double factor, ref double target)
        where T : struct, ITileLanes<T>
    {
        nint stride = signals.Stride;
        nint end = signals.Rows * stride;
        for (int t = 0; t < signals.Columns; t += 4 * T.Count)
        {
            ref double z = ref signals[0, t];
            ref double coefficient = ref Unsafe.AsRef(in coefficients);
            T sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            for (nint b = 0; b < end; b += stride)
            {
                T row0 = default, row1 = default, row2 = default, row3 = default;
                for (nint a = 0; a <= b; a += stride)
                {
                    T m = T.Broadcast(coefficient);
                    coefficient = ref Unsafe.Add(ref coefficient, 1);
                    ref double za = ref Unsafe.Add(ref z, a);
                    T.AddProduct(ref row0, m, T.Load(ref za, 0));
                    T.AddProduct(ref row1, m, T.Load(ref za, T.Count));
                    T.AddProduct(ref row2, m, T.Load(ref za, 2 * T.Count));
                    T.AddProduct(ref row3, m, T.Load(ref za, 3 * T.Count));
                }

                ref double zb = ref Unsafe.Add(ref z, b);
                T.AddProduct(ref sum0, row0, T.Load(ref zb, 0));
                T.AddProduct(ref sum1, row1, T.Load(ref zb, T.Count));
                T.AddProduct(ref sum2, row2, T.Load(ref zb, 2 * T.Count));
                T.AddProduct(ref sum3, row3, T.Load(ref zb, 3 * T.Count));
            }

            T scale = T.Broadcast(factor);
            ref double result = ref Unsafe.Add(ref target, t);
            T.MultiplyAdd(scale, sum0, T.Load(ref result, 0)).Store(ref result, 0);
            T.MultiplyAdd(scale, sum1, T.Load(ref result, T.Count)).Store(ref result, T.Count);
            T.MultiplyAdd(scale, sum2, T.Load(ref result, 2 * T.Count)).Store(ref result, 2 * T.Count);
            T.MultiplyAdd(scale, sum3, T.Load(ref result, 3 * T.Count)).Store(ref result, 3 * T.Count);
        }
    }
}
