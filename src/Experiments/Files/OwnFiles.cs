using System.Text;
using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Files;

/// <summary>The kinds of result folder.</summary>
internal enum ResultKind
{
    Sweep,
    Learn,
    Accuracy,
    Links,
}

/// <summary>
/// Knows what this release and earlier ones write, by name and by how it starts. A name alone would take in users' files.
/// </summary>
internal static partial class OwnFiles
{
    public const string ResultName = "result.json";
    public const string ManifestName = "sweep.json";
    public const string PageName = "report.html";
    public const string RunsName = "runs";

    private const int StartLength = 1 << 14;

    /// <summary>A saved run's path in its sweep's folder.</summary>
    public static string RunName(int index) => Path.Combine(RunsName, $"run-{index}.json");

    /// <summary>Whether a result of this kind may have a file of this name.</summary>
    public static bool IsNameIn(ResultKind kind, string name) =>
        name is ResultName or PageName
        || GraphName().IsMatch(name)
        || kind switch
        {
            ResultKind.Sweep => SweepName().IsMatch(name),
            ResultKind.Learn => LearnName().IsMatch(name),
            ResultKind.Accuracy => name is "accuracy.csv" or "accuracy.svg",
            _ => name is "links.svg",
        };

    public static bool IsResultName(string name) => Enum.GetValues<ResultKind>().Any(kind => IsNameIn(kind, name));

    /// <summary>A result, a manifest, a report, a figure or a table.</summary>
    public static bool IsResultFile(string path) => IsResultName(Path.GetFileName(path)) && Starts(path, ResultStart());

    public static bool IsSavedRun(string path) => SavedRunName().IsMatch(Path.GetFileName(path)) && Starts(path, RunStart());

    public static bool IsOfFirstFormat(string path) => Starts(path, FirstFormatStart());

    public static bool IsExport(string path) => Starts(path, ExportStart());

    public static bool IsTrace(string path) => Starts(path, TraceStart());

    public static bool IsGraph(string path) => Starts(path, GraphStart());

    /// <summary>The class, the plant or the signals that 'scaffold' wrote.</summary>
    public static bool IsScaffolded(string path) => Starts(path, ScaffoldStart());

    /// <summary>A user's log may look the same, so this alone is no reason to delete it.</summary>
    public static bool LooksLikeSavedLog(string path) => Starts(path, LogStart());

    /// <summary>Whether it has numbers with every digit of a double, as a saved log does and a logger's seldom does.</summary>
    public static bool HasExactNumbers(string path) => Starts(path, ExactNumber());

    private static bool Starts(string path, Regex start)
    {
        // Pipes and devices have no length, and opening one could block.
        if (new FileInfo(path) is not { Exists: true, LinkTarget: null, Length: > 0 })
        {
            return false;
        }

        try
        {
            using var stream = File.OpenRead(path);
            Span<byte> bytes = stackalloc byte[StartLength];
            int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return start.IsMatch(Encoding.UTF8.GetString(bytes[..length]));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"^graph-(state|observation|cost|value|gradient)\.svg$")]
    private static partial Regex GraphName();

    [GeneratedRegex(
        @"^(sweep\.json|gain\.svg|curves\.csv|curves-\w+-T\d+-e.+\.svg|(curves|samples|q-error|gradient-angle)(-\d+)?\.svg)$"
    )]
    private static partial Regex SweepName();

    [GeneratedRegex(@"^(gain|(log|heldout|step|load|sensitivity|open-u\d+)-[xu]\d+)\.svg$")]
    private static partial Regex LearnName();

    [GeneratedRegex(@"^run-\d+\.json$")]
    private static partial Regex SavedRunName();

    [GeneratedRegex(
        """^(\{\s*"format":\s*\d+,\s*"version":\s*"[^"]*",\s*"scenario":(?![^\n]*"provenance":)"""
            + """|<!DOCTYPE html>[\s\S]*<title>.*: (learning report|accuracy report|learning from a log|links)</title>"""
            + """|<svg viewBox="[^"]*" width="[^"]*" height="[^"]*" font-family="[^"]*" font-size="12" role="img" """
            + """|scenario,architecture,(recipe,samples,exploration,seed,outcome,iteration|samples,seed,error\r?\n))"""
    )]
    private static partial Regex ResultStart();

    [GeneratedRegex("""^\{\s*"format":\s*\d+,\s*"version":\s*"[^"]*",\s*"sweep":""")]
    private static partial Regex RunStart();

    [GeneratedRegex("""^\{\s*"format":\s*1,""")]
    private static partial Regex FirstFormatStart();

    [GeneratedRegex("""^([/#][\s\S]*|\{[\s\S]*"provenance":\s*\[\s*")Learned by MalspiGen \d""")]
    private static partial Regex ExportStart();

    [GeneratedRegex("""^\{"run":\d+,"iteration":\d+,"format":\d+,"architecture":""")]
    private static partial Regex TraceStart();

    [GeneratedRegex("""^digraph \w+ \{\s+label=".* graph\. An edge from j to i means""")]
    private static partial Regex GraphStart();

    [GeneratedRegex("""// An edge j → i puts agent j in agent i's set\.|"source": "The (log|matrices in) """)]
    private static partial Regex ScaffoldStart();

    [GeneratedRegex(@"^([^\r\n]*,)?episode,")]
    private static partial Regex LogStart();

    [GeneratedRegex(@"\.[0-9]{13}")]
    private static partial Regex ExactNumber();
}
