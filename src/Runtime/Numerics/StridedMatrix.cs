using System.Runtime.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>A view with any strides and no bounds checks, so that one loop can fill a plain matrix or one lane of many.</summary>
internal readonly ref struct StridedMatrix
{
    private readonly ref double origin;
    private readonly nint down;
    private readonly nint across;

    public StridedMatrix(ref double origin, nint down, nint across)
    {
        this.origin = ref origin;
        this.down = down;
        this.across = across;
    }

    public ref double this[nint row, nint column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref origin, (row * down) + (column * across));
    }

    public static implicit operator StridedMatrix(Matrix matrix) => new(ref matrix.Origin, matrix.Stride, 1);

    /// <summary>Copies a matrix in, with its first entry at the given place.</summary>
    public void Write(int top, int left, Matrix source)
    {
        for (int row = 0; row < source.Rows; row++)
        {
            for (int column = 0; column < source.Columns; column++)
            {
                this[top + row, left + column] = source[row, column];
            }
        }
    }
}
