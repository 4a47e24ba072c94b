using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>A sweep's folder: its manifest, and a file for each finished run. A shard has a folder of its own inside --out.</summary>
internal sealed class SweepStore(OutputFolder folder, RunDocument manifest) : IDisposable
{
    private readonly string fingerprint = Fingerprint.Of(manifest);

    public string Folder => folder.Location;

    public static SweepStore Open(string? path, RunDocument manifest, bool resume, bool overwrite)
    {
        path = manifest.Shard is { } shard ? Path.Combine(path!, $"shard-{shard.Index}-of-{shard.Count}") : path;
        path ??= resume ? FindDefault(manifest) : null;
        if (resume && path is not null && File.Exists(Path.Combine(path, OutputFolder.ManifestName)))
        {
            return Fingerprint.Differences(ReadManifest(path), manifest) is { Length: > 0 } differences
                ? throw new InvalidInputException(
                    $"--resume cannot go on with {path}, which holds a sweep with other settings: {differences}."
                )
                : new(OutputFolder.Reopen(path), manifest);
        }

        var claimed = OutputFolder.Claim(path, manifest.Scenario, overwrite);
        var store = new SweepStore(claimed, manifest);
        try
        {
            claimed.DiscardEarlier();
            AtomicFile.WriteJson(
                Path.Combine(store.Folder, OutputFolder.ManifestName),
                manifest,
                DocumentJson.Default.RunDocument
            );
            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    public static RunDocument ReadManifest(string folder) =>
        JsonInput.Read(Path.Combine(folder, OutputFolder.ManifestName), ResultFile.ReadRun);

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
                        ? saved.Run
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

    public RunRecord? Load(int index) => Load(Folder, index, manifest, fingerprint);

    public void Save(int index, RunRecord run)
    {
        Directory.CreateDirectory(Path.Combine(Folder, OutputFolder.RunsName));
        var saved = new SavedRun
        {
            Sweep = fingerprint,
            Index = index,
            Run = run,
        };
        AtomicFile.WriteJson(PathOf(Folder, index), saved, DocumentJson.Default.SavedRun, sync: false);
    }

    public void Dispose() => folder.Dispose();

    private static string PathOf(string folder, int index) => Path.Combine(folder, OutputFolder.RunsName, $"run-{index}.json");

    /// <summary>Without --out, the newest folder of this sweep; or else the scenario's newest, so that the refusal can say what differs.</summary>
    private static string? FindDefault(RunDocument manifest)
    {
        var sweeps = OutputFolder
            .Numbered(manifest.Scenario)
            .Where(path => File.Exists(Path.Combine(path, OutputFolder.ManifestName)))
            .ToList();
        return sweeps.Find(path => Fingerprint.Differences(ReadManifest(path), manifest).Length == 0) ?? sweeps.FirstOrDefault();
    }
}
