using System.CommandLine;
using System.Text.Json.Serialization.Metadata;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

/// <summary>A command's result, and how it is saved and shown.</summary>
/// <param name="Document">What result.json and --json hold.</param>
/// <param name="Type">Its serializer.</param>
/// <param name="WriteReport">Writes the page, the figures and any table.</param>
/// <param name="Show">Shows it to a reader.</param>
/// <param name="Notes">For standard error.</param>
internal sealed record Presentation<T>(
    T Document,
    JsonTypeInfo<T> Type,
    Action<FileBatch> WriteReport,
    Action<Screen> Show,
    IEnumerable<string> Notes
);

/// <summary>What --out, --overwrite and --json mean, for every command.</summary>
internal static class ResultOutput
{
    /// <summary>Protects every file that the options name, and any others that the command reads.</summary>
    public static WriteGuard Guard(this ParseResult parsed, params IEnumerable<string> otherInputs)
    {
        // A gain is read whole at the start, so learning may go on from a result and take its place.
        var gains = FilesOf(Options.Gains).Where(file => !OwnFiles.IsResultFile(FilePaths.Resolve(file)));
        return new([.. FilesOf(Options.Inputs), .. gains, .. otherInputs], parsed.GetValue(Options.Overwrite));

        IEnumerable<string> FilesOf(Option[] options) =>
            from option in options
            from token in parsed.GetResult(option)?.Tokens ?? []
            select token.Value == LogInput.StandardInput ? "/dev/stdin" : ResultFile.Locate(token.Value);
    }

    /// <summary>Takes --out, or else a new folder named after the scenario and the command.</summary>
    public static OutputFolder ClaimFolder(this ParseResult parsed, Scenario scenario, ResultKind kind) =>
        OutputFolder.Claim(parsed.Text(Options.Out), $"{scenario.Name}-{kind.Word()}", kind, parsed.Guard());

    /// <summary>Saves a result in the place of whatever result or sweep the folder held, and prints it.</summary>
    public static void Publish<T>(this Presentation<T> result, OutputFolder folder, ParseResult parsed, Screen screen)
    {
        string saved = result.Save(folder);
        folder.DiscardSweep();
        result.Print(parsed, screen);
        screen.Status(saved);
    }

    /// <summary>Returns a sentence that says what was saved.</summary>
    public static string Save<T>(this Presentation<T> result, OutputFolder folder, Action? beforeCommit = null)
    {
        var paths = folder.Publish(result.Document, result.Type, result.WriteReport, beforeCommit);
        var names = paths.Select(Path.GetFileName).Reverse();
        var listed = names.Where(name => Path.GetExtension(name) != ".svg");
        return $"Saved {string.Join(", ", listed)} and the SVG figures in {folder.Location}";
    }

    public static void Print<T>(this Presentation<T> result, ParseResult parsed, Screen screen)
    {
        if (parsed.GetValue(Options.Json))
        {
            screen.Json(result.Document, result.Type);
        }
        else
        {
            result.Show(screen);
        }

        foreach (string note in result.Notes)
        {
            screen.Note(note);
        }
    }
}
