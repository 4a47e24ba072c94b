using System.IO.Compression;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Matrices;

namespace MalspiGen.Experiments.Logs;

/// <summary>Opens a log as text. Its content tells its form, whatever its name.</summary>
/// <param name="path">A file, a pipe, or <see cref="StandardInput"/>.</param>
/// <param name="keepsPipe">Whether a pipe is copied to a temporary file, so that it can be opened again.</param>
internal sealed class LogInput(string path, bool keepsPipe = false) : IDisposable
{
    public const string StandardInput = "-";

    // What the latest opening made, which the next one closes.
    private readonly List<IDisposable> layers = [];
    private Stream? source;

    // The table that was opened, in a form that may have several.
    private Sheet? sheet;
    private bool isOctaveText;

    public string Path => path;

    /// <summary>What messages call it.</summary>
    public string Label => path == StandardInput ? "standard input" : path;

    /// <summary>The file's name without its folder and extension, which may be that of the one tag in it.</summary>
    public string Stem =>
        System.IO.Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);

    /// <summary>Known once it has been opened.</summary>
    public bool CanReopen => source is { CanSeek: true };

    /// <summary>Which sheet was read, if a workbook has several with the columns.</summary>
    public string? Note { get; private set; }

    public static void RequireReadable(IReadOnlyList<string> paths)
    {
        foreach (string path in paths.Where(path => path != StandardInput))
        {
            TextInput.RequireFile(path);
        }

        int pipes = paths.Count(path => path == StandardInput);
        if (pipes > 1 || (pipes == 1 && !Console.IsInputRedirected))
        {
            throw new InvalidInputException("--data - reads standard input, once. Pipe a log into the command, or name a file.");
        }
    }

    /// <summary>Whether an exception means that the log's content is at fault.</summary>
    public static bool IsFault(Exception exception) =>
        exception is InvalidInputException or NotSupportedException or InvalidDataException;

    /// <summary>Starts an error with the log's name, and puts those of the CSV parser and of gzip in a user's words.</summary>
    public InvalidInputException Located(Exception exception)
    {
        string cause = exception switch
        {
            NotSupportedException => "A quote is opened and never closed.",
            InvalidDataException => "It is compressed with gzip, and is damaged or cut short.",
            _ => exception.Message,
        };
        cause += isOctaveText ? " It is in Octave's own format. Save it again with save('-v7', 'log.mat')." : "";
        return new(sheet is null ? $"{Label}: {cause}" : $"{Label}: In {sheet.Name}: {cause}{sheet.Aside}", exception);
    }

    /// <summary>Opens it from its start, and reads its header. The text is valid until the next call.</summary>
    /// <param name="readHeader">Throws if the text will not do. A workbook's next sheet is then tried.</param>
    public (LimitedReader Text, T Header) Open<T>(Func<LimitedReader, T> readHeader)
    {
        var stream = Rewind();
        sheet = null;
        try
        {
            var start = TextInput.Peek(ref stream);
            if (start is [0x1F, 0x8B, ..])
            {
                stream = Layer(new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true));
                start = TextInput.Peek(ref stream);
            }

            if (Workbook.Matches(start))
            {
                return OpenSheet([.. Layer(new Workbook(Seekable(stream))).Sheets()], readHeader);
            }

            if (MatFile.VersionOf(start) == 1)
            {
                return OpenSheet(MatLog.Sheets(Seekable(stream), Layer(new Spool())), readHeader);
            }

            if (OtherForm(start) is { } form)
            {
                throw new InvalidInputException($"It is {form}, which is not read. A log is text, gzip, Excel or a MAT-file.");
            }

            // One matrix in it can be read by its columns' numbers.
            isOctaveText = start.AsSpan().StartsWith("# Created by Octave"u8);
            var text = LabViewText.Unwrap(new LimitedReader(TextInput.Open(stream, leaveOpen: true)));
            return (text, readHeader(text));
        }
        catch (Exception exception) when (IsFault(exception))
        {
            throw Located(exception);
        }
    }

    public void Dispose()
    {
        CloseLayers();
        source?.Dispose();
    }

    private static string? OtherForm(ReadOnlySpan<byte> start) =>
        start switch
        {
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] => "compressed with bzip2",
            [0xFD, (byte)'7', (byte)'z', ..] => "compressed with xz",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed with zstd",
            [0x1F, 0x8B, ..] => "compressed twice",
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "a 7-Zip archive",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file",
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] => "a NumPy array",
            [0 or 1 or 51, 0, 0, 0, _, _, _, 0, _, _, _, 0, 0, 0, 0, 0, > 0, 0, 0, 0, ..] =>
                "a MAT-file of version 4 (save it with '-v7')",
            _ when start.StartsWith("PAR1\x15"u8) => "a Parquet file",
            _ when start.StartsWith("TDSm"u8) => "a TDMS file",
            _ when start.StartsWith("MATLAB 7.3 MAT"u8) => "a MAT-file of version 7.3 (save it with '-v7')",
            _ when start.StartsWith("MATLAB 5.0 MAT"u8) => "a MAT-file with a damaged header",
            _ when start.Length > 257 && start[257..].StartsWith("ustar"u8) => "a tar archive",
            _ => null,
        };

    private (LimitedReader Text, T Header) OpenSheet<T>(Sheet[] sheets, Func<LimitedReader, T> readHeader)
    {
        sheet = sheets is [var only] ? only : Sheet.Choose(sheets, readHeader, note => Note = note);
        Note ??= sheet.Note;
        var text = sheet.Open();
        return (text, readHeader(text));
    }

    private Stream Rewind()
    {
        CloseLayers();
        if (source is not null)
        {
            source.Position = 0;
            return source;
        }

        source = path == StandardInput ? Console.OpenStandardInput() : TextInput.OpenBytes(path);
        if (keepsPipe && !source.CanSeek)
        {
            using var pipe = source;
            source = TemporaryFile.CopyOf(pipe);
        }

        return source;
    }

    private Stream Seekable(Stream stream) => stream.CanSeek ? stream : Layer(TemporaryFile.CopyOf(stream));

    private T Layer<T>(T layer)
        where T : IDisposable
    {
        layers.Insert(0, layer);
        return layer;
    }

    private void CloseLayers()
    {
        layers.ForEach(layer => layer.Dispose());
        layers.Clear();
    }
}
