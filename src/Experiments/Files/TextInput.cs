using System.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>The one place where a user's file is opened and decoded.</summary>
internal static class TextInput
{
    private static readonly Encoding Utf8 = Encoding.GetEncoding(
        Encoding.UTF8.CodePage,
        EncoderFallback.ReplacementFallback,
        new Windows1252Fallback()
    );

    public static void RequireFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new InvalidInputException(
                $"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}."
            );
        }
    }

    /// <summary>Reads UTF-8, UTF-16 or UTF-32. Bytes that are not valid UTF-8 are read as Windows-1252.</summary>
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
            return Open(stream);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{path}: it cannot be read. {exception.Message}", exception);
        }
    }

    public static StreamReader Open(Stream stream) =>
        new(stream, stream.CanSeek ? Sniff(stream) : Utf8, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);

    /// <summary>UTF-16 without a byte-order mark shows as a zero in every other byte.</summary>
    private static Encoding Sniff(Stream stream)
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
        return start is [0xFF, 0xFE, ..] or [0, 0, 0xFE, 0xFF, ..] ? Utf8
            : odd > length / 4 ? Encoding.Unicode
            : even > length / 4 ? Encoding.BigEndianUnicode
            : Utf8;
    }

    /// <summary>Deciding byte by byte serves a pipe too, and a file whose first accent comes late.</summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters();

        private sealed class Letters : DecoderFallbackBuffer
        {
            private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                text = Windows1252.GetString(bytesUnknown);
                next = 0;
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious()
            {
                bool moves = next > 0;
                next -= moves ? 1 : 0;
                return moves;
            }
        }
    }
}
