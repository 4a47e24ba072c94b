using System.Runtime.InteropServices;

namespace MalspiGen.Numerics;

/// <summary>One thread's scratch memory, used as a stack. It grows on first use and allocates nothing after that.</summary>
/// <remarks>
/// Open a <see cref="Scope"/> with <c>using</c>; what was taken inside it is given back at its end. It is pinned.
/// </remarks>
internal sealed class Workspace
{
    private double[] data = [];
    private int origin;
    private int capacity;
    private int used;

    /// <summary>Stops the run that this thread works for. An item of work that can take seconds checks it as it goes.</summary>
    public CancellationToken Cancellation { get; set; }

    public Frame Scope() => new(this, used);

    /// <summary>A matrix with arbitrary contents.</summary>
    public Matrix Take(int rows, int columns) => Take(rows, columns, Matrix.StrideFor(columns));

    /// <summary>The same with a given stride, a multiple of 8.</summary>
    public Matrix Take(int rows, int columns, int stride)
    {
        int start = Reserve(checked(rows * stride));
        return new(data, start, rows, columns, stride);
    }

    public Matrix TakeZeros(int rows, int columns)
    {
        var matrix = Take(rows, columns);
        matrix.Storage[..(rows * matrix.Stride)].Clear();
        return matrix;
    }

    /// <summary>A vector with arbitrary contents.</summary>
    public Span<double> Take(int length) => Take(1, length).Row(0);

    public Span<double> TakeZeros(int length) => TakeZeros(1, length).Row(0);

    public Span<int> TakeIntegers(int length) => MemoryMarshal.Cast<double, int>(Take((length + 1) / 2))[..length];

    public Matrix Copy(Matrix source)
    {
        var copy = TakeZeros(source.Rows, source.Columns);
        source.CopyTo(copy);
        return copy;
    }

    public Matrix Transposed(Matrix source)
    {
        var transposed = Take(source.Columns, source.Rows);
        source.TransposeTo(transposed);
        return transposed;
    }

    public Matrix Product(Matrix left, Matrix right)
    {
        var product = Take(left.Rows, right.Columns);
        Products.Multiply(left, right, product);
        return product;
    }

    private int Reserve(int length)
    {
        int start = used;
        used = checked(used + length);
        if (used > capacity || data.Length == 0)
        {
            // Views taken earlier keep the old array alive until their scopes end.
            capacity = (int)Math.Min(Math.Max(used + (used / 4L), 4096), Array.MaxLength - 64);
            data = AlignedArray.AllocatePinned(capacity, out origin);
        }

        return origin + start;
    }

    public readonly ref struct Frame(Workspace owner, int mark)
    {
        public void Dispose() => owner.used = mark;
    }
}
