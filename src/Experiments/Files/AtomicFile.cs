using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MalspiGen.Experiments.Files;

/// <summary>Writes beside the target and then renames, so that a crash or a full disk never leaves half a file.</summary>
internal static class AtomicFile
{
    /// <summary>Ends the name of whatever is not in its place yet. No file of a user's is named so.</summary>
    public const string Unfinished = ".malspi-partial";

    /// <summary>Writes the whole content beside the target, which <see cref="Commit"/> then replaces.</summary>
    /// <param name="path">The target.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="sync">Whether to wait for the disk. A file that can be computed again need not.</param>
    public static void Prepare(string path, Action<Stream> write, bool sync = false)
    {
        if (FilePaths.IsLink(path + Unfinished))
        {
            File.Delete(path + Unfinished);
        }

        var stream = new FileStream(path + Unfinished, FileMode.Create, FileAccess.Write, FileShare.None);
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(sync);
            }
        }
        catch
        {
            Abandon(path);
            throw;
        }
    }

    public static void Commit(string path) => File.Move(path + Unfinished, path, overwrite: true);

    public static void Abandon(string path) => File.Delete(path + Unfinished);

    public static void Write(string path, Action<Stream> write, bool sync = false)
    {
        Prepare(path, write, sync);
        Commit(path);
    }

    public static void WriteJson<T>(string path, T document, JsonTypeInfo<T> type, bool sync = true) =>
        Write(path, stream => JsonSerializer.Serialize(stream, document, type), sync);
}
