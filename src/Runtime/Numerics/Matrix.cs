using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Numerics;

/// <summary>A row-major view of doubles. Copying the struct, or taking a block, shares the storage.</summary>
/// <remarks>
/// Rows of a new matrix are padded to whole vectors, and its storage has a spare vector at the end, so vector code may read
/// past the end of any row. The operators allocate; hot paths use <see cref="Products"/> and a <see cref="Workspace"/>.
/// </remarks>
internal readonly struct Matrix
{
    private readonly double[] data;
    private readonly int offset;

    /// <summary>Allocates a matrix of zeros.</summary>
    public Matrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Stride = StrideFor(columns);
        data = AlignedArray.Allocate(checked(rows * Stride), out offset);
    }

    public Matrix(double[] data, int offset, int rows, int columns, int stride)
    {
        this.data = data;
        this.offset = offset;
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    /// <summary>The first entry, for vector code.</summary>
    public ref double Origin => ref data[offset];

    /// <summary>The storage from the first entry on.</summary>
    public Span<double> Storage => data.AsSpan(offset);

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref data[offset + (row * Stride) + column];
    }

    public static Matrix operator *(Matrix left, Matrix right)
    {
        var product = new Matrix(left.Rows, right.Columns);
        Products.Multiply(left, right, product);
        return product;
    }

    public static Matrix operator *(double factor, Matrix matrix)
    {
        var scaled = new Matrix(matrix.Rows, matrix.Columns);
        scaled.Add(matrix, factor);
        return scaled;
    }

    /// <summary>Whole vectors, and never a multiple of 512 bytes, which would pile the rows into a few cache sets.</summary>
    public static int StrideFor(int columns)
    {
        int padded = (columns + 7) & ~7;
        return padded > 0 && padded % 64 == 0 ? padded + 8 : padded;
    }

    /// <summary>Zeros that never move, for code that works through pointers.</summary>
    public static Matrix Pinned(int rows, int columns)
    {
        int stride = StrideFor(columns);
        return new(AlignedArray.AllocatePinned(checked(rows * stride), out int offset), offset, rows, columns, stride);
    }

    public static Matrix From(Matrix<double> source)
    {
        var matrix = new Matrix(source.RowCount, source.ColumnCount);
        for (int j = 0; j < matrix.Columns; j++)
        {
            matrix.SetColumn(j, source.Column(j).ToArray());
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => data.AsSpan(offset + (row * Stride), Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix Block(int top, int left, int rows, int columns) =>
        new(data, offset + (top * Stride) + left, rows, columns, Stride);

    /// <summary>The storage from some entry of the first row on, as rows of another length. They may overlap.</summary>
    public Matrix Reshaped(int start, int rows, int columns, int? stride = null) =>
        new(data, offset + start, rows, columns, stride ?? columns);

    public Matrix LeftColumns(int count) => Block(0, 0, Rows, count);

    public Matrix RowRange(int top, int count) => Block(top, 0, count, Columns);

    public void SetColumn(int column, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < Rows; i++)
        {
            this[i, column] = values[i];
        }
    }

    public void Clear()
    {
        for (int i = 0; i < Rows; i++)
        {
            Row(i).Clear();
        }
    }

    /// <summary>Clears the last eight columns.</summary>
    public void ClearLastVector()
    {
        for (int i = 0; i < Rows; i++)
        {
            Row(i).Slice(Columns - 8, 8).Clear();
        }
    }

    /// <summary>The target may be larger, but must not overlap this.</summary>
    public void CopyTo(Matrix target) => RowCopies.Copy(this, target);

    /// <summary>Copies the rows end to end.</summary>
    public void CopyTo(Span<double> target)
    {
        for (int i = 0; i < Rows; i++)
        {
            Row(i).CopyTo(target[(i * Columns)..]);
        }
    }

    /// <summary>Fills the rows from numbers laid end to end.</summary>
    public void CopyFrom(ReadOnlySpan<double> source)
    {
        for (int i = 0; i < Rows; i++)
        {
            source.Slice(i * Columns, Columns).CopyTo(Row(i));
        }
    }

    public void TransposeTo(Matrix target) => Transposition.Write(this, target, targetRows: []);

    /// <summary>this += factor · other.</summary>
    public void Add(Matrix other, double factor = 1)
    {
        for (int i = 0; i < Rows; i++)
        {
            Vectors.AddScaled(Row(i), factor, other.Row(i));
        }
    }

    public void AddToDiagonal(double value)
    {
        for (int i = 0; i < Rows; i++)
        {
            this[i, i] += value;
        }
    }

    public double Trace()
    {
        double sum = 0;
        for (int i = 0; i < Rows; i++)
        {
            sum += this[i, i];
        }

        return sum;
    }

    /// <summary>Copies the upper triangle over the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MirrorUpper()
    {
        const int Band = 16;
        for (int top = 0; top < Rows; top += Band)
        {
            int height = Math.Min(Band, Rows - top);
            if (top > 0)
            {
                Block(0, top, top, height).TransposeTo(Block(top, 0, height, top));
            }

            for (int i = top + 1; i < top + height; i++)
            {
                var row = Row(i);
                for (int j = top; j < i; j++)
                {
                    row[j] = this[j, i];
                }
            }
        }
    }

    /// <summary>The largest magnitude; NaN if any entry is.</summary>
    public double MaxAbs()
    {
        double largest = 0;
        for (int i = 0; i < Rows; i++)
        {
            largest = Math.Max(largest, Vectors.MaxAbs(Row(i)));
        }

        return largest;
    }

    /// <summary>The sum of the entrywise products, which is tr(thisᵀ other).</summary>
    public double Dot(Matrix other)
    {
        double sum = 0;
        for (int i = 0; i < Rows; i++)
        {
            sum += Vectors.Dot(Row(i), other.Row(i));
        }

        return sum;
    }

    public Matrix Clone()
    {
        var copy = new Matrix(Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    public Matrix Transposed()
    {
        var transposed = new Matrix(Columns, Rows);
        TransposeTo(transposed);
        return transposed;
    }

    public double[][] ToArrays()
    {
        var self = this;
        return [.. Enumerable.Range(0, Rows).Select(row => self.Row(row).ToArray())];
    }

    public Matrix<double> ToMathNet()
    {
        var self = this;
        return Matrix<double>.Build.Dense(Rows, Columns, (i, j) => self[i, j]);
    }
}
