using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MalspiGen.Experiments.Files;

/// <summary>Writes beside the target and then renames, so that a crash or a full disk never leaves half a file.</summary>
internal static class AtomicFile
{
    public const string Unfinished = ".partial";

    /// <param name="path">The target, which is replaced.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="sync">Whether to wait for the disk. A file that can be computed again need not.</param>
    public static void Write(string path, Action<Stream> write, bool sync = false)
    {
        string temporary = path + Unfinished;
        try
        {
            using (var stream = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.None))
            {
                write(stream);
                stream.Flush(sync);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
    }

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void WriteJson<T>(string path, T document, JsonTypeInfo<T> type, bool sync = true) =>
        Write(path, stream => JsonSerializer.Serialize(stream, document, type), sync);
}
