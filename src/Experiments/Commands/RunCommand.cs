using System.CommandLine;
using System.Globalization;
using MalspiGen.Experiments.Files;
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
        var recipes = RecipeChoice.Read(parsed, context.Recipes, settings);
        var grid = new Grid(
            parsed.Choices<Architecture>(Options.Architecture) ?? [settings.Architecture],
            recipes.Names,
            parsed.Integers(Options.Samples, 1) ?? [settings.Samples],
            parsed.Levels(Options.Exploration) ?? [ExplorationLevel.Of(settings)],
            parsed.Integer(Options.Runs, 1) ?? 1
        )
        {
            Custom = recipes.Custom,
        };
        SettingsReader.NoteUnused(parsed, grid.Recipes, screen);
        var simulator = SimulatorOptions.Read(parsed);
        var plant = simulator is null ? SettingsReader.ReadPlant(parsed, scenario, screen) : null;
        if (simulator is not null)
        {
            // The scenario's defaults for these are its plant's.
            settings = settings with { InitialStateMean = null, InitialStateCovariance = null };
        }

        if (plant is null)
        {
            context.Interruption?.RequireCleanStop();
        }

        bool isLevelOurs = plant is not null && !parsed.Has(Options.Exploration) && !settings.NamesExploration;
        var sweep = SweepOver(isLevelOurs ? grid.WithAutoForPooled() : grid);
        if (isLevelOurs && WasBegunAtFixedLevel(parsed, sweep.Manifest, grid))
        {
            screen.Note($"This sweep was begun at exploration {grid.Exploration[0].Brief}, and goes on at that level.");
            sweep = SweepOver(grid);
        }

        var trace = OpenTrace(parsed, sweep);
        using var store = OpenStore(parsed, scenario, sweep.Manifest);
        string folder = store.Folder.Location;
        try
        {
            var result = sweep.Run(store, trace, screen, context.Cancellation);
            string[] ofTrace = trace?.Finish(sweep.Share) is { } note ? [note] : [];
            var presentation = Present(result);
            string saved = Save(presentation, store);
            (presentation with { Notes = [.. presentation.Notes, .. store.Logs.Notes(), .. ofTrace] }).Print(parsed, screen);
            screen.Status(saved);
            return ExitCodeOf(result);
        }
        catch (Exception exception) when (exception is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            string option = parsed.GetValue(Options.Overwrite) ? "--resume in place of --overwrite" : "--resume";
            screen.Note($"The finished runs are saved in {folder}. Repeat the command with {option} to do the rest.");
            throw;
        }

        Sweep SweepOver(Grid cells) => new(scenario, settings, cells, plant, simulator, Origins(parsed), ReadShard(parsed));
    }

    /// <summary>
    /// Up to release 1.1 every recipe defaulted to one level, and the command line of such a sweep must resume it.
    /// </summary>
    private static bool WasBegunAtFixedLevel(ParseResult parsed, RunDocument manifest, Grid fixedGrid)
    {
        bool goesOn = parsed.GetValue(Options.Resume) || (manifest.Shard is not null && !parsed.GetValue(Options.Overwrite));
        var begun = goesOn ? SweepStore.Begun(parsed.Text(Options.Out), manifest) : [];
        var atFixedLevel = manifest with
        {
            Settings = manifest.Settings with { Exploration = fixedGrid.Exploration, AutoForPooled = false },
        };
        return !Holds(manifest) && Holds(atFixedLevel);

        bool Holds(RunDocument wanted) => begun.Exists(found => Fingerprint.Differences(found, wanted).Length == 0);
    }

    private static string Save(Presentation<RunDocument> presentation, SweepStore store)
    {
        if (presentation.Document.Shard is not { } shard)
        {
            // The earlier result may hold this sweep's initial gain, which --resume needs until all else is in place.
            return presentation.Save(store.Folder, beforeCommit: store.Finish);
        }

        store.Finish();
        return $"Saved shard {shard} in {store.Folder.Location}. When all have finished, join them with 'merge'.";
    }

    /// <summary>Shards run at once, so each has a file of its own.</summary>
    private static TraceFile? OpenTrace(ParseResult parsed, Sweep sweep)
    {
        if (parsed.Text(Options.Trace) is not { } path)
        {
            return null;
        }

        if (parsed.Text(Options.SaveLog) is { } log && FilePaths.AreSame(path, log))
        {
            throw new InvalidInputException("--trace and --save-log name the same file. Give each its own.");
        }

        sweep.RequireModerateTrace();
        if (sweep.Manifest.Shard is { } shard)
        {
            path = $"{Path.ChangeExtension(path, null)}-shard-{shard.Index}-of-{shard.Count}{Path.GetExtension(path)}";
        }

        var guard = parsed.Guard();
        return new(
            path,
            Fingerprint.Of(sweep.Manifest),
            guard with { Overwrite = guard.Overwrite || parsed.GetValue(Options.Resume) }
        );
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
