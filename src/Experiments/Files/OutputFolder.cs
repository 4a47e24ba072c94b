using System.Globalization;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Files;

/// <summary>A folder that one process may write a result to. It never replaces an earlier result unless told to.</summary>
internal sealed partial class OutputFolder : IDisposable
{
    public const string ResultName = "result.json",
        ManifestName = "sweep.json",
        RunsName = "runs";

    private const string DefaultParent = "results",
        LockName = ".lock";

    // The system releases this lock when the process dies, however it dies.
    private readonly FileStream claim;

    private OutputFolder(string path)
    {
        Location = path;
        Create(path);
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

    /// <summary>Takes a folder as it is, to go on with what it holds.</summary>
    public static OutputFolder Reopen(string path) => new(path);

    /// <summary>Takes the given folder, or with none given a new numbered one under results/.</summary>
    public static OutputFolder Claim(string? path, string name, bool overwrite)
    {
        if (path is null)
        {
            return ClaimNumbered(name);
        }

        var folder = new OutputFolder(path);
        string[] earlier = folder.EarlierFiles();
        if (earlier.Length > 0 && !overwrite)
        {
            folder.Dispose();
            string resume = File.Exists(Path.Combine(path, ManifestName)) ? "--resume to finish that sweep, " : "";
            throw new InvalidInputException(
                $"--out {path} already holds results ({Path.GetFileName(earlier[0])}). Give another folder, {resume}or "
                + "--overwrite."
            );
        }

        return folder;
    }

    /// <summary>
    /// Deletes earlier results. Call it once the input has proved good, so that a refused command loses nothing.
    /// </summary>
    public void DiscardEarlier() => Array.ForEach(EarlierFiles(), File.Delete);

    /// <summary>The numbered folders under results/ for a name, newest first.</summary>
    public static IEnumerable<string> Numbered(string name) =>
        Numbers(name).OrderDescending().Select(number => NumberedPath(name, number));

    /// <summary>Throws if the file exists and may not be replaced; otherwise makes sure that its folder does.</summary>
    public static void RequireFree(string file, bool overwrite)
    {
        if (Directory.Exists(file) || (File.Exists(file) && !overwrite))
        {
            throw new InvalidInputException($"{file} already exists. Give another place, or --overwrite.");
        }

        Create(Path.GetDirectoryName(Path.GetFullPath(file))!);
    }

    /// <summary>Releases the folder, and removes it if nothing was written.</summary>
    public void Dispose()
    {
        claim.Dispose();
        if (
            Location.StartsWith(DefaultParent + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            && !Directory.EnumerateFileSystemEntries(Location).Any()
        )
        {
            Directory.Delete(Location);
        }
    }

    private static OutputFolder ClaimNumbered(string name)
    {
        // Another process may take the same number at the same moment.
        int first = Numbers(name).DefaultIfEmpty().Max() + 1;
        for (int number = first; ; number++)
        {
            try
            {
                return Claim(NumberedPath(name, number), name, overwrite: false);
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

    private static void Create(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"The folder {folder} cannot be created (--out). {exception.Message}", exception);
        }
    }

    [GeneratedRegex(
        @"^(result\.json|sweep\.json|report\.html|(gain|links)\.svg|accuracy\.(csv|svg)|curves\.csv"
            + @"|curves(-\w+-T\d+-e.+)?\.svg|graph-(state|observation|cost|value|gradient)\.svg"
            + @"|(log|heldout|step|load)-[xu]\d+\.svg)$"
    )]
    private static partial Regex OurFile();

    /// <summary>Only files with the names that we write, so that --overwrite deletes nothing else.</summary>
    private string[] EarlierFiles()
    {
        string runs = Path.Combine(Location, RunsName);
        return
        [
            .. Directory
                .GetFiles(Location)
                .Where(file => OurFile().IsMatch(Path.GetFileName(file)))
                .OrderByDescending(file => file.EndsWith(".json", StringComparison.Ordinal)),
            .. Directory.Exists(runs) ? Directory.GetFiles(runs, "run-*.json") : [],
        ];
    }
}
