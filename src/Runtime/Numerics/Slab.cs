namespace MalspiGen.Numerics;

/// <summary>
/// Carves many small matrices that live equally long out of a few large arrays, which the collector need not trace or move.
/// </summary>
/// <remarks>Their rows are not padded, but each has a spare vector at its end.</remarks>
internal sealed class Slab
{
    private const int Spare = 8;
    private const int LongestChunk = 1 << 21;

    private double[] chunk = [];
    private int next;
    private int end;
    private long wanted;

    /// <param name="entries">About how many entries will be taken in all.</param>
    /// <param name="matrices">And in how many matrices.</param>
    public Slab(long entries = 0, long matrices = 0) => wanted = entries + (Spare * matrices);

    /// <summary>A matrix of zeros.</summary>
    public Matrix Take(int rows, int columns)
    {
        int length = checked((rows * columns) + Spare);
        if (length > end - next)
        {
            int size = Math.Max(length, (int)Math.Min(wanted, LongestChunk));
            chunk = AlignedArray.Allocate(size, out next);
            end = next + size;
        }

        wanted -= length;
        next += length;
        return new(chunk, next - length, rows, columns, columns);
    }
}
