using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>A sweep's folder: its manifest, and a file for each finished run. A shard has a folder of its own in --out.</summary>
/// <remarks>A sweep that replaces an earlier result keeps those files in a folder inside, until <see cref="Finish"/>.</remarks>
internal sealed class SweepStore : IDisposable
{
    private readonly RunDocument manifest;
    private readonly string fingerprint;
    private readonly string workFolder;

    private SweepStore(OutputFolder folder, string workFolder, RunDocument manifest, LogRequest? logs, WriteGuard guard)
    {
        Folder = folder;
        this.workFolder = workFolder;
        this.manifest = manifest;
        fingerprint = Fingerprint.Of(manifest);
        Logs = new(folder.Location, IsReplacing ? workFolder : null, logs, manifest, guard);
    }

    public OutputFolder Folder { get; }

    public SweepLogs Logs { get; }

    private bool IsReplacing => workFolder == Folder.Replacement;

    /// <summary>Starts a sweep, or goes on with one. If it throws, it has changed nothing.</summary>
    public static SweepStore Open(string? path, RunDocument manifest, LogRequest? logs, bool resume, WriteGuard guard)
    {
        if (manifest.Shard is { } shard)
        {
            path = Path.Combine(path!, $"shard-{shard.Index}-of-{shard.Count}");
        }
        else if (resume)
        {
            path ??= FindDefault(manifest);
        }

        string? resumed = resume && path is not null ? FindResumable(path, manifest) : null;
        guard = guard with { Overwrite = guard.Overwrite || resumed is not null };
        var folder = OutputFolder.Claim(path, manifest.Scenario, ResultKind.Sweep, guard);
        try
        {
            string workFolder = resumed ?? (folder.HeldResults ? folder.Replacement : folder.Location);
            var store = new SweepStore(folder, workFolder, manifest, logs, guard);
            store.RequireRoom(isResumed: resumed is not null, guard);
            if (resumed is null)
            {
                folder.DiscardReplacement();
                Directory.CreateDirectory(workFolder);
                AtomicFile.WriteJson(ManifestIn(workFolder), manifest, DocumentJson.Default.RunDocument);
            }

            return store;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The manifests of the sweeps that this one could be going on with: those in its folder, or its fellow shards'.
    /// </summary>
    public static List<RunDocument> Begun(string? path, RunDocument manifest)
    {
        var folders =
            path is null ? OutputFolder.Numbered(manifest.Scenario)
            : manifest.Shard is { } shard && Directory.Exists(path) ? Directory.GetDirectories(path, $"shard-*-of-{shard.Count}")
            : [path];
        var withReplacements = folders.SelectMany(folder => new[] { Path.Combine(folder, OutputFolder.ReplacementName), folder });
        return [.. withReplacements.Where(HasManifest).Select(TryReadManifest).OfType<RunDocument>()];
    }

    public static string ManifestIn(string folder) => Path.Combine(folder, OwnFiles.ManifestName);

    public static RunDocument ReadManifest(string folder) => JsonInput.Read(ManifestIn(folder), ResultFile.ReadRun);

    /// <summary>A saved run, or null if it is absent, damaged or from another sweep, and so has to be done again.</summary>
    public static RunRecord? Load(string folder, int index, RunDocument manifest, string fingerprint)
    {
        try
        {
            return !File.Exists(PathOf(folder, index)) ? null : JsonInput.Read(PathOf(folder, index), root =>
                {
                    var saved = DocumentJson.Read(root, DocumentJson.Default.SavedRun);
                    manifest.Network.RequireFits(saved.Run.Gain);
                    manifest.Network.RequireFits(saved.Run.Signals);
                    return saved.Sweep == fingerprint && saved.Index == index && saved.Run.Notes.All(note => note is not null)
                        ? saved.Run with { Version = saved.Version }
                        : null;
                });
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Groups runs, by their numbers, into the cells of the manifest's grid.</summary>
    public static RunDocument Assemble(RunDocument manifest, IReadOnlyDictionary<int, RunRecord> runs)
    {
        var cells = manifest.Settings.Grid.Cells;
        return manifest with
        {
            Results =
            [
                .. runs.OrderBy(run => run.Key)
                    .GroupBy(run => cells[run.Key / manifest.Settings.Runs], run => run.Value)
                    .Select(cell => new CellResult
                    {
                        Architecture = cell.Key.Architecture,
                        Recipe = cell.Key.Recipe,
                        Samples = cell.Key.Samples,
                        Exploration = cell.Key.Exploration,
                        SecondsPerIteration = Summary.Median(cell.Select(run => run.SecondsPerIteration)),
                        Runs = [.. cell],
                    }),
            ],
        };
    }

    public RunRecord? Load(int index) => Load(workFolder, index, manifest, fingerprint);

    public void Save(int index, RunRecord run)
    {
        Directory.CreateDirectory(Path.Combine(workFolder, OwnFiles.RunsName));
        var saved = new SavedRun
        {
            Sweep = fingerprint,
            Index = index,
            Run = run,
        };
        AtomicFile.WriteJson(PathOf(workFolder, index), saved, DocumentJson.Default.SavedRun, sync: false);
    }

    /// <summary>
    /// Puts a whole sweep in the place of the one that it replaces. After a crash in here, --resume completes it.
    /// </summary>
    public void Finish()
    {
        if (!IsReplacing)
        {
            return;
        }

        Logs.ReplaceEarlier();
        Folder.DiscardRuns();
        Directory.CreateDirectory(Path.Combine(Folder.Location, OwnFiles.RunsName));
        foreach (int index in manifest.Settings.Grid.Share(manifest.Shard))
        {
            using var run = File.OpenRead(PathOf(workFolder, index));
            AtomicFile.Write(PathOf(Folder.Location, index), run.CopyTo);
        }

        File.Move(ManifestIn(workFolder), ManifestIn(Folder.Location), overwrite: true);
        Folder.DiscardReplacement();
    }

    public void Dispose() => Folder.Dispose();

    private static string PathOf(string folder, int index) => Path.Combine(folder, OwnFiles.RunName(index));

    /// <summary>The folder with this sweep's runs; null if there is no sweep at all.</summary>
    private static string? FindResumable(string path, RunDocument manifest)
    {
        string? refusal = null;
        foreach (string folder in new[] { Path.Combine(path, OutputFolder.ReplacementName), path }.Where(HasManifest))
        {
            string differences = Fingerprint.Differences(ReadManifest(folder), manifest);
            if (differences.Length == 0)
            {
                return folder;
            }

            refusal ??= $"--resume cannot go on with {path}, which holds a sweep with other settings: {differences}.";
        }

        return refusal is null ? null : throw new InvalidInputException(refusal);
    }

    /// <summary>
    /// Without --out, this sweep's newest folder; or else the scenario's, so that the refusal says what differs.
    /// </summary>
    private static string? FindDefault(RunDocument manifest)
    {
        var sweeps = OutputFolder.Numbered(manifest.Scenario).Where(HasManifest).ToList();
        return sweeps.Find(path => Fingerprint.Differences(ReadManifest(path), manifest).Length == 0) ?? sweeps.FirstOrDefault();
    }

    /// <summary>Another shard's damage is for 'merge' to report.</summary>
    private static RunDocument? TryReadManifest(string folder)
    {
        try
        {
            return ReadManifest(folder);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private static bool HasManifest(string folder) => File.Exists(ManifestIn(folder));

    private void RequireRoom(bool isResumed, WriteGuard guard)
    {
        int[] share = manifest.Settings.Grid.Share(manifest.Shard);
        bool isInPlace = isResumed && !IsReplacing;
        Logs.RequireFree(share, index => isInPlace && Load(index) is not null, isInPlace);

        // A sweep's own runs are replaced however damaged they are.
        foreach (int index in share)
        {
            guard.RequireFree(PathOf(Folder.Location, index), path => isInPlace || OwnFiles.IsSavedRun(path));
        }
    }
}
