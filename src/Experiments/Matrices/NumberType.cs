using System.Runtime.InteropServices;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Matrices;

/// <summary>How a binary file stores a number.</summary>
/// <param name="Kind">NumPy's letter: f for floating point, i for signed and u for unsigned.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="IsBigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct NumberType(char Kind, int Size, bool IsBigEndian)
{
    public bool IsKnown => Kind is 'f' or 'i' or 'u' && Size is 1 or 2 or 4 or 8 && (Kind, Size) != ('f', 1);

    public double[] Decode(ReadOnlySpan<byte> bytes)
    {
        var numbers = new double[bytes.Length / Size];
        Span<byte> one = stackalloc byte[Size];
        for (int k = 0; k < numbers.Length; k++)
        {
            bytes.Slice(k * Size, Size).CopyTo(one);
            if (IsBigEndian == BitConverter.IsLittleEndian)
            {
                one.Reverse();
            }

            numbers[k] = (Kind, Size) switch
            {
                ('f', 2) => (double)MemoryMarshal.Read<Half>(one),
                ('f', 4) => MemoryMarshal.Read<float>(one),
                ('f', _) => MemoryMarshal.Read<double>(one),
                ('i', 1) => (sbyte)one[0],
                ('i', 2) => MemoryMarshal.Read<short>(one),
                ('i', 4) => MemoryMarshal.Read<int>(one),
                ('i', _) => MemoryMarshal.Read<long>(one),
                (_, 1) => one[0],
                (_, 2) => MemoryMarshal.Read<ushort>(one),
                (_, 4) => MemoryMarshal.Read<uint>(one),
                _ => MemoryMarshal.Read<ulong>(one),
            };
        }

        return numbers;
    }

    /// <summary>Fills a matrix from its entries, which run down the columns or else along the rows.</summary>
    public static void Fill(Matrix matrix, double[] entries, bool isColumnMajor)
    {
        if (entries.Length != matrix.Rows * matrix.Columns)
        {
            throw new InvalidDataException("A matrix has more or fewer entries than its size.");
        }

        if (!isColumnMajor)
        {
            matrix.CopyFrom(entries);
            return;
        }

        for (int column = 0; column < matrix.Columns; column++)
        {
            matrix.SetColumn(column, entries.AsSpan(column * matrix.Rows, matrix.Rows));
        }
    }
}
