using System.CommandLine;
using MalspiGen.Control;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Commands;

internal static class LearnCommand
{
    private const int ListedAgents = 20;

    public static Command Create() =>
        Options.Command(
            "learn",
            "Learn from logged data. Only the scenario's graphs are needed.",
            Options.Scenario,
            [
                Options.Data,
                Options.Signals,
                .. Options.Stepping,
                Options.Plant,
                Options.InitialGain,
                .. Options.Computing,
                .. Options.Output,
            ],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var (scenario, screen) = (context.Find(parsed), context.Screen);
        string[] files = parsed.GetValue(Options.Data) is { Length: > 0 } given
            ? given
            : throw new InvalidInputException("learn needs --data LOG.csv.");
        var settings = ReadSettings(parsed, scenario, screen);
        SettingsReader.NoteUnused(parsed, [settings.Recipe], screen);
        Array.ForEach(files, TextInput.RequireFile);
        using var folder = OutputFolder.Claim(
            parsed.Text(Options.Out),
            scenario.Name + "-learn",
            parsed.GetValue(Options.Overwrite)
        );

        using var logs = new LogSet(files, SignalColumns.ForReading(scenario.Network, settings.Signals), context.Cancellation);
        if (settings.Signals is { } signals)
        {
            settings = settings with { Signals = signals with { SampleTime = logs.SampleTime } };
        }

        bool untilSettled = !parsed.Has(Options.Iterations);
        var learned = PreparedRun.RunOnLog(scenario, logs.Transitions, settings, untilSettled, context.Cancellation);
        string[] unsettled =
            untilSettled && !learned.Settled ? [$"The gain had not settled after {learned.Iterations} iterations."] : [];
        var result = LearnDocument.From(
            scenario,
            settings,
            logs,
            parsed.Text(Options.Signals),
            learned,
            [.. logs.Notes, .. learned.Notes, .. unsettled]
        );
        folder.DiscardEarlier();
        AtomicFile.WriteJson(Path.Combine(folder.Location, OutputFolder.ResultName), result, DocumentJson.Default.LearnDocument);

        Array.ForEach(result.Notes, screen.Note);
        if (parsed.GetValue(Options.Json))
        {
            screen.Json(result, DocumentJson.Default.LearnDocument);
        }
        else
        {
            Show(result, screen);
        }

        screen.Status($"Saved {OutputFolder.ResultName} in {folder.Location}");
        return learned.Outcome == LearningOutcome.Diverged ? ExitCode.Failed : ExitCode.Done;
    }

    private static LearningSettings ReadSettings(ParseResult parsed, Scenario scenario, Screen screen)
    {
        var settings = SettingsReader.Read(parsed, scenario, screen);
        var (gain, noise) =
            parsed.Text(Options.Plant) is { } path ? PlantFile.ReadGainAndNoise(path, scenario.Network, screen.Note)
            : scenario.CreatePlant() is { } plant ? (plant.InitialGain, plant.Noise)
            : ((Gain?)null, (double[]?)null);
        var signals = settings.Signals ?? scenario.CreateSignals();
        if (signals is not null)
        {
            // The logs' columns come from them, so they are checked before the runtime would.
            SignalCheck.Require(signals, scenario.Network);
        }

        return settings with
        {
            Signals = signals,
            Architecture = parsed.Choices<Architecture>(Options.Architecture).Only(Options.Architecture) ?? settings.Architecture,
            Recipe = parsed.Choices<Recipe>(Options.Recipe).Only(Options.Recipe) ?? settings.Recipe,
            Iterations = parsed.Has(Options.Iterations) ? settings.Iterations : Convergence.MostIterations,
            InitialGain = settings.InitialGain ?? gain,
            Noise = settings.Noise ?? noise,
        };
    }

    private static void Show(LearnDocument result, Screen screen)
    {
        screen.Line(
            $"{result.Scenario}: {result.Transitions} transitions, {result.Dropped} dropped. {result.Iterations} iteration(s) of "
                + $"{result.Settings.Recipe.Word()}, {result.Settings.Architecture.Word()}: {result.Outcome.Word()}{(result.Settled ? " and settled" : "")}."
                + result.Network.Caveat
        );
        if (result.SampleTime is not null)
        {
            screen.Line($"The sample time is {Figures.Short(result.SampleTime)}.");
        }

        if (result.Signals is not null)
        {
            SignalTable.Show(result.Signals, screen);
        }

        var critics = result
            .Excitation.Index()
            .OrderBy(critic => critic.Item.Exploration)
            .Take(ListedAgents)
            .OrderBy(critic => critic.Index);
        screen.Table(
            ["Critic", "Features", "Samples a feature", "Least exploration", "Rank"],
            critics.Select(critic =>
                new[]
                {
                    $"{critic.Index}",
                    $"{critic.Item.Features}",
                    Figures.Short((double)result.Transitions / critic.Item.Features),
                    Figures.Short(100 * critic.Item.Exploration) + "%",
                    critic.Item.HasFullRank ? "full" : "short",
                }
            )
        );
        string shown = result.Excitation.Length > ListedAgents ? $"These are the {ListedAgents} least explored critics. " : "";
        screen.Line($"{shown}Exploration is the share of an input's RMS that the critic's other signals do not explain.");
        screen.Line(result.StabilityEvidence);
    }
}
