using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Matrices;

/// <summary>Reads a Level 5 MAT-file, which is what MATLAB's versions 5 to 7, Octave's -v6 and -v7, and SciPy write.</summary>
internal sealed class MatFile
{
    public const int HeaderLength = 128;

    private const int TagLength = 8;
    private const int LongestHeading = 4096;
    private const int ChunkLength = 1 << 15;
    private const int LongestPart = sizeof(double) * StoredMatrix.MostEntries;

    // The types of data elements.
    private const uint MatrixElement = 14;
    private const uint CompressedElement = 15;

    // The classes of arrays.
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CharClass = 4;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int OpaqueClass = 17;

    private const int LogicalFlag = 0x200;
    private const int ComplexFlag = 0x800;

    private readonly Stream file;
    private readonly bool isBigEndian;

    /// <param name="file">It must be able to seek, and is read one variable at a time.</param>
    public MatFile(Stream file)
    {
        this.file = file;
        file.Position = HeaderLength - 2;
        isBigEndian = file.ReadByte() == 'M';
    }

    /// <summary>The header's version: 1 for Level 5, and 2 for version 7.3. It is 0 if there is no such header.</summary>
    public static int VersionOf(ReadOnlySpan<byte> start) =>
        start.Length < HeaderLength
            ? 0
            : start[(HeaderLength - 4)..HeaderLength] switch
            {
                [0, var version, (byte)'I', (byte)'M'] => version,
                [var version, 0, (byte)'M', (byte)'I'] => version,
                _ => 0,
            };

    public List<StoredMatrix> Variables() =>
        [.. Contents().Select(one => new StoredMatrix(one.Heading.Name, () => Load(one.Place)))];

    /// <summary>The variables as arrays of any length, for a log.</summary>
    public List<StoredArray> Arrays() =>
        [
            .. from one in Contents()
            let isDense = one.Heading.Class is > SparseClass and <= LastNumericClass && (one.Heading.Flags & ComplexFlag) == 0
            select new StoredArray(one.Heading.Name, one.Heading.Shape, isDense ? Entries(one.Place) : null),
        ];

    private static InvalidDataException BeyondLimit(uint length) =>
        new($"A part of a variable claims {length} bytes, which is beyond the limit.");

    private static void RequireReal(Heading heading)
    {
        string name = heading.Name;
        string? fault = heading.Class switch
        {
            CellClass => $"is a cell array. Save cell2mat({name}) or blkdiag({name}{{:}}) in its place",
            StructClass => "is a struct. Save its fields as variables, with save('model.mat', '-struct', 'NAME')",
            CharClass => "is text, but must be a matrix of numbers",
            < SparseClass or > LastNumericClass => $"is an object. Save double({name}), or for a model [A, B] = ssdata(sys)",
            _ when (heading.Flags & ComplexFlag) != 0 =>
                $"holds complex numbers. Save a real model, or real({name}) if the imaginary parts are only rounding",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InvalidInputException($"{name} {fault}.");
        }
    }

    private IEnumerable<(Place Place, Heading Heading)> Contents()
    {
        var tag = new byte[TagLength];
        for (long at = HeaderLength, count = 0; at + TagLength <= file.Length; count++)
        {
            file.Position = at;
            file.ReadExactly(tag);
            var place = new Place(Word(tag), Start: at + TagLength, End: at + TagLength + Word(tag.AsSpan(4)));
            if (place.Type is not (MatrixElement or CompressedElement) || place.End > file.Length)
            {
                throw new InvalidDataException("A variable is cut short, or of no known type.");
            }

            using var inflated = Inflate(place);
            var heading = count < StoredMatrix.MostVariables ? ReadHeading(inflated ?? file) : throw StoredMatrix.TooMany();
            yield return (place, heading);
            at = place.End;
        }
    }

    /// <summary>Goes to a variable's heading. Null if it is not compressed, and so is read from the file itself.</summary>
    private ZLibStream? Inflate(Place place)
    {
        file.Position = place.Start;
        var inflated = place.Type == CompressedElement ? new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true) : null;
        inflated?.ReadExactly(stackalloc byte[TagLength]);
        return inflated;
    }

    /// <summary>
    /// ZLibStream tests the Adler-32 sum only if it gets that far, and takes a stream that ends early for whole.
    /// </summary>
    private void RequireChecksum(string name, Place place, long longest)
    {
        if (place.Type != CompressedElement)
        {
            return;
        }

        const uint Modulus = 65521;
        file.Position = place.Start;
        using var stream = new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true);
        var chunk = new byte[4096];
        uint low = 1;
        uint high = 0;
        int length;
        for (long total = 0; total <= longest && (length = stream.Read(chunk)) > 0; total += length)
        {
            foreach (byte next in chunk.AsSpan(0, length))
            {
                low += next;
                high += low;
            }

            low %= Modulus;
            high %= Modulus;
        }

        file.Position = place.End - sizeof(uint);
        file.ReadExactly(chunk, 0, sizeof(uint));
        if (((high << 16) | low) != BinaryPrimitives.ReadUInt32BigEndian(chunk))
        {
            throw new InvalidDataException($"{name} fails its checksum.");
        }
    }

    /// <summary>A dense array's entries, down its columns and a part at a time.</summary>
    private IEnumerable<double[]> Entries(Place place)
    {
        using var inflated = Inflate(place);
        var stream = inflated ?? file;
        var heading = ReadHeading(stream);
        var (code, length, packed) = TryReadTag(stream) ?? throw new EndOfStreamException();
        var type = TypeOf(code);
        if (length != heading.Shape.Aggregate((double)type.Size, (product, side) => product * side))
        {
            throw new InvalidDataException($"{heading.Name} has more or fewer entries than its size.");
        }

        var chunk = packed ?? new byte[Math.Min(length, ChunkLength)];
        for (long left = length; left > 0; left -= chunk.Length)
        {
            int size = (int)Math.Min(left, chunk.Length);
            stream.ReadExactly(chunk, 0, packed is null ? size : 0);
            yield return type.Decode(chunk.AsSpan(0, size));
        }

        RequireChecksum(heading.Name, place, longest: length + (4L * LongestHeading));
    }

    private Matrix Load(Place place)
    {
        using var inflated = Inflate(place);
        var heading = ReadHeading(inflated ?? file);
        RequireReal(heading);
        var matrix = StoredMatrix.Allocate(heading.Name, heading.Shape);
        var parts = ReadParts(inflated ?? file, place);
        RequireChecksum(heading.Name, place, 3 * LongestPart);
        bool isLogical = (heading.Flags & LogicalFlag) != 0;

        // Octave gives a sparse logical matrix the class of a dense one.
        if (parts is [var rows, var starts, var values] && (heading.Class == SparseClass || isLogical))
        {
            FillSparse(matrix, Numbers(rows), Numbers(starts), values, isLogical);
        }
        else if (parts is [var entries] && heading.Class != SparseClass)
        {
            NumberType.Fill(matrix, Numbers(entries), isColumnMajor: true);
        }
        else
        {
            throw new InvalidDataException($"{heading.Name} has the wrong number of parts.");
        }

        return matrix;
    }

    /// <summary>Reads on to the end, or to one part more than any real matrix has.</summary>
    private List<Element> ReadParts(Stream stream, Place place)
    {
        List<Element> parts = [];
        while (parts.Count <= 3 && !IsAtEnd() && TryReadElement(stream, LongestPart) is { } part)
        {
            parts.Add(part);
        }

        return parts;

        bool IsAtEnd() => stream == file && file.Position + TagLength > place.End;
    }

    private Heading ReadHeading(Stream stream)
    {
        int flags = Numbers(ReadElement(stream, TagLength)) is [var first, _]
            ? (int)((long)first & 0xFFFF)
            : throw new InvalidDataException("A variable has no flags.");

        // An instance of a classdef class, such as ss, has no dimensions before its name.
        double[] shape = (flags & 0xFF) == OpaqueClass ? [] : Numbers(ReadElement(stream, LongestHeading));
        return new(Encoding.UTF8.GetString(ReadElement(stream, LongestHeading).Data), flags, shape);
    }

    /// <summary>Fills a matrix from compressed sparse columns.</summary>
    private void FillSparse(Matrix matrix, double[] rows, double[] starts, Element entries, bool isLogical)
    {
        if (
            starts.Length != matrix.Columns + 1
            || starts[0] != 0
            || starts.Zip(starts.Skip(1)).Any(pair => !(pair.First <= pair.Second))
        )
        {
            throw new InvalidDataException("A sparse matrix has its columns out of order.");
        }

        // MATLAB tags the bytes of a logical matrix as doubles.
        bool isMistagged = isLogical && entries.Data.Length < TypeOf(entries.Type).Size * starts[^1];
        double[] values = isMistagged ? new NumberType('u', 1, isBigEndian).Decode(entries.Data) : Numbers(entries);
        if (
            starts[^1] > Math.Min(rows.Length, values.Length)
            || !rows.Take((int)starts[^1]).All(row => row >= 0 && row < matrix.Rows)
        )
        {
            throw new InvalidDataException("A sparse matrix has an entry outside it.");
        }

        for (int column = 0; column < matrix.Columns; column++)
        {
            for (int k = (int)starts[column]; k < (int)starts[column + 1]; k++)
            {
                matrix[(int)rows[k], column] += values[k];
            }
        }
    }

    private double[] Numbers(Element element)
    {
        var type = TypeOf(element.Type);
        return element.Data.Length / type.Size <= StoredMatrix.MostEntries
            ? type.Decode(element.Data)
            : throw new InvalidDataException("A matrix has more entries than the limit.");
    }

    private Element ReadElement(Stream stream, int longest) =>
        TryReadElement(stream, longest) ?? throw new EndOfStreamException();

    /// <summary>Null at the end of the variable. Up to four bytes of data may be packed into the tag itself.</summary>
    private (uint Type, uint Length, byte[]? Packed)? TryReadTag(Stream stream)
    {
        Span<byte> tag = stackalloc byte[TagLength];
        if (stream.ReadAtLeast(tag, TagLength, throwOnEndOfStream: false) < TagLength)
        {
            return null;
        }

        uint type = Word(tag);
        return (type >> 16) switch
        {
            0 => (type, Word(tag[4..]), null),
            <= 4 and var length => (type & ushort.MaxValue, length, tag.Slice(4, (int)length).ToArray()),
            var length => throw BeyondLimit(length),
        };
    }

    private Element? TryReadElement(Stream stream, int longest)
    {
        if (TryReadTag(stream) is not var (type, length, packed))
        {
            return null;
        }

        if (packed is not null)
        {
            return new(type, packed);
        }

        var data = length <= longest ? new byte[length] : throw BeyondLimit(length);
        stream.ReadExactly(data);
        Span<byte> padding = stackalloc byte[-data.Length & 7];
        stream.ReadAtLeast(padding, padding.Length, throwOnEndOfStream: false);
        return new(type, data);
    }

    private NumberType TypeOf(uint type) =>
        type switch
        {
            >= 1 and <= 6 => new(type % 2 == 1 ? 'i' : 'u', 1 << ((int)(type - 1) / 2), isBigEndian),
            7 => new('f', 4, isBigEndian),
            9 => new('f', 8, isBigEndian),
            12 => new('i', 8, isBigEndian),
            13 => new('u', 8, isBigEndian),
            _ => throw new InvalidDataException($"Numbers are of the unknown type {type}."),
        };

    private uint Word(ReadOnlySpan<byte> word) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(word) : BinaryPrimitives.ReadUInt32LittleEndian(word);

    /// <summary>Where a variable lies in the file.</summary>
    private sealed record Place(uint Type, long Start, long End);

    private sealed record Element(uint Type, byte[] Data);

    private sealed record Heading(string Name, int Flags, double[] Shape)
    {
        public int Class => Flags & 0xFF;
    }
}
