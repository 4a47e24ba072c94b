using System.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>The one place where a user's file is opened and decoded.</summary>
internal static class TextInput
{
    public static void RequireFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new InvalidInputException(
                $"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}."
            );
        }
    }

    /// <summary>Reads UTF-8, UTF-16 or UTF-32. A legacy code page passes as UTF-8, since all that we parse is ASCII.</summary>
    public static StreamReader Open(string path)
    {
        RequireFile(path);
        try
        {
            var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite,
                bufferSize: 0,
                FileOptions.SequentialScan
            );
            return new StreamReader(
                stream,
                stream.CanSeek ? Sniff(stream) : Encoding.UTF8,
                detectEncodingFromByteOrderMarks: true,
                bufferSize: 1 << 16
            );
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{path}: it cannot be read. {exception.Message}", exception);
        }
    }

    /// <summary>UTF-16 without a byte-order mark shows as a zero in every other byte.</summary>
    private static Encoding Sniff(FileStream stream)
    {
        Span<byte> start = stackalloc byte[256];
        int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false),
            even = 0,
            odd = 0;
        stream.Position = 0;
        for (int at = 0; at + 1 < length; at += 2)
        {
            (even, odd) = (even + (start[at] == 0 ? 1 : 0), odd + (start[at + 1] == 0 ? 1 : 0));
        }

        // The reader itself acts on a byte-order mark.
        return start is [0xFF, 0xFE, ..] or [0, 0, 0xFE, 0xFF, ..] ? Encoding.UTF8
            : odd > length / 4 ? Encoding.Unicode
            : even > length / 4 ? Encoding.BigEndianUnicode
            : Encoding.UTF8;
    }
}
