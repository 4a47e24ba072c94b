namespace MalspiGen.Experiments.Files;

/// <summary>Tells when two paths lead to one place.</summary>
internal static class FilePaths
{
    // As many as Linux follows, so that a loop of links ends.
    private const int MostLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    public static bool IsLink(string path) => new FileInfo(path).LinkTarget is not null;

    /// <summary>The absolute path with every symbolic link followed. It need not exist.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Walk(start: "", Path.GetFullPath(path));

        // A link's ".." is taken from where the link really is, which the framework's ResolveLinkTarget does not do.
        string Walk(string start, string route)
        {
            string root = Path.GetPathRoot(route) ?? "";
            string current = root.Length > 0 ? root : start;
            foreach (string part in route[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
            {
                string next = Path.GetFullPath(part, current);
                current = new FileInfo(next).LinkTarget is { } target && ++links <= MostLinks ? Walk(current, target) : next;
            }

            return current;
        }
    }

    /// <summary>Hard links count as different, since replacing one leaves the other as it was.</summary>
    /// <param name="path">A place that is about to be written to.</param>
    /// <param name="other">Any other.</param>
    public static bool AreSame(string path, string other)
    {
        string first = Resolve(path);
        string second = Resolve(other);
        bool mayBeAliases = Path.GetFileName(first).Equals(Path.GetFileName(second), StringComparison.OrdinalIgnoreCase);
        return first == second || (mayBeAliases && ShareProbe(first, second));
    }

    /// <summary>
    /// Only the file system knows about second mounts, and whether case counts. So it is asked with an empty file.
    /// </summary>
    private static bool ShareProbe(string first, string second)
    {
        string suffix = $".{Guid.NewGuid():N}{AtomicFile.Unfinished}";
        try
        {
            using var probe = File.Create(first + suffix, bufferSize: 0, FileOptions.DeleteOnClose);
            return File.Exists(second + suffix);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
