using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>
/// A vector of doubles. Kernels are written once against this, and compiled for each width. For generated code only.
/// </summary>
/// <typeparam name="TSelf">The vector type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    /// <summary>The number of doubles in a vector.</summary>
    static abstract int Count { get; }

    /// <summary>Whether the processor has 32 registers of this width, not 16.</summary>
    static abstract bool HasManyRegisters { get; }

    /// <summary>Adds lane by lane.</summary>
    static abstract TSelf operator +(TSelf left, TSelf right);

    /// <summary>Subtracts lane by lane.</summary>
    static abstract TSelf operator -(TSelf left, TSelf right);

    /// <summary>Multiplies lane by lane.</summary>
    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>Puts one value in every lane.</summary>
    static abstract TSelf Broadcast(double value);

    /// <summary>Reads a vector, without a bounds check.</summary>
    static abstract TSelf Load(ref readonly double source, nint offset);

    /// <summary>left · right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>Adds the sum of the lanes of each vector to one of four consecutive doubles.</summary>
    static abstract void AddSums(TSelf first, TSelf second, TSelf third, TSelf fourth, ref double target, nint offset);

    /// <summary>Writes the vector, without a bounds check.</summary>
    void Store(ref double target, nint offset);

    /// <summary>Writes the first lanes, and rewrites what lay under the others.</summary>
    void StoreFirst(int count, ref double target, nint offset);

    /// <summary>The sum of the lanes.</summary>
    double Sum();
}
