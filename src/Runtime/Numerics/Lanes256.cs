using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>A 256-bit vector of doubles. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Lanes256 : ILanes<Lanes256>, IRuntimeLanes<Lanes256>
{
    private readonly Vector256<double> lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes256(Vector256<double> lanes) => this.lanes = lanes;

    /// <inheritdoc/>
    public static int Count => 4;

    /// <inheritdoc/>
    public static bool HasManyRegisters => false;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.lanes + right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.lanes - right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.lanes * right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Load(ref readonly double source, nint offset) => new(Vector256.LoadUnsafe(in source, (nuint)offset));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(Lanes256 first, Lanes256 second, Lanes256 third, Lanes256 fourth, ref double target, nint offset)
    {
        Vector256<double> sums;
        if (Avx.IsSupported)
        {
            var low = Avx.HorizontalAdd(first.lanes, second.lanes);
            var high = Avx.HorizontalAdd(third.lanes, fourth.lanes);
            sums = Avx.Permute2x128(low, high, 0x20) + Avx.Permute2x128(low, high, 0x31);
        }
        else
        {
            sums = Vector256.Create(first.Sum(), second.Sum(), third.Sum(), fourth.Sum());
        }

        (Vector256.LoadUnsafe(ref target, (nuint)offset) + sums).StoreUnsafe(ref target, (nuint)offset);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes256 ITileLanes<Lanes256>.KeepFirst(Lanes256 vector, int count) => new(vector.lanes & First(count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void ITileLanes<Lanes256>.AddProduct(ref Lanes256 sum, Lanes256 left, Lanes256 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector256.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes256 IRuntimeLanes<Lanes256>.Reciprocal(Lanes256 vector) => new(Vector256<double>.One / vector.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes256 IRuntimeLanes<Lanes256>.ReciprocalFourthRoot(Lanes256 vector) =>
        new(Vector256<double>.One / Vector256.Sqrt(Vector256.Sqrt(vector.lanes)));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double target, nint offset) => lanes.StoreUnsafe(ref target, (nuint)offset);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreFirst(int count, ref double target, nint offset) =>
        Vector256
            .ConditionalSelect(First(count), lanes, Vector256.LoadUnsafe(ref target, (nuint)offset))
            .StoreUnsafe(ref target, (nuint)offset);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum() => Vector256.Sum(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> First(int count) =>
        Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)count)).AsDouble();
}
