using System.CommandLine;
using System.Globalization;
using MalspiGen.Experiments.Reports;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Sweeps;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

internal static class RunCommand
{
    public static Command Create() =>
        Options.Command(
            "run",
            "Learn on a simulated plant, the scenario's own environment or a simulator. Lists of values give a grid.",
            Options.Scenario,
            [
                .. Options.Stepping,
                Options.Samples,
                Options.Runs,
                Options.Seed,
                .. Options.Simulation,
                .. SimulatorOptions.All,
                Options.Signals,
                Options.EvaluationSteps,
                .. Options.Computing,
                Options.Shard,
                Options.Resume,
                Options.SaveLog,
                .. Options.Output,
            ],
            Run
        );

    public static Presentation<RunDocument> Present(RunDocument result) =>
        new(
            result,
            DocumentJson.Default.RunDocument,
            files => RunReport.Write(result, files),
            screen => Show(result, screen),
            RunSummary.Notes(result)
        );

    public static int ExitCodeOf(RunDocument result) =>
        result.Runs.Any(run => run.Outcome == LearningOutcome.EnvironmentFailed) ? ExitCode.Failed : ExitCode.Done;

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var scenario = context.Find(parsed);
        var screen = context.Screen;
        var settings = SettingsReader.Read(parsed, scenario, screen);
        var grid = new Grid(
            parsed.Choices<Architecture>(Options.Architecture) ?? [settings.Architecture],
            parsed.Choices<Recipe>(Options.Recipe) ?? [settings.Recipe],
            parsed.Integers(Options.Samples, 1) ?? [settings.Samples],
            parsed.Levels(Options.Exploration) ?? [ExplorationLevel.Of(settings)],
            parsed.Integer(Options.Runs, 1) ?? 1
        );
        SettingsReader.NoteUnused(parsed, grid.Recipes, screen);
        var simulator = SimulatorOptions.Read(parsed);
        var plant = simulator is null ? SettingsReader.ReadPlant(parsed, scenario, screen) : null;
        if (simulator is not null)
        {
            // The scenario's defaults for these are its plant's.
            settings = settings with { InitialStateMean = null, InitialStateCovariance = null };
        }

        var sweep = new Sweep(scenario, settings, grid, plant, simulator, Origins(parsed), ReadShard(parsed));
        using var store = OpenStore(parsed, scenario, sweep.Manifest);
        string folder = store.Folder.Location;
        try
        {
            var result = sweep.Run(store, screen, context.Cancellation);
            var presentation = Present(result);
            string saved = result.Shard is { } shard
                ? $"Saved shard {shard} in {folder}. When all have finished, join them with 'merge'."
                : presentation.Save(store.Folder);
            store.Finish();
            (presentation with { Notes = presentation.Notes.Concat(store.Logs.Notes()) }).Print(parsed, screen);
            screen.Status(saved);
            return ExitCodeOf(result);
        }
        catch (Exception exception) when (exception is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            string option = parsed.GetValue(Options.Overwrite) ? "--resume in place of --overwrite" : "--resume";
            screen.Note($"The finished runs are saved in {folder}. Repeat the command with {option} to do the rest.");
            throw;
        }
    }

    private static SweepStore OpenStore(ParseResult parsed, Scenario scenario, RunDocument manifest)
    {
        bool resume = parsed.GetValue(Options.Resume);
        if (resume && parsed.GetValue(Options.Overwrite))
        {
            throw new InvalidInputException("--resume keeps earlier runs and --overwrite discards them; give only one.");
        }

        var logs = parsed.Has(Options.SaveLog)
            ? new LogRequest(parsed.Text(Options.SaveLog), SignalColumns.ForWriting(scenario.Network, manifest.Settings.Signals))
            : null;
        return SweepStore.Open(parsed.Text(Options.Out), manifest, logs, resume, parsed.Guard());
    }

    /// <summary>The files that the numbers came from, for the record.</summary>
    public static FileOrigins Origins(ParseResult parsed) =>
        new(
            parsed.Text(Options.Plant),
            parsed.Text(Options.InitialGain),
            parsed.Text(Options.PlayGain),
            parsed.Text(Options.Signals)
        );

    private static void Show(RunDocument result, Screen screen)
    {
        screen.Line(RunSummary.Heading(result));
        screen.Table(RunSummary.Table(result));
        if (RunSummary.Evidence(result) is { } evidence)
        {
            screen.Table(evidence);
            screen.Line(RunSummary.EvidenceCaption(result));
        }
    }

    private static Shard? ReadShard(ParseResult parsed) =>
        parsed.Text(Options.Shard) switch
        {
            null => null,
            _ when !parsed.Has(Options.Out) => throw new InvalidInputException(
                "--shard needs --out, the folder that 'merge' will read."
            ),
            var text => text.Split('/') is [var first, var second]
            && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            && index < count
                ? new(index, count)
                : throw OptionValues.Wrong(Options.Shard, text, "K/N, with K from 0 to N − 1"),
        };
}
