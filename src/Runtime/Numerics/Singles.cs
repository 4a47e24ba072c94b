using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>Rows of samples in single precision, on which a kernel that was written for doubles is twice as fast.</summary>
/// <remarks>
/// Two samples lie where one double would, and lengths and offsets stay in doubles. Sums over a row are added to doubles.
/// </remarks>
internal static class Singles
{
    public static bool AreSupported => Simd.Width >= 256;

    /// <summary>Rounds each row into the start of the target's.</summary>
    public static void Pack(Matrix source, Matrix target)
    {
        for (int row = 0; row < source.Rows; row++)
        {
            var singles = MemoryMarshal.Cast<double, float>(target.Row(row));
            TensorPrimitives.ConvertTruncating<double, float>(source.Row(row), singles);
        }
    }

    /// <summary>Adds the sum of the lanes of each vector to one of four consecutive doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(
        Vector256<float> first,
        Vector256<float> second,
        Vector256<float> third,
        Vector256<float> fourth,
        ref double target,
        nint offset
    )
    {
        Vector256<double> sums;
        if (Avx.IsSupported)
        {
            var near = Avx.UnpackLow(first, second) + Avx.UnpackHigh(first, second);
            var far = Avx.UnpackLow(third, fourth) + Avx.UnpackHigh(third, fourth);
            var halves = Avx.Shuffle(near, far, 0b01_00_01_00) + Avx.Shuffle(near, far, 0b11_10_11_10);
            sums = Avx.ConvertToVector256Double(halves.GetLower() + halves.GetUpper());
        }
        else
        {
            sums = Vector256.Create(Sum(first), Sum(second), Sum(third), Sum(fourth));
        }

        (Vector256.LoadUnsafe(ref target, (nuint)offset) + sums).StoreUnsafe(ref target, (nuint)offset);

        static double Sum(Vector256<float> lanes) => Vector256.Sum(lanes);
    }
}
