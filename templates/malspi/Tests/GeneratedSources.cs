using System.IO.Compression;
using System.Reflection.Metadata;

// Reads generated code from the debug symbols, where the compiler embeds it. They hold just what the last build compiled,
// while obj/generated keeps the files of classes that are gone.
internal static class GeneratedSources
{
    // From the Portable PDB specification.
    private static readonly Guid EmbeddedSource = new("0E8A571B-6926-466E-B4AD-8AB04611F5FE");

    public static IEnumerable<(string Path, string Text)> In(string symbolsFile)
    {
        using var symbols = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(symbolsFile));
        var reader = symbols.GetMetadataReader();
        foreach (var entry in reader.CustomDebugInformation.Select(reader.GetCustomDebugInformation))
        {
            if (reader.GetGuid(entry.Kind) == EmbeddedSource)
            {
                var document = reader.GetDocument((DocumentHandle)entry.Parent);
                yield return (reader.GetString(document.Name), Decode(reader.GetBlobBytes(entry.Value)));
            }
        }
    }

    // The first four bytes are zero unless the rest is compressed.
    private static string Decode(byte[] blob)
    {
        Stream rest = new MemoryStream(blob[4..]);
        bool isCompressed = BitConverter.ToInt32(blob) != 0;
        using var text = new StreamReader(isCompressed ? new DeflateStream(rest, CompressionMode.Decompress) : rest);
        return text.ReadToEnd();
    }
}
