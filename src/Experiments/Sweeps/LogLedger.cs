using System.Globalization;
using System.Numerics;
using MalspiGen.Experiments.Files;

namespace MalspiGen.Experiments.Sweeps;

/// <summary>A log that a run saved.</summary>
/// <param name="Index">The run's number.</param>
/// <param name="Digest">The log's length and checksum.</param>
/// <param name="Path">Its resolved path.</param>
internal sealed record SavedLog(int Index, string Digest, string Path)
{
    public bool IsIntact => File.Exists(Path) && !FilePaths.IsLink(Path) && DigestOf(Path) == Digest;

    public static string DigestOf(string path)
    {
        using var stream = File.OpenRead(path);
        Span<byte> block = stackalloc byte[1 << 14];
        uint checksum = 0;
        for (int length; (length = stream.Read(block)) > 0;)
        {
            foreach (byte value in block[..length])
            {
                checksum = BitOperations.Crc32C(checksum, value);
            }
        }

        return $"{stream.Length}-{checksum:x8}";
    }
}

/// <summary>Lists the logs that a folder's sweeps saved, since nothing in a log tells it from one that a user recorded.</summary>
/// <param name="folder">Where the list is kept.</param>
/// <param name="origin">The resolved folder that its paths start from, so that a result may be moved.</param>
internal sealed class LogLedger(string folder, string origin)
{
    private readonly string file = Path.Combine(folder, ".malspi-logs");
    private readonly Lock gate = new();

    public bool Exists => File.Exists(file);

    /// <summary>A line that a crash cut short is skipped.</summary>
    public List<SavedLog> Read() => Exists ? [.. File.ReadLines(file).Select(Parse).OfType<SavedLog>()] : [];

    public void Add(SavedLog log)
    {
        lock (gate)
        {
            File.AppendAllText(file, Line(log));
        }
    }

    public void Replace(IReadOnlyList<SavedLog> logs)
    {
        if (logs.Count == 0)
        {
            File.Delete(file);
            return;
        }

        AtomicFile.Write(file, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(string.Concat(logs.Select(Line)))));
    }

    private string Line(SavedLog log) =>
        $"\n{log.Index} {log.Digest} {Uri.EscapeDataString(Path.GetRelativePath(origin, log.Path))} .";

    private SavedLog? Parse(string line) =>
        line.Split(' ') is [var number, var digest, var escaped, "."]
        && int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && Uri.UnescapeDataString(escaped) is var path
        && !path.Contains('\0')
            ? new(index, digest, Path.GetFullPath(path, origin))
            : null;
}
