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

    /// <summary>Copies a multiple of a matrix in, with its first entry at the given place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int top, int left, in Matrix source, double factor = 1)
    {
        for (int row = 0; row < source.Rows; row++)
        {
            ref double target = ref this[top + row, left];
            nint at = 0;
            foreach (double entry in source.Row(row))
            {
                Unsafe.Add(ref target, at) = factor * entry;
                at += across;
            }
        }
    }
}
