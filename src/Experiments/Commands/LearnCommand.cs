using System.CommandLine;
using MalspiGen.Control;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Reports;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Sweeps;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;
using MalspiGen.Extending;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Commands;

internal static class LearnCommand
{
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
        var scenario = context.Find(parsed);
        var screen = context.Screen;
        string[] files = parsed.GetValue(Options.Data) is { Length: > 0 } given
            ? given
            : throw new InvalidInputException("learn needs --data LOG.csv.");
        var settings = ReadSettings(parsed, scenario, screen);
        settings = RecipeChoice.Read(parsed, context.Recipes, settings.ForLog()).Apply(settings);
        var recipe = RecipeName.Of(settings);
        SettingsReader.NoteUnused(parsed, [recipe], screen);
        LogInput.RequireReadable(files);
        var trace = OpenTrace(parsed, scenario, settings);
        using var folder = parsed.ClaimFolder(scenario, ResultKind.Learn);
        using var logs = new LogSet(files, SignalColumns.ForReading(scenario.Network, settings.Signals), context.Cancellation);
        if (settings.Signals is { } signals)
        {
            settings = settings with { Signals = signals with { SampleTime = logs.SampleTime } };
        }

        bool untilSettled = !parsed.Has(Options.Iterations);
        var learned = trace is null
            ? Learn(onIteration: null)
            : trace.Record(0, stream => Learn(new TraceLines(stream, run: 0, seed: null, settings.Architecture, recipe).Write));
        trace?.Finish([0]);
        List<string> notes = [.. logs.Notes, .. learned.Notes];
        if (untilSettled && !learned.Settled)
        {
            notes.Add($"The gain had not settled after {learned.Iterations} iterations.");
        }

        var result = LearnDocument.From(scenario, settings, logs, RunCommand.Origins(parsed), untilSettled, learned, [.. notes]);
        var presentation = new Presentation<LearnDocument>(
            result,
            DocumentJson.Default.LearnDocument,
            report => LearnReport.Write(result, learned.Verdict, logs, report),
            terminal => Show(result, terminal),
            result.Notes
        );
        presentation.Publish(folder, parsed, screen);
        return result.Outcome == LearningOutcome.Diverged ? ExitCode.Failed : ExitCode.Done;

        LogLearningResult Learn(Action<IterationTrace>? onIteration) =>
            PreparedRun.RunOnLog(
                scenario,
                logs.Transitions,
                settings with { Trace = onIteration },
                untilSettled,
                context.Cancellation
            );
    }

    private static TraceFile? OpenTrace(ParseResult parsed, Scenario scenario, LearningSettings settings)
    {
        if (parsed.Text(Options.Trace) is not { } path)
        {
            return null;
        }

        TraceFile.RequireModerate([(PreparedRun.ForLog(scenario, settings), 1)]);
        return new(path, "learn", parsed.Guard());
    }

    private static LearningSettings ReadSettings(ParseResult parsed, Scenario scenario, Screen screen)
    {
        var settings = SettingsReader.Read(parsed, scenario, screen);
        var (gain, noise) =
            parsed.Text(Options.Plant) is { } path ? PlantFile.ReadGainAndNoise(path, scenario.Network, screen.Note)
            : scenario.CreatePlant() is { } plant ? (null, plant.Noise)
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
            Iterations = parsed.Has(Options.Iterations) ? settings.Iterations : Convergence.MostIterations,
            InitialGain = settings.InitialGain ?? gain,
            Noise = settings.Noise ?? noise,
        };
    }

    private static void Show(LearnDocument result, Screen screen)
    {
        screen.Line(LearnSummary.Heading(result));
        if (result.Signals is { } signals)
        {
            Table(LearnSummary.Signals(signals), LearnSummary.SignalsCaption(signals));
        }

        screen.Line(result.StabilityEvidence);
        if (result.Stability?.Tests is { } tests)
        {
            Table(StabilitySummary.Tests(tests), StabilitySummary.TestsCaption(tests));
        }

        if (result.Stability?.Margins is { } margins)
        {
            Table(
                StabilitySummary.Margins(margins, result.Network, result.SampleTime),
                StabilitySummary.MarginsCaption(result.Network)
            );
        }

        if (result.Pid is { } loops)
        {
            Table(LearnSummary.Pid(loops), LearnSummary.PidCaption(loops));
        }

        if (LearnSummary.UsesCritics(result))
        {
            Table(LearnSummary.Critics(result), LearnSummary.CriticsCaption(result));
        }

        void Table(TextTable table, string? caption)
        {
            screen.Table(table);
            if (caption is not null)
            {
                screen.Line(caption);
            }
        }
    }
}
