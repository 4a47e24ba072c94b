using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MalspiGen.Numerics;

/// <summary>
/// The BLAS level 1 operations of <see cref="TensorPrimitives"/>, on as many entries as the target or the first span has. A
/// target may be a source, but must not overlap one in part.
/// </summary>
internal static class Vectors
{
    // Up to this length, the library takes longer to choose its loop than a plain one takes to finish.
    private const int Short = 64;

    /// <summary>target += factor · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        if (target.Length > Short)
        {
            TensorPrimitives.MultiplyAddEstimate(source, factor, target, target);
            return;
        }

        int at = 0;
        for (; at <= target.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector.MultiplyAddEstimate(Load(source, at), new(factor), Load(target, at)).StoreUnsafe(ref target[at]);
        }

        for (; at < target.Length; at++)
        {
            target[at] = double.MultiplyAddEstimate(source[at], factor, target[at]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> target, double factor)
    {
        if (target.Length > Short)
        {
            TensorPrimitives.Multiply(target, factor, target);
            return;
        }

        int at = 0;
        for (; at <= target.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            (Load(target, at) * factor).StoreUnsafe(ref target[at]);
        }

        for (; at < target.Length; at++)
        {
            target[at] *= factor;
        }
    }

    /// <summary>target = left · right, entry by entry.</summary>
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> target) =>
        TensorPrimitives.Multiply(left[..target.Length], right[..target.Length], target);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        if (left.Length > Short)
        {
            return TensorPrimitives.Dot(left, right);
        }

        var sums = Vector<double>.Zero;
        int at = 0;
        for (; at <= left.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            sums += Load(left, at) * Load(right, at);
        }

        double rest = 0;
        for (; at < left.Length; at++)
        {
            rest += left[at] * right[at];
        }

        return Vector.Sum(sums) + rest;
    }

    public static double Sum(ReadOnlySpan<double> values) => TensorPrimitives.Sum(values);

    public static double SumAbs(ReadOnlySpan<double> values) => TensorPrimitives.SumOfMagnitudes(values);

    /// <summary>The largest magnitude; NaN if any entry is, and 0 if there is none.</summary>
    /// <remarks>Without their signs, doubles are ordered as their bits are, and NaN comes last.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MaxAbs(ReadOnlySpan<double> values)
    {
        var largest = Vector<long>.Zero;
        int at = 0;
        for (; at <= values.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            largest = Vector.Max(largest, Vector.AsVectorInt64(Vector.Abs(Load(values, at))));
        }

        long bits = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            bits = Math.Max(bits, largest[lane]);
        }

        for (; at < values.Length; at++)
        {
            bits = Math.Max(bits, BitConverter.DoubleToInt64Bits(Math.Abs(values[at])));
        }

        return BitConverter.Int64BitsToDouble(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ReadOnlySpan<double> values, int at) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)at);
}
