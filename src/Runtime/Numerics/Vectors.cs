using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MalspiGen.Numerics;

/// <summary>Operations on spans of doubles.</summary>
internal static class Vectors
{
    /// <summary>target += factor · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        ref double from = ref MemoryMarshal.GetReference(source[..target.Length]);
        var factors = new Vector<double>(factor);
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector
                .MultiplyAddEstimate(factors, Vector.LoadUnsafe(ref from, (nuint)i), Vector.LoadUnsafe(ref to, (nuint)i))
                .StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] = double.MultiplyAddEstimate(factor, source[i], target[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> target, double factor)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref to, (nuint)i) * factor).StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] *= factor;
        }
    }

    /// <summary>target = left · right, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> target)
    {
        ref double to = ref MemoryMarshal.GetReference(target);
        ref double a = ref MemoryMarshal.GetReference(left[..target.Length]);
        ref double b = ref MemoryMarshal.GetReference(right[..target.Length]);
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref a, (nuint)i) * Vector.LoadUnsafe(ref b, (nuint)i)).StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] = left[i] * right[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ref double a = ref MemoryMarshal.GetReference(left);
        ref double b = ref MemoryMarshal.GetReference(right[..left.Length]);
        Vector<double> even = default,
            odd = default;
        int i = 0,
            count = Vector<double>.Count;
        for (; i <= left.Length - (2 * count); i += 2 * count)
        {
            even = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, (nuint)i), Vector.LoadUnsafe(ref b, (nuint)i), even);
            odd = Vector.MultiplyAddEstimate(
                Vector.LoadUnsafe(ref a, (nuint)(i + count)),
                Vector.LoadUnsafe(ref b, (nuint)(i + count)),
                odd
            );
        }

        double sum = Vector.Sum(even + odd);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values) => MaskedSum(values, mask: -1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SumAbs(ReadOnlySpan<double> values) => MaskedSum(values, mask: long.MaxValue);

    /// <summary>Writes the values less their mean, and returns the sum of the squares of those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Center(ReadOnlySpan<double> values, Span<double> target)
    {
        target.Fill(-Sum(values) / values.Length);
        AddScaled(target, 1, values);
        return Dot(target, target);
    }

    /// <summary>Writes (1 + the sum of the squares of column t)^(−1/4) to target[t], which must be padded like a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InverseFourthRootOfOnePlusSquares(Matrix columns, Span<double> target)
    {
        for (int t = 0; t < columns.Columns; t += Vector<double>.Count)
        {
            var sum = Vector<double>.One;
            for (int row = 0; row < columns.Rows; row++)
            {
                var entries = Vector.LoadUnsafe(ref columns[row, t]);
                sum = Vector.MultiplyAddEstimate(entries, entries, sum);
            }

            (Vector<double>.One / Vector.SquareRoot(Vector.SquareRoot(sum))).StoreUnsafe(ref target[t]);
        }
    }

    /// <summary>The largest magnitude; NaN if any entry is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MaxAbs(ReadOnlySpan<double> values)
    {
        // Magnitudes order as their bit patterns do, with NaN above infinity.
        ref long bits = ref Unsafe.As<double, long>(ref MemoryMarshal.GetReference(values));
        long largest = 0;
        if (values.Length < 4)
        {
            for (int i = 0; i < values.Length; i++)
            {
                largest = Math.Max(largest, Unsafe.Add(ref bits, i) & long.MaxValue);
            }

            return BitConverter.Int64BitsToDouble(largest);
        }

        // The last four entries come first, so the loop needs no tail.
        var magnitude = Vector256.Create(long.MaxValue);
        var lanes = Vector256.LoadUnsafe(ref bits, (nuint)(values.Length - 4)) & magnitude;
        for (int i = 0; i < values.Length - 4; i += 4)
        {
            lanes = Vector256.Max(lanes, Vector256.LoadUnsafe(ref bits, (nuint)i) & magnitude);
        }

        var pair = Vector128.Max(lanes.GetLower(), lanes.GetUpper());
        return Vector128.Max(pair, Vector128.Shuffle(pair, Vector128.Create(1L, 0))).AsDouble().ToScalar();
    }

    /// <summary>The sum of the values, each with only some of its bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MaskedSum(ReadOnlySpan<double> values, long mask)
    {
        ref double first = ref MemoryMarshal.GetReference(values);
        var masks = Vector.AsVectorDouble(new Vector<long>(mask));
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        int i = 0;
        for (; i <= values.Length - (2 * Vector<double>.Count); i += 2 * Vector<double>.Count)
        {
            even += Vector.LoadUnsafe(ref first, (nuint)i) & masks;
            odd += Vector.LoadUnsafe(ref first, (nuint)(i + Vector<double>.Count)) & masks;
        }

        double sum = Vector.Sum(even + odd);
        for (; i < values.Length; i++)
        {
            sum += BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(values[i]) & mask);
        }

        return sum;
    }
}
