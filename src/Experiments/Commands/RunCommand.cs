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

    /// <summary>Saves and shows a whole sweep's result.</summary>
    public static int Publish(RunDocument result, string folder, bool json, Screen screen)
    {
        RunReport.Write(result, folder);

        // The result goes last, so that its presence means that everything is there.
        AtomicFile.WriteJson(Path.Combine(folder, OutputFolder.ResultName), result, DocumentJson.Default.RunDocument);
        int code = Show(result, json, screen);
        screen.Status($"Saved {OutputFolder.ResultName}, {ReportPage.PageName}, the CSV and the SVG figures in {folder}");
        return code;
    }

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var (scenario, screen) = (context.Find(parsed), context.Screen);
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
        bool resume = parsed.GetValue(Options.Resume),
            overwrite = parsed.GetValue(Options.Overwrite),
            json = parsed.GetValue(Options.Json);
        if (resume && overwrite)
        {
            throw new InvalidInputException("--resume keeps earlier runs and --overwrite discards them; give only one.");
        }

        var layout = parsed.Has(Options.SaveLog)
            ? SignalColumns.ForWriting(scenario.Network, sweep.Manifest.Settings.Signals)
            : null;
        sweep.RequireLogsFree(parsed.Text(Options.SaveLog), mayReplace: resume || overwrite);
        using var store = SweepStore.Open(parsed.Text(Options.Out), sweep.Manifest, resume, overwrite);
        string logPath = parsed.Text(Options.SaveLog) ?? Path.Combine(store.Folder, "log.csv");
        var log = layout is null ? null : new LogTarget(logPath, layout);
        sweep.RequireLogsFree(log?.Path, mayReplace: resume || overwrite);
        try
        {
            var result = sweep.Run(store, log, screen, context.Cancellation);
            if (result.Shard is not { } shard)
            {
                return Publish(result, store.Folder, json, screen);
            }

            screen.Status($"Saved shard {shard} in {store.Folder}. When all have finished, join them with 'merge'.");
            return Show(result, json, screen);
        }
        catch (Exception exception) when (exception is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            screen.Note($"The finished runs are saved in {store.Folder}. Repeat the command with --resume to do the rest.");
            throw;
        }
    }

    /// <summary>The files that the numbers came from, for the record.</summary>
    public static FileOrigins Origins(ParseResult parsed) =>
        new(
            parsed.Text(Options.Plant),
            parsed.Text(Options.InitialGain),
            parsed.Text(Options.PlayGain),
            parsed.Text(Options.Signals)
        );

    private static int Show(RunDocument result, bool json, Screen screen)
    {
        RunSummary.Notes(result).ForEach(screen.Note);
        if (json)
        {
            screen.Json(result, DocumentJson.Default.RunDocument);
        }
        else
        {
            screen.Line(RunSummary.Heading(result));
            var (headers, rows) = RunSummary.Table(result);
            screen.Table(headers, rows);
            if (RunSummary.Evidence(result) is { } evidence)
            {
                screen.Table(evidence.Headers, evidence.Rows);
                screen.Line(RunSummary.EvidenceCaption(result));
            }
        }

        return result.Results.Any(cell => cell.Runs.Any(run => run.Outcome == LearningOutcome.EnvironmentFailed))
            ? ExitCode.Failed
            : ExitCode.Done;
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
