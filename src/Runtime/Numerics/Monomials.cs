using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>
/// The quadratic features z_a z_b, a ≤ b, ordered by b and then a, so that those of the states alone come first.
/// </summary>
/// <remarks>They span what the paper's svec(z zᵀ) spans, so LSTDQ gives the same Q, and they need no factors of √2.</remarks>
internal static class Monomials
{
    public static int Count(int size) => size * (size + 1) / 2;

    /// <summary>The count for sizes that may be too large to learn.</summary>
    public static long LongCount(long size) => size * (size + 1) / 2;

    public static int Index(int a, int b) => a <= b ? Count(b) + a : Count(a) + b;

    /// <summary>Writes a row of products for each pair of signal rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Form(Matrix signals, Matrix features)
    {
        for (int b = 0, row = 0; b < signals.Rows; b++)
        {
            for (int a = 0; a <= b; a++)
            {
                Vectors.Multiply(signals.Row(a), signals.Row(b), features.Row(row++));
            }
        }
    }

    /// <summary>The same for rows at one pitch, which are padded to whole vectors.</summary>
    public static void Form(ReadOnlySpan<double> signals, int size, Span<double> features, int pitch, int samples)
    {
        ref readonly double from = ref signals[..(size * pitch)][0];
        ref double to = ref features[..(Count(size) * pitch)][0];
        switch (Simd.Width)
        {
            case 512:
                Form<Lanes512>(in from, size, ref to, pitch, samples);
                break;
            case 256:
                Form<Lanes256>(in from, size, ref to, pitch, samples);
                break;
            default:
                Form<Lanes128>(in from, size, ref to, pitch, samples);
                break;
        }
    }

    /// <summary>Writes the symmetric matrix of the quadratic form with these coefficients.</summary>
    public static void ToQuadraticForm(ReadOnlySpan<double> coefficients, Matrix form) => Unpack(coefficients, form, 0.5);

    /// <summary>Writes the symmetric matrix whose entries are these moments.</summary>
    public static void ToSecondMoments(ReadOnlySpan<double> moments, Matrix matrix) => Unpack(moments, matrix, 1);

    /// <summary>The inverse of <see cref="ToSecondMoments"/>, from the upper triangle.</summary>
    public static void FromSecondMoments(Matrix matrix, Span<double> moments)
    {
        for (int b = 0, at = 0; b < matrix.Rows; b++)
        {
            for (int a = 0; a <= b; a++)
            {
                moments[at++] = matrix[a, b];
            }
        }
    }

    /// <summary>The inverse of <see cref="ToQuadraticForm"/>.</summary>
    public static void FromQuadraticForm(Matrix form, Span<double> coefficients)
    {
        for (int b = 0; b < form.Rows; b++)
        {
            form.Row(b)[..(b + 1)].CopyTo(coefficients[Count(b)..]);
            Vectors.Scale(coefficients.Slice(Count(b), b), 2);
        }
    }

    /// <summary>For every two features, the moment of their four factors in ascending order.</summary>
    public static int[] FourthMomentIndex(int size, int[] runs)
    {
        int count = Count(size);
        int at = 0;
        var index = new int[count * count];
        (int Low, int High)[] pairs =
        [
            .. Enumerable.Range(0, size).SelectMany(b => Enumerable.Range(0, b + 1).Select(a => (a, b))),
        ];
        foreach (var (a, b) in pairs)
        {
            foreach (var (c, d) in pairs)
            {
                int inner = Math.Max(a, c);
                int outer = Math.Min(b, d);
                index[at++] =
                    runs[Index(Math.Max(inner, outer), Math.Max(b, d))] + 1 + Index(Math.Min(a, c), Math.Min(inner, outer));
            }
        }

        return index;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Form<T>(ref readonly double signals, nint size, ref double products, nint pitch, nint samples)
        where T : struct, ILanes<T>
    {
        ref double target = ref products;
        for (nint b = 0; b < size; b++)
        {
            ref double right = ref Unsafe.Add(ref Unsafe.AsRef(in signals), b * pitch);
            for (nint a = 0; a <= b; a++)
            {
                ref double left = ref Unsafe.Add(ref Unsafe.AsRef(in signals), a * pitch);
                for (nint t = 0; t < samples; t += T.Count)
                {
                    (T.Load(ref left, t) * T.Load(ref right, t)).Store(ref target, t);
                }

                target = ref Unsafe.Add(ref target, pitch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack(ReadOnlySpan<double> values, Matrix matrix, double offDiagonal)
    {
        for (int b = 0, at = 0; b < matrix.Rows; b++)
        {
            for (int a = 0; a < b; a++)
            {
                matrix[a, b] = matrix[b, a] = offDiagonal * values[at++];
            }

            matrix[b, b] = values[at++];
        }
    }
}
