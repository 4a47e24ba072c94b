using System.IO.Compression;
using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Matrices;

/// <summary>Opens a .mat, .npz or JSON file of matrices. Its content tells which it is, whatever its name.</summary>
internal static class MatrixFile
{
    public const int LargestFile = 256 << 20;

    private const string SaveAsVersion7 = "Save it again with save('model.mat', 'A', 'B', 'Q', 'R', '-v7').";

    /// <summary>Interprets a file's variables. Every error starts with the file's path.</summary>
    public static T Read<T>(string path, Func<IReadOnlyList<StoredMatrix>, T> interpret)
    {
        try
        {
            byte[] bytes = ReadBytes(path);
            if (MatFile.VersionOf(bytes) == 1)
            {
                return interpret(new MatFile(new MemoryStream(bytes)).Variables());
            }

            if (bytes is [(byte)'P', (byte)'K', ..])
            {
                using var archive = new ZipArchive(new MemoryStream(bytes));
                return interpret(NpzFile.Variables(archive));
            }

            if (Unreadable(path, bytes) is { } cause)
            {
                throw new InvalidInputException(cause);
            }
        }
        catch (InvalidInputException exception)
        {
            throw new InvalidInputException($"{path}: {exception.Message}", exception);
        }
        catch (Exception exception) when (exception is InvalidDataException or IOException or NotSupportedException)
        {
            throw new InvalidInputException($"{path}: It is damaged or cut short; save it again. {exception.Message}", exception);
        }

        return JsonInput.Read(path, root => interpret(Variables(root)));
    }

    private static byte[] ReadBytes(string path)
    {
        using var stream = File.OpenRead(path);
        if (!stream.CanSeek)
        {
            throw new InvalidInputException("It is a pipe. Save it as a file first.");
        }

        if (stream.Length > LargestFile)
        {
            throw new InvalidInputException($"It is larger than the limit of {LargestFile >> 20} MB. Save only the matrices.");
        }

        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Why a file that is neither Level 5 nor a zip archive cannot be JSON either; null if it may be.</summary>
    private static string? Unreadable(string path, ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            _ when MatFile.VersionOf(bytes) == 2
                    || bytes.StartsWith("MATLAB 7.3"u8)
                    || bytes is [0x89, (byte)'H', (byte)'D', ..] =>
                $"It is a version 7.3 MAT-file or other HDF5, which is not read. {SaveAsVersion7}",
            _ when bytes.StartsWith("# Created by Octave"u8) || bytes.StartsWith("Octave-1-"u8) =>
                $"It is in Octave's own format, which is not read. {SaveAsVersion7}",
            _ when bytes.StartsWith(NpzFile.ArrayMagic) || bytes is [0x80, >= 2 and <= 5, ..] =>
                "It is a single NumPy array or a pickle. Save the matrices with np.savez('model.npz', A=A, B=B, Q=Q, R=R).",
            [0x1F, 0x8B, ..] => "It is compressed with gzip. Unpack it first.",
            _ => Path.GetExtension(path).ToUpperInvariant() switch
            {
                ".MAT" => $"It is not a MAT-file of version 5 to 7. It may be of version 4, or cut short. {SaveAsVersion7}",
                ".NPZ" => "It is not a NumPy archive. Save it again with np.savez('model.npz', A=A, B=B, Q=Q, R=R).",
                _ => null,
            },
        };

    private static List<StoredMatrix> Variables(JsonElement root)
    {
        if (root.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidInputException("A model in JSON is an object with the keys A, B, Q and R.");
        }

        return root.GetPropertyCount() > StoredMatrix.MostVariables
            ? throw StoredMatrix.TooMany()
            :
            [
                .. from field in root.EnumerateObject()
                where field.Value.ValueKind != JsonValueKind.Null
                let name = JsonInput.NameOf(field)
                select new StoredMatrix(name, () => Load(name, field.Value)),
            ];
    }

    private static Matrix Load(string name, JsonElement value)
    {
        var items = JsonInput.Items(value);
        var rows = items.Any(item => item.ValueKind == JsonValueKind.Array) ? items : [value];
        var matrix = StoredMatrix.Allocate(name, [rows.Length, JsonInput.Items(rows[0]).Length]);
        foreach (var (index, row) in rows.Select(JsonInput.Items).Index())
        {
            if (row.Length != matrix.Columns)
            {
                throw new InvalidInputException(
                    $"{name} has {matrix.Columns} number(s) in row 0, but {row.Length} in row {index}."
                );
            }

            foreach (var (column, entry) in row.Index())
            {
                matrix[index, column] = entry.ValueKind switch
                {
                    JsonValueKind.True => 1,
                    JsonValueKind.False => 0,
                    _ => JsonInput.Number(entry, name),
                };
            }
        }

        return matrix;
    }
}
