using System.Text.RegularExpressions;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>What --save-log asks for.</summary>
/// <param name="Path">Null for log.csv beside the result.</param>
/// <param name="Layout">The columns.</param>
internal sealed record LogRequest(string? Path, LogLayout Layout);

/// <summary>The logs of a sweep's runs. Those of a sweep that replaces another wait beside its runs until it is whole.</summary>
internal sealed partial class SweepLogs
{
    public const string DefaultName = "log.csv";

    private readonly string folder;
    private readonly string? replacement;
    private readonly LogRequest? request;
    private readonly RunDocument manifest;
    private readonly Cell[] cells;
    private readonly WriteGuard guard;
    private readonly LogLedger placed;
    private readonly LogLedger? waiting;
    private readonly ILookup<string, SavedLog> earlier;
    private readonly bool isOfFirstRelease;

    /// <param name="folder">The result's folder.</param>
    /// <param name="replacement">The folder that the sweep runs in, if it replaces an earlier result.</param>
    /// <param name="request">Null if no further log is to be saved.</param>
    /// <param name="manifest">The sweep.</param>
    /// <param name="guard">It allows overwriting if the sweep replaces another, or goes on with its own files.</param>
    public SweepLogs(string folder, string? replacement, LogRequest? request, RunDocument manifest, WriteGuard guard)
    {
        this.folder = folder;
        this.replacement = replacement;
        this.request = request;
        this.manifest = manifest;
        this.guard = guard;
        cells = manifest.Settings.Grid.Cells;
        string origin = FilePaths.Resolve(folder);
        placed = new(folder, origin);
        waiting = replacement is null ? null : new(replacement, origin);
        earlier = placed.Read().ToLookup(log => log.Path);
        isOfFirstRelease = OwnFiles.IsOfFirstFormat(Path.Combine(folder, OwnFiles.ManifestName));
    }

    public bool AreWanted => request is not null;

    private string Pattern => request?.Path ?? Path.Combine(folder, DefaultName);

    /// <summary>Throws if one of these runs' logs could not be written, or would replace a file that it may not.</summary>
    /// <param name="indexes">The runs.</param>
    /// <param name="isDone">Whether a run is saved already, so that it will write no log.</param>
    /// <param name="isResumed">Whether they go on with a sweep in place, which is no leave to replace another's logs.</param>
    public void RequireFree(int[] indexes, Func<int, bool> isDone, bool isResumed)
    {
        if (request is null || indexes is [])
        {
            return;
        }

        RequireOutsideResult(PathOf(indexes[0]));
        foreach (int index in indexes.Where(index => !File.Exists(PathOf(index)) || !isDone(index)))
        {
            guard.RequireFree(PathOf(index), path => IsRecorded(path) || (isResumed ? IsOfFirstRelease(path) : IsNamedLog(path)));
        }

        WriteGuard.RequireFolder(FolderOf(Pattern));
    }

    /// <summary>Saves what a run records. Several runs may do so at once.</summary>
    public T Save<T>(int index, Func<Action<Transition>, T> run)
    {
        string path = replacement is null ? PathOf(index) : WaitingPath(index);
        T result = default!;
        AtomicFile.Prepare(path, stream =>
        {
            using var writer = new LogWriter(stream, request!.Layout);
            result = run(writer.Write);
        });

        // It is listed first, so that no crash leaves a log that cannot be told from a user's.
        var log = new SavedLog(index, SavedLog.DigestOf(path + AtomicFile.Unfinished), FilePaths.Resolve(PathOf(index)));
        lock (placed)
        {
            (waiting ?? placed).Add(log);
        }

        AtomicFile.Commit(path);
        return result;
    }

    /// <summary>Puts the waiting logs in place, and deletes the earlier sweep's from among them. It can be repeated.</summary>
    public void ReplaceEarlier()
    {
        var logs = waiting!.Read();
        var paths = logs.Select(log => log.Path).ToHashSet();
        var folders = paths.Select(FolderOf).Append(FilePaths.Resolve(folder)).ToHashSet();
        string[] patterns = [Pattern, Path.Combine(folder, DefaultName)];
        var stale = earlier
            .Select(same => same.Key)
            .Where(path => folders.Contains(FolderOf(path)) && !paths.Contains(path) && IsRecorded(path))
            .Concat(patterns.SelectMany(Namesakes).Where(path => !paths.Contains(path) && IsLeftByFirstRelease(path)))
            .Where(path => !guard.IsInput(path))
            .ToList();
        foreach (var log in Enumerable.Reverse(logs).Where(log => File.Exists(WaitingPath(log.Index))))
        {
            guard.RequireFree(log.Path, OwnFiles.LooksLikeSavedLog);
            placed.Add(log);

            // To another disk this is a copy, which must not be seen half done.
            File.Move(WaitingPath(log.Index), log.Path + AtomicFile.Unfinished, overwrite: true);
            AtomicFile.Commit(log.Path);
        }

        stale.ForEach(File.Delete);
        placed.Replace([.. placed.Read().DistinctBy(log => (log.Path, log.Digest)).Where(log => log.IsIntact)]);
    }

    /// <summary>Says where a pattern such as log-*.csv would not give exactly this sweep's logs.</summary>
    public IEnumerable<string> Notes()
    {
        if (request is null)
        {
            yield break;
        }

        var grid = manifest.Settings.Grid;
        int missing = grid.Share(manifest.Shard).Count(index => !OwnFiles.LooksLikeSavedLog(PathOf(index)));
        if (missing > 0)
        {
            yield return $"{missing} run(s) had finished without saving a log there, and --resume does not repeat them.";
        }

        var own = grid.Share(null).Select(index => Path.GetFileName(PathOf(index))).ToHashSet();
        if (Namesakes(Pattern).Where(path => !own.Contains(Path.GetFileName(path))).ToList() is [var first, ..] others)
        {
            yield return $"{others.Count} file(s) beside the logs, such as {Path.GetFileName(first)}, are not from this sweep.";
        }
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    /// <summary>The resolved paths of the files that some sweep could have named after a pattern.</summary>
    private static IEnumerable<string> Namesakes(string pattern) =>
        from path in Directory.GetFiles(FilePaths.Resolve(FolderOf(pattern))).Order(StringComparer.Ordinal)
        where RunSuffix().Replace(Path.GetFileName(path), "") == Path.GetFileName(pattern)
        select path;

    [GeneratedRegex(@"(-[a-z]+-[a-z0-9]+-T\d+-e[^T]+?)?-seed\d+(?=(\.[^.]*)?$)")]
    private static partial Regex RunSuffix();

    /// <summary>With several runs, each log's name says which it is.</summary>
    private string PathOf(int index)
    {
        var settings = manifest.Settings;
        var cell = cells[index / settings.Runs];
        string which =
            cells.Length > 1 ? $"-{cell.Architecture.Word()}-{cell.Recipe.Word}-T{cell.Samples}-e{cell.Exploration.Exact}" : "";
        int seed = settings.Seed + (index % settings.Runs);
        return settings.Grid.Count == 1
            ? Pattern
            : $"{Path.ChangeExtension(Pattern, null)}{which}-seed{seed}{Path.GetExtension(Pattern)}";
    }

    private string WaitingPath(int index) => Path.Combine(replacement!, $"log-{index}.csv");

    private void RequireOutsideResult(string path)
    {
        string name = Path.GetFileName(path).ToLowerInvariant();
        bool isReserved = OwnFiles.IsResultName(name) || name == OwnFiles.RunsName;
        if (
            path.Contains(".malspi-", StringComparison.OrdinalIgnoreCase)
            || (isReserved && FilePaths.AreSame(folder, FolderOf(path)))
            || FilePaths.AreSame(Path.Combine(folder, OwnFiles.RunsName), FolderOf(path))
        )
        {
            throw new InvalidInputException($"--save-log {path} is a place that the result needs. Give the log another name.");
        }
    }

    private bool IsRecorded(string path) => earlier[FilePaths.Resolve(path)].Any(log => log.IsIntact);

    /// <summary>A log that another folder's sweep saved is in no list here. It goes only if the user names it.</summary>
    private bool IsNamedLog(string path) =>
        (request?.Path is not null || isOfFirstRelease) && OwnFiles.LooksLikeSavedLog(path) && OwnFiles.HasExactNumbers(path);

    /// <summary>Release 1.0 listed no logs. But it named each after its run, or else wrote it after the manifest.</summary>
    private bool IsOfFirstRelease(string path) =>
        isOfFirstRelease
        && OwnFiles.LooksLikeSavedLog(path)
        && (
            RunSuffix().IsMatch(Path.GetFileName(path))
            || File.GetLastWriteTimeUtc(path) >= File.GetLastWriteTimeUtc(Path.Combine(folder, OwnFiles.ManifestName))
        );

    /// <summary>Stricter, since it is deleted unasked: it lies in the folder, and a single log is older than its run.</summary>
    private bool IsLeftByFirstRelease(string path) =>
        IsOfFirstRelease(path)
        && FolderOf(path) == FilePaths.Resolve(folder)
        && (
            RunSuffix().IsMatch(Path.GetFileName(path))
            || File.GetLastWriteTimeUtc(path) <= File.GetLastWriteTimeUtc(Path.Combine(folder, OwnFiles.RunName(0)))
        );
}
