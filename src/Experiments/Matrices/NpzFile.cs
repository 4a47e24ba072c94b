using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Matrices;

/// <summary>Reads what NumPy's savez and savez_compressed write: a zip archive of .npy arrays. Nothing is unpickled.</summary>
internal static partial class NpzFile
{
    private const int LongestHeader = 10_000;

    // The magic string, the version, the header's length, the header and the entries.
    private const int LongestArray = 12 + LongestHeader + (sizeof(double) * StoredMatrix.MostEntries);

    public static ReadOnlySpan<byte> ArrayMagic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static List<StoredMatrix> Variables(ZipArchive archive) =>
        archive.Entries.Count > StoredMatrix.MostVariables
            ? throw StoredMatrix.TooMany()
            :
            [
                .. from entry in archive.Entries
                where entry.FullName.EndsWith(".npy", StringComparison.Ordinal)
                let name = entry.FullName[..^".npy".Length]
                select new StoredMatrix(name, () => Load(name, entry)),
            ];

    private static Matrix Load(string name, ZipArchiveEntry entry)
    {
        // The header comes first, so that an array that is too large is refused by its shape and is never inflated.
        using var stream = entry.Open();
        var start = new byte[Math.Clamp(entry.Length, 0, 12 + LongestHeader)];
        stream.ReadExactly(start);
        var (header, offset) = ReadHeader(start);
        var type = TypeOf(name, header);
        var matrix = StoredMatrix.Allocate(name, ShapeOf(header));
        if (entry.Length > LongestArray || entry.Length != offset + ((long)type.Size * matrix.Rows * matrix.Columns))
        {
            throw new InvalidDataException($"{name} has more or fewer entries than its size.");
        }

        var bytes = new byte[entry.Length];
        start.CopyTo(bytes, 0);
        stream.ReadExactly(bytes.AsSpan(start.Length));
        if (Crc32(bytes) != entry.Crc32)
        {
            throw new InvalidDataException($"{name} fails its checksum.");
        }

        NumberType.Fill(matrix, type.Decode(bytes.AsSpan(offset)), isColumnMajor: FortranOrder().IsMatch(header));
        return matrix;
    }

    private static (string Header, int DataOffset) ReadHeader(byte[] start)
    {
        if (start.Length < 12 || !start.AsSpan().StartsWith(ArrayMagic) || start[6] is < 1 or > 3)
        {
            throw new InvalidDataException("An array has no NumPy header.");
        }

        int width = start[6] == 1 ? 2 : 4;
        double length = new NumberType('u', width, IsBigEndian: false).Decode(start.AsSpan(8, width))[0];
        return 8 + width + length <= start.Length
            ? (Encoding.Latin1.GetString(start, 8 + width, (int)length), 8 + width + (int)length)
            : throw new InvalidDataException("An array's header is too long.");
    }

    private static NumberType TypeOf(string name, string header)
    {
        var match = Descriptor().Match(header);
        char kind = match.Success ? match.Groups["kind"].Value[0] : 'V';
        int size = int.TryParse(match.Groups["size"].ValueSpan, CultureInfo.InvariantCulture, out int given) ? given : 0;
        var type = new NumberType(kind == 'b' ? 'u' : kind, size, IsBigEndian: match.Groups["order"].Value == ">");
        return type.IsKnown
            ? type
            : throw new InvalidInputException(
                kind switch
                {
                    'O' => $"{name} is a pickled Python object, which is not read. Save np.asarray({name}, float), or "
                        + $"{name}.toarray() if it is sparse. Leave it out if it is None.",
                    'c' => $"{name} holds complex numbers. Save a real model, or {name}.real if the imaginary parts are only "
                        + "rounding.",
                    _ => $"{name} does not hold plain numbers. Save np.asarray({name}, float).",
                }
            );
    }

    private static double[] ShapeOf(string header) =>
        Shape().Match(header) is { Success: true } match
            ? [.. match.Groups["side"].Captures.Select(side => double.Parse(side.ValueSpan, CultureInfo.InvariantCulture))]
            : throw new InvalidDataException($"The header {UserText.Excerpt(header)} gives no shape.");

    /// <summary>ZipArchive reads an entry's checksum, but does not test it.</summary>
    private static uint Crc32(byte[] bytes)
    {
        uint sum = uint.MaxValue;
        foreach (byte next in bytes)
        {
            sum ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                sum = (sum >> 1) ^ ((sum & 1) * 0xEDB88320);
            }
        }

        return ~sum;
    }

    [GeneratedRegex("'descr': *'(?<order>[<>|=]?)(?<kind>[A-Za-z])(?<size>[0-9]*)")]
    private static partial Regex Descriptor();

    [GeneratedRegex("'fortran_order': *True")]
    private static partial Regex FortranOrder();

    [GeneratedRegex(@"'shape': *\((?>(?<side>[0-9]+)L?,? *)*\)")]
    private static partial Regex Shape();
}
