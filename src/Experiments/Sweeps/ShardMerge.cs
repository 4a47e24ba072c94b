using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>Joins shards into the result that one uninterrupted sweep would give.</summary>
internal static class ShardMerge
{
    /// <summary>The manifests of the shards under a folder.</summary>
    public static IEnumerable<string> Manifests(string root) => Find(root).Select(shard => SweepStore.ManifestIn(shard.Folder));

    /// <summary>Whether a folder holds this very result and no sweep of its own, as a merge that ran before leaves it.</summary>
    public static bool WasMergedInto(string folder, RunDocument result)
    {
        // A merge that was killed while it put its files in place has the result, which goes last, still beside its place.
        string path = Path.Combine(folder, OwnFiles.ResultName);
        string found = File.Exists(path) ? path : path + AtomicFile.Unfinished;
        try
        {
            return !File.Exists(SweepStore.ManifestIn(folder)) && Text(JsonInput.Read(found, ResultFile.ReadRun)) == Text(result);
        }
        catch (InvalidInputException)
        {
            return false;
        }

        static string Text(RunDocument document) => JsonSerializer.Serialize(document, DocumentJson.Default.RunDocument);
    }

    public static RunDocument Join(string root)
    {
        var shards = Find(root);

        // The sweep that most shards belong to is taken for the one meant.
        var ours = shards
            .GroupBy(shard => (Fingerprint.Of(shard.Manifest), shard.Manifest.Shard!.Count))
            .MaxBy(group => group.Count())!;
        var manifest = ours.First().Manifest;
        var (fingerprint, count) = ours.Key;
        List<string> problems =
        [
            .. shards
                .Except(ours)
                .Select(shard =>
                    $"Shard {shard.Manifest.Shard} in {shard.Folder} belongs to another sweep: "
                    + (
                        Fingerprint.Differences(shard.Manifest, manifest) is { Length: > 0 } differences
                            ? $"{differences}."
                            : $"the others are shares of {count}."
                    )
                ),
        ];
        int[] missing =
        [
            .. Enumerable.Range(0, Math.Min(count, Grid.MostRuns)).Except(ours.Select(shard => shard.Manifest.Shard!.Index)),
        ];
        if (missing.Length > 0)
        {
            problems.Add(
                missing is [var only]
                    ? $"Shard {only}/{count} is missing."
                    : $"Shards {Figures.Set(missing, 100)} of {count} are missing."
            );
        }

        Dictionary<int, RunRecord> runs = [];
        foreach (var copies in ours.GroupBy(shard => shard.Manifest.Shard!))
        {
            int[] share = manifest.Settings.Grid.Share(copies.Key);
            foreach (int index in share)
            {
                var saved = copies.Select(copy => SweepStore.Load(copy.Folder, index, manifest, fingerprint));
                if (saved.FirstOrDefault(run => run is not null) is { } run)
                {
                    runs[index] = run;
                }
            }

            if (share.Count(runs.ContainsKey) is var done && done < share.Length)
            {
                problems.Add(
                    $"Shard {copies.Key} in {copies.First().Folder} is unfinished, with {done} of {share.Length} runs; "
                        + "repeat it with --resume."
                );
            }
        }

        return problems.Count > 0
            ? throw new InvalidInputException(string.Join(" ", problems))
            : SweepStore.Assemble(manifest with { Shard = null }, runs);
    }

    private static List<(string Folder, RunDocument Manifest)> Find(string root)
    {
        var deep = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 };
        List<(string Folder, RunDocument Manifest)> shards =
        [
            .. (
                Directory.Exists(root)
                    ? Directory.GetFiles(root, OwnFiles.ManifestName, deep)
                    : throw new InvalidInputException($"{root}: there is no such folder.")
            )
                .Order(StringComparer.Ordinal)
                .Select(file => Path.GetDirectoryName(file)!)
                .Where(folder => Path.GetFileName(folder) != OutputFolder.ReplacementName)
                .Select(folder => (Folder: folder, Manifest: SweepStore.ReadManifest(folder)))
                .Where(sweep => sweep.Manifest.Shard is not null),
        ];
        return shards.Count > 0
            ? shards
            : throw new InvalidInputException($"{root} holds no shards. Give the folder that 'run --shard K/N --out' wrote to.");
    }
}
