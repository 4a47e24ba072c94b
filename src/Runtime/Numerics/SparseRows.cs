using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MalspiGen.Numerics;

/// <summary>
/// A matrix stored as the nonzero entries of each row, so that a product costs time in proportion to the edges.
/// </summary>
internal sealed class SparseRows(int columnCount)
{
    private readonly List<int> ends = [];
    private readonly List<(double Value, int Column)> entries = [];

    public int Rows => ends.Count;

    public int Columns => columnCount;

    public void Clear()
    {
        ends.Clear();
        entries.Clear();
    }

    /// <summary>Appends entries, times a factor, to the open row.</summary>
    public void Add(ReadOnlySpan<double> values, int firstColumn, double factor = 1)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstColumn + values.Length, columnCount);
        for (int j = 0; j < values.Length; j++)
        {
            if (values[j] != 0)
            {
                entries.Add((factor * values[j], firstColumn + j));
            }
        }
    }

    public void EndRow() => ends.Add(entries.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        ref double source = ref MemoryMarshal.GetReference(vector[..columnCount]);
        ref var all = ref MemoryMarshal.GetReference(CollectionsMarshal.AsSpan(entries));
        var rowEnds = CollectionsMarshal.AsSpan(ends);
        nint at = 0;
        for (int row = 0; row < rowEnds.Length; row++)
        {
            double sum = 0;
            for (nint end = rowEnds[row]; at < end; at++)
            {
                ref var entry = ref Unsafe.Add(ref all, at);
                sum = double.MultiplyAddEstimate(entry.Value, Unsafe.Add(ref source, (uint)entry.Column), sum);
            }

            result[row] = sum;
        }
    }

    /// <summary>Multiplies eight vectors at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<Vector512<double>> vectors, Span<Vector512<double>> result)
    {
        var all = CollectionsMarshal.AsSpan(entries);
        for (int row = 0, at = 0; row < ends.Count; row++)
        {
            var sum = Vector512<double>.Zero;
            for (int end = ends[row]; at < end; at++)
            {
                sum += all[at].Value * vectors[all[at].Column];
            }

            result[row] = sum;
        }
    }

    /// <summary>result += thisᵀ · vectors, for eight vectors at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TransposeMultiplyAdd(ReadOnlySpan<Vector512<double>> vectors, Span<Vector512<double>> result)
    {
        var all = CollectionsMarshal.AsSpan(entries);
        for (int row = 0, at = 0; row < ends.Count; row++)
        {
            var factor = vectors[row];
            for (int end = ends[row]; at < end; at++)
            {
                result[all[at].Column] += all[at].Value * factor;
            }
        }
    }

    /// <summary>result += thisᵀ · vector.</summary>
    public void TransposeMultiplyAdd(ReadOnlySpan<double> vector, Span<double> result)
    {
        var all = CollectionsMarshal.AsSpan(entries);
        for (int row = 0, at = 0; row < ends.Count; row++)
        {
            for (int end = ends[row]; at < end; at++)
            {
                result[all[at].Column] += all[at].Value * vector[row];
            }
        }
    }
}
