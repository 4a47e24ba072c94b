using System.Numerics.Tensors;

namespace MalspiGen.Numerics;

/// <summary>
/// The BLAS level 1 operations of <see cref="TensorPrimitives"/>, on as many entries as the target or the first span has. A
/// target may be a source, but must not overlap one in part.
/// </summary>
internal static class Vectors
{
    /// <summary>target += factor · source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        TensorPrimitives.MultiplyAddEstimate(source[..target.Length], factor, target, target);

    public static void Scale(Span<double> target, double factor) => TensorPrimitives.Multiply(target, factor, target);

    /// <summary>target = left · right, entry by entry.</summary>
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> target) =>
        TensorPrimitives.Multiply(left[..target.Length], right[..target.Length], target);

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        TensorPrimitives.Dot(left, right[..left.Length]);

    public static double Sum(ReadOnlySpan<double> values) => TensorPrimitives.Sum(values);

    public static double SumAbs(ReadOnlySpan<double> values) => TensorPrimitives.SumOfMagnitudes(values);

    /// <summary>The largest magnitude; NaN if any entry is, and 0 if there is none.</summary>
    public static double MaxAbs(ReadOnlySpan<double> values) =>
        values.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(values));
}
