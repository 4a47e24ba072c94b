using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>A 512-bit vector of doubles. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Lanes512 : ILanes<Lanes512>, IRuntimeLanes<Lanes512>
{
    private readonly Vector512<double> lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes512(Vector512<double> lanes) => this.lanes = lanes;

    /// <inheritdoc/>
    public static int Count => 8;

    /// <inheritdoc/>
    public static bool HasManyRegisters => true;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.lanes + right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.lanes - right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.lanes * right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Load(ref readonly double source, nint offset) => new(Vector512.LoadUnsafe(in source, (nuint)offset));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(Lanes512 first, Lanes512 second, Lanes512 third, Lanes512 fourth, ref double target, nint offset)
    {
        if (!Avx512F.IsSupported)
        {
            (
                Vector256.LoadUnsafe(ref target, (nuint)offset)
                + Vector256.Create(first.Sum(), second.Sum(), third.Sum(), fourth.Sum())
            ).StoreUnsafe(ref target, (nuint)offset);
            return;
        }

        var low = Avx512F.UnpackLow(first.lanes, second.lanes) + Avx512F.UnpackHigh(first.lanes, second.lanes);
        var high = Avx512F.UnpackLow(third.lanes, fourth.lanes) + Avx512F.UnpackHigh(third.lanes, fourth.lanes);
        var both = Avx512F.Shuffle4x128(low, high, 0b01_00_01_00) + Avx512F.Shuffle4x128(low, high, 0b11_10_11_10);
        var sums = Avx512F.Shuffle4x128(both, both, 0b10_00).GetLower() + Avx512F.Shuffle4x128(both, both, 0b11_01).GetLower();
        (Vector256.LoadUnsafe(ref target, (nuint)offset) + sums).StoreUnsafe(ref target, (nuint)offset);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes512 ITileLanes<Lanes512>.KeepFirst(Lanes512 vector, int count) => new(vector.lanes & First(count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void ITileLanes<Lanes512>.AddProduct(ref Lanes512 sum, Lanes512 left, Lanes512 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes512 IRuntimeLanes<Lanes512>.Reciprocal(Lanes512 vector) => new(Vector512<double>.One / vector.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes512 IRuntimeLanes<Lanes512>.ReciprocalFourthRoot(Lanes512 vector) =>
        new(Vector512<double>.One / Vector512.Sqrt(Vector512.Sqrt(vector.lanes)));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double target, nint offset) => lanes.StoreUnsafe(ref target, (nuint)offset);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreFirst(int count, ref double target, nint offset) =>
        Vector512
            .ConditionalSelect(First(count), lanes, Vector512.LoadUnsafe(ref target, (nuint)offset))
            .StoreUnsafe(ref target, (nuint)offset);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum() => Vector512.Sum(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> First(int count) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble();
}
