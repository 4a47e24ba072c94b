using System.Buffers;
using System.IO.Pipelines;
using System.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>Text from a user's file.</summary>
internal sealed class DecodedText(Stream stream, Encoding encoding, Func<bool> isGuessed, bool leaveOpen)
    : StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16, leaveOpen)
{
    public const string Guess = "is not Unicode, and was read as Windows-1252. If it is in another encoding, such as Shift-JIS, "
        + "save it as UTF-8.";

    /// <summary>Whether any byte so far was not valid UTF-8.</summary>
    public bool IsGuessed => isGuessed();
}

/// <summary>The one place where a user's file is opened and decoded.</summary>
internal static class TextInput
{
    private const int StartLength = 512;

    public static void RequireFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new InvalidInputException(
                $"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}."
            );
        }
    }

    public static FileStream OpenBytes(string path)
    {
        RequireFile(path);
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{path}: it cannot be read. {exception.Message}", exception);
        }
    }

    /// <summary>Reads UTF-8, UTF-16 or UTF-32. Bytes that are not valid UTF-8 are read as Windows-1252.</summary>
    public static DecodedText Open(Stream stream, bool leaveOpen = false)
    {
        var fallback = new Windows1252Fallback();
        var encoding = UnmarkedUtf16(Peek(ref stream))
            ?? Encoding.GetEncoding(Encoding.UTF8.CodePage, EncoderFallback.ReplacementFallback, fallback);
        return new(stream, encoding, () => fallback.WasUsed, leaveOpen);
    }

    /// <summary>The first bytes of a stream. A pipe is replaced by a stream that still has them.</summary>
    public static byte[] Peek(ref Stream stream)
    {
        if (stream.CanSeek)
        {
            var start = new byte[StartLength];
            int length = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            stream.Position = 0;
            return start[..length];
        }

        var pipe = PipeReader.Create(stream, new(bufferSize: 1 << 16));
        var buffered = pipe.ReadAtLeastAsync(StartLength).AsTask().GetAwaiter().GetResult().Buffer;
        byte[] bytes = buffered.Slice(0, Math.Min(buffered.Length, StartLength)).ToArray();
        pipe.AdvanceTo(buffered.Start);
        stream = pipe.AsStream();
        return bytes;
    }

    /// <summary>UTF-16 without a byte-order mark shows as a zero in every other byte. The reader itself acts on a mark.</summary>
    private static Encoding? UnmarkedUtf16(byte[] start) =>
        start is [0xFF, 0xFE, ..] or [0, 0, 0xFE, 0xFF, ..] ? null
        : start.Chunk(2).Count(pair => pair is [_, 0]) > start.Length / 4 ? Encoding.Unicode
        : start.Chunk(2).Count(pair => pair is [0, _]) > start.Length / 4 ? Encoding.BigEndianUnicode
        : null;

    /// <summary>Deciding byte by byte serves a pipe too, and a file whose first accent comes late.</summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public bool WasUsed { get; private set; }

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters(this);

        private sealed class Letters(Windows1252Fallback owner) : DecoderFallbackBuffer
        {
            private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

            private string text = "";
            private int next;

            public override int Remaining => text.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                owner.WasUsed = true;
                text = Windows1252.GetString(bytesUnknown);
                next = 0;
                return true;
            }

            public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

            public override bool MovePrevious()
            {
                if (next == 0)
                {
                    return false;
                }

                next--;
                return true;
            }
        }
    }
}
