using System.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>Files that belong together. None replaces an earlier one until all are whole.</summary>
/// <param name="folder">Where they go.</param>
/// <param name="requireFree">Throws if a path may not be written.</param>
internal sealed class FileBatch(string folder, Action<string> requireFree) : IDisposable
{
    private readonly List<string> paths = [];
    private bool isWhole;

    public IReadOnlyList<string> Paths => paths;

    public void Write(string name, Action<Stream> write, bool sync = false)
    {
        string path = Path.Combine(folder, name);
        requireFree(path);
        WriteGuard.RequireFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.Prepare(path, write, sync);
        paths.Add(path);
    }

    public void WriteText(string name, string text) => Write(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Puts them in place, in the order in which they were written.</summary>
    public void Commit()
    {
        isWhole = true;
        paths.ForEach(AtomicFile.Commit);
    }

    public void Dispose()
    {
        if (!isWhole)
        {
            paths.ForEach(AtomicFile.Abandon);
        }
    }
}
