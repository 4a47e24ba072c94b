using MalspiGen.Experiments.Files;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>
/// The file of --trace. Each run writes a part beside it, which outlasts an interruption. The parts are joined in the order of
/// the runs, so the file does not depend on the threads.
/// </summary>
internal sealed class TraceFile
{
    private const double MostBytes = 4L << 30;
    private const double BytesForNumber = 20;

    private readonly string path;
    private readonly string sweep;

    /// <summary>Throws unless the guard lets a trace be written there.</summary>
    /// <param name="path">The file.</param>
    /// <param name="sweep">Tells this command's parts from those that another left behind.</param>
    /// <param name="guard">What may be replaced.</param>
    public TraceFile(string path, string sweep, WriteGuard guard)
    {
        this.path = path;
        this.sweep = sweep;
        string name = Path.GetFileName(path).ToLowerInvariant();
        if (OwnFiles.IsResultName(name) || name is OwnFiles.RunsName or SweepLogs.DefaultName || name.Contains(".malspi-"))
        {
            throw new InvalidInputException($"--trace {path} has a name that results use. Give it another, such as trace.jsonl.");
        }

        guard.RequireFree(path, OwnFiles.IsTrace);
    }

    /// <summary>Throws if the traces of some runs would be too large together.</summary>
    public static void RequireModerate(IEnumerable<(PreparedRun Run, int Count)> runs)
    {
        double bytes = runs.Sum(entry => BytesForNumber * entry.Count * entry.Run.Settings.Iterations * NumbersInLine(entry.Run));
        if (bytes > MostBytes)
        {
            throw new InvalidInputException(
                $"--trace would write about {MemoryEstimate.Describe(bytes)}, above its limit of "
                    + $"{MemoryEstimate.Describe(MostBytes)}. Use fewer --runs or --iterations, or a smaller architecture."
            );
        }
    }

    /// <summary>Keeps what one run writes. Several runs may do so at once.</summary>
    public T Record<T>(int index, Func<Stream, T> run)
    {
        T result = default!;
        WriteGuard.RequireFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.Prepare(PartOf(index), stream => result = run(stream));
        return result;
    }

    /// <summary>Joins the parts of some runs, and returns a note if any is missing.</summary>
    public string? Finish(int[] indexes)
    {
        string[] parts = [.. indexes.Select(index => PartOf(index) + AtomicFile.Unfinished).Where(File.Exists)];
        int missing = indexes.Length - parts.Length;
        bool keepsEarlier = missing > 0 && OwnFiles.IsTrace(path);
        if (!keepsEarlier && parts.Length > 0)
        {
            AtomicFile.Write(path, stream => Array.ForEach(parts, part => Append(part, stream)));
        }

        Array.ForEach(parts, File.Delete);
        return missing == 0 ? null
            : keepsEarlier ? $"The earlier trace in {path} was left as it is."
            : $"{missing} run(s) had finished without a trace in {path}, and --resume does not repeat them.";
    }

    private static void Append(string part, Stream target)
    {
        using var source = File.OpenRead(part);
        source.CopyTo(target);
    }

    private static double NumbersInLine(PreparedRun run)
    {
        var plan = run.Plan;
        var critics = Enumerable.Range(0, plan.Network.AgentCount).Select(plan.CriticOf);
        critics = run.Settings.Recipe switch
        {
            Recipe.Identified => [],
            Recipe.Pooled => critics.Distinct(),
            _ => critics,
        };
        return (2.0 * plan.Network.GainCount) + critics.Sum(critic => Math.Pow(critic.Group.Over.Size, 2));
    }

    private string PartOf(int index) => $"{path}.{sweep}-{index}";
}
