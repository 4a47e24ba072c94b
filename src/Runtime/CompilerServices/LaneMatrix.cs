using System.ComponentModel;
using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>Matrices of one size, interleaved so that each has one lane of every vector. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe struct LaneMatrix
{
    private readonly double* origin;

    internal LaneMatrix(double* origin, int rows, int columns, nint down, nint across)
    {
        this.origin = origin;
        Down = down;
        Across = across;
        Rows = rows;
        Columns = columns;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The distance between rows, in doubles.</summary>
    public nint Down { get; }

    /// <summary>The distance between columns, in doubles.</summary>
    public nint Across { get; }

    internal LaneMatrix Transposed => new(origin, Columns, Rows, Across, Down);

    /// <summary>The first lane of an entry, without a bounds check.</summary>
    public ref double this[nint row, nint column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref origin[(row * Down) + (column * Across)];
    }

    internal LaneMatrix Block(int top, int left, int rows, int columns) =>
        new(origin + (top * Down) + (left * Across), rows, columns, Down, Across);

    /// <summary>One of the matrices.</summary>
    internal StridedMatrix Lane(int lane) => new(ref origin[lane], Down, Across);
}
