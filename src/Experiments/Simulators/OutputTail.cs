namespace MalspiGen.Experiments.Simulators;

/// <summary>Drains a stream of text, so that its writer never blocks, and keeps only the end.</summary>
internal sealed class OutputTail
{
    private const int MostCharacters = 1000;
    private const int MostLines = 8;

    private readonly Task draining;
    private volatile string kept = "";

    public OutputTail(TextReader reader) => draining = DrainAsync(reader);

    /// <summary>The last lines as one, once the stream has ended or the wait is over.</summary>
    public string Text(TimeSpan wait)
    {
        Task.WaitAny([draining], wait);
        var lines = kept.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return string.Join(" | ", lines.TakeLast(MostLines));
    }

    private async Task DrainAsync(TextReader reader)
    {
        // A writer that never pauses would otherwise keep the constructor from returning.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var buffer = new char[4096];
        while (await reader.ReadAsync(buffer).ConfigureAwait(false) is > 0 and int count)
        {
            string text = string.Concat(kept, buffer.AsSpan(0, count));
            kept = text[Math.Max(0, text.Length - MostCharacters)..];
        }
    }
}
