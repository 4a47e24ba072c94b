using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>A 128-bit vector of doubles. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Lanes128 : ILanes<Lanes128>, IRuntimeLanes<Lanes128>
{
    private readonly Vector128<double> lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes128(Vector128<double> lanes) => this.lanes = lanes;

    /// <inheritdoc/>
    public static int Count => 2;

    /// <inheritdoc/>
    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.lanes + right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.lanes - right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.lanes * right.lanes);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Load(ref readonly double source, nint offset) => new(Vector128.LoadUnsafe(in source, (nuint)offset));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(Lanes128 first, Lanes128 second, Lanes128 third, Lanes128 fourth, ref double target, nint offset)
    {
        Unsafe.Add(ref target, offset) += first.Sum();
        Unsafe.Add(ref target, offset + 1) += second.Sum();
        Unsafe.Add(ref target, offset + 2) += third.Sum();
        Unsafe.Add(ref target, offset + 3) += fourth.Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes128 ITileLanes<Lanes128>.KeepFirst(Lanes128 vector, int count) => new(vector.lanes & First(count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void ITileLanes<Lanes128>.AddProduct(ref Lanes128 sum, Lanes128 left, Lanes128 right) =>
        Unsafe.AsRef(in sum.lanes) = Vector128.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes128 IRuntimeLanes<Lanes128>.Reciprocal(Lanes128 vector) => new(Vector128<double>.One / vector.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes128 IRuntimeLanes<Lanes128>.ReciprocalFourthRoot(Lanes128 vector) =>
        new(Vector128<double>.One / Vector128.Sqrt(Vector128.Sqrt(vector.lanes)));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref double target, nint offset) => lanes.StoreUnsafe(ref target, (nuint)offset);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreFirst(int count, ref double target, nint offset) =>
        Vector128
            .ConditionalSelect(First(count), lanes, Vector128.LoadUnsafe(ref target, (nuint)offset))
            .StoreUnsafe(ref target, (nuint)offset);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum() => Vector128.Sum(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> First(int count) =>
        Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)count)).AsDouble();
}
