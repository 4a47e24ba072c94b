using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>256 bits of samples in single precision, as <see cref="Singles"/> describes.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Singles256(Vector256<float> lanes) : ITileLanes<Singles256>
{
    private readonly Vector256<float> lanes = lanes;

    public static int Count => Lanes256.Count;

    public static bool HasManyRegisters => Lanes256.HasManyRegisters;

    private Lanes256 Bits => Unsafe.BitCast<Singles256, Lanes256>(this);

    public static Singles256 operator +(Singles256 left, Singles256 right) => new(left.lanes + right.lanes);

    public static Singles256 operator -(Singles256 left, Singles256 right) => new(left.lanes - right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 operator *(Singles256 left, Singles256 right) => new(left.lanes * right.lanes);

    public static Singles256 Broadcast(double value) => new(Vector256.Create((float)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Load(ref readonly double source, nint offset) =>
        new(Vector256.LoadUnsafe(in source, (nuint)offset).AsSingle());

    public static Singles256 MultiplyAdd(Singles256 left, Singles256 right, Singles256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Singles256 sum, Singles256 left, Singles256 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector256.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 KeepFirst(Singles256 vector, int count) =>
        new(vector.lanes & Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(2 * count)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(
        Singles256 first, Singles256 second, Singles256 third, Singles256 fourth, ref double target, nint offset) =>
        Singles.AddSums(first.lanes, second.lanes, third.lanes, fourth.lanes, ref target, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double target, nint offset) => lanes.AsDouble().StoreUnsafe(ref target, (nuint)offset);

    public void StoreFirst(int count, ref double target, nint offset) => Bits.StoreFirst(count, ref target, offset);

    public double Sum() => Vector256.Sum(lanes);
}
