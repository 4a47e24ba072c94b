using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>512 bits of samples in single precision, as <see cref="Singles"/> describes.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Singles512(Vector512<float> lanes) : ITileLanes<Singles512>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => Lanes512.Count;

    public static bool HasManyRegisters => Lanes512.HasManyRegisters;

    private Lanes512 Bits => Unsafe.BitCast<Singles512, Lanes512>(this);

    public static Singles512 operator +(Singles512 left, Singles512 right) => new(left.lanes + right.lanes);

    public static Singles512 operator -(Singles512 left, Singles512 right) => new(left.lanes - right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator *(Singles512 left, Singles512 right) => new(left.lanes * right.lanes);

    public static Singles512 Broadcast(double value) => new(Vector512.Create((float)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Load(ref readonly double source, nint offset) =>
        new(Vector512.LoadUnsafe(in source, (nuint)offset).AsSingle());

    public static Singles512 MultiplyAdd(Singles512 left, Singles512 right, Singles512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Singles512 sum, Singles512 left, Singles512 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector512.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 KeepFirst(Singles512 vector, int count) =>
        new(vector.lanes & Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(2 * count)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(
        Singles512 first, Singles512 second, Singles512 third, Singles512 fourth, ref double target, nint offset) =>
        Singles.AddSums(first.Halved(), second.Halved(), third.Halved(), fourth.Halved(), ref target, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double target, nint offset) => lanes.AsDouble().StoreUnsafe(ref target, (nuint)offset);

    public void StoreFirst(int count, ref double target, nint offset) => Bits.StoreFirst(count, ref target, offset);

    public double Sum() => Vector512.Sum(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Halved() => lanes.GetLower() + lanes.GetUpper();
}
