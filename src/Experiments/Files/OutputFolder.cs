using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>A folder that one process may write a result to. An earlier result stays until its replacement is whole.</summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>The folder inside in which a sweep runs while an earlier result is still there.</summary>
    public const string ReplacementName = "replacement" + AtomicFile.Unfinished;

    private const string DefaultParent = "results";
    private const string LockName = ".malspi-lock";

    private readonly WriteGuard guard;
    private readonly bool isNew;

    // The system releases this lock when the process dies, however it dies.
    private readonly FileStream claim;

    private OutputFolder(string path, WriteGuard guard)
    {
        Location = path;
        this.guard = guard;
        isNew = !Directory.Exists(path);
        WriteGuard.RequireFolder(path);
        try
        {
            claim = new FileStream(
                Path.Combine(path, LockName),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                0,
                FileOptions.DeleteOnClose
            );
        }
        catch (Exception exception)
            when (exception is UnauthorizedAccessException
                || (exception is IOException && File.Exists(Path.Combine(path, LockName)))
            )
        {
            throw new InvalidInputException($"--out {path} is in use by another process, or cannot be written to.", exception);
        }
    }

    public string Location { get; }

    public string Replacement => Path.Combine(Location, ReplacementName);

    /// <summary>Whether it held any of our results when it was claimed.</summary>
    public bool HeldResults { get; private set; }

    /// <summary>
    /// Takes the given folder, or with none a new numbered one under results/. Throws if anything could be lost.
    /// </summary>
    public static OutputFolder Claim(string? path, string name, ResultKind kind, WriteGuard guard)
    {
        if (path is null)
        {
            return ClaimNumbered(name, kind, guard with { Overwrite = false });
        }

        var folder = new OutputFolder(path, guard);
        try
        {
            folder.RequireRoomFor(kind);
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>The numbered folders under results/ for a name, newest first.</summary>
    public static IEnumerable<string> Numbered(string name) =>
        Numbers(name).OrderDescending().Select(number => NumberedPath(name, number));

    /// <summary>Saves a result with its report, and then deletes what is left of an earlier report. Returns the files.</summary>
    /// <remarks>The last action runs when the new files are whole, and the earlier ones are still in place.</remarks>
    public IReadOnlyList<string> Publish<T>(T result, JsonTypeInfo<T> type, Action<FileBatch> writeReport, Action? beforeCommit)
    {
        using var files = new FileBatch(Location, RequireReplaceable);
        writeReport(files);

        // The result goes last, so that its presence means that everything is there.
        files.Write(OwnFiles.ResultName, stream => JsonSerializer.Serialize(stream, result, type), sync: true);
        beforeCommit?.Invoke();
        files.Commit();
        Delete(ResultFiles().Except(files.Paths).Where(file => Path.GetFileName(file) != OwnFiles.ManifestName));
        return files.Paths;
    }

    /// <summary>Deletes all that could resume a sweep, once another kind of result has taken its place.</summary>
    public void DiscardSweep()
    {
        DiscardRuns();
        Delete(ResultFiles().Where(file => Path.GetFileName(file) == OwnFiles.ManifestName));
        DiscardReplacement();
    }

    public void DiscardRuns() => Delete(SavedRuns());

    public void DiscardReplacement()
    {
        if (Directory.Exists(Replacement))
        {
            Directory.Delete(Replacement, recursive: true);
        }
    }

    /// <summary>Releases the folder, and removes it if it is new and nothing was written.</summary>
    public void Dispose()
    {
        claim.Dispose();
        if (isNew && Directory.Exists(Location) && !Directory.EnumerateFileSystemEntries(Location).Any())
        {
            Directory.Delete(Location);
        }
    }

    private static OutputFolder ClaimNumbered(string name, ResultKind kind, WriteGuard guard)
    {
        // Another process may take the same number at the same moment.
        int first = Numbers(name).DefaultIfEmpty().Max() + 1;
        for (int number = first; ; number++)
        {
            try
            {
                return Claim(NumberedPath(name, number), name, kind, guard);
            }
            catch (InvalidInputException) when (number < first + 100 && Directory.Exists(NumberedPath(name, number))) { }
        }
    }

    private static string NumberedPath(string name, int number) =>
        Path.Combine(DefaultParent, $"{UserText.FileName(name)}-{number}");

    private static IEnumerable<int> Numbers(string name) =>
        (Directory.Exists(DefaultParent) ? Directory.GetDirectories(DefaultParent, UserText.FileName(name) + "-*") : [])
            .Select(path => Path.GetFileName(path)[(UserText.FileName(name).Length + 1)..])
            .Select(suffix =>
                suffix.Length < 9 && int.TryParse(suffix, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                    ? number
                    : 0
            )
            .Where(number => number > 0);

    private static void Delete(IEnumerable<string> files) => files.ToList().ForEach(File.Delete);

    private static string[] FilesIn(string folder, SearchOption depth = SearchOption.TopDirectoryOnly) =>
        Directory.Exists(folder) ? Directory.GetFiles(folder, "*", depth) : [];

    /// <summary>Refuses now whatever would be refused after the work is done.</summary>
    private void RequireRoomFor(ResultKind kind)
    {
        string[] earlier = [.. ResultFiles(), .. SavedRuns(), .. FilesIn(Replacement, SearchOption.AllDirectories)];
        HeldResults = earlier.Length > 0;
        Array.ForEach(earlier, guard.RequireNoInput);
        foreach (string entry in Directory.GetFileSystemEntries(Location))
        {
            if (OwnFiles.IsNameIn(kind, Path.GetFileName(entry)))
            {
                RequireReplaceable(entry);
            }
        }

        if (HeldResults && !guard.Overwrite)
        {
            bool holdsSweep = earlier.Any(file => Path.GetFileName(file) == OwnFiles.ManifestName);
            throw new InvalidInputException(
                $"--out {Location} already holds results ({Path.GetFileName(earlier[0])}). Give another folder, "
                    + $"{(holdsSweep ? "--resume to finish that sweep, " : "")}or --overwrite."
            );
        }
    }

    private void RequireReplaceable(string path) => (guard with { Overwrite = true }).RequireFree(path, OwnFiles.IsResultFile);

    private IEnumerable<string> ResultFiles() =>
        FilesIn(Location).Where(OwnFiles.IsResultFile).OrderByDescending(file => Path.GetExtension(file) == ".json");

    private IEnumerable<string> SavedRuns() => FilesIn(Path.Combine(Location, OwnFiles.RunsName)).Where(OwnFiles.IsSavedRun);
}
