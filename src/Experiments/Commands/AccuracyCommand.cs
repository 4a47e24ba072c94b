using System.CommandLine;
using MalspiGen.Analysis;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Reports;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Commands;

internal static class AccuracyCommand
{
    // The centralized critics estimate another function, Q_i.
    private static readonly Architecture[] Compared = [Architecture.Indirect, Architecture.Direct, Architecture.Undecomposed];

    public static Command Create() =>
        Options.Command(
            "accuracy",
            "The error of the paper's Q estimate against the number of samples.",
            Options.Scenario,
            [
                Options.Architecture,
                Options.Samples,
                Options.Runs,
                Options.Seed,
                .. Options.Simulation,
                .. Options.Computing,
                .. Options.Output,
            ],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var scenario = context.Find(parsed);
        var screen = context.Screen;
        var settings = SettingsReader.Read(parsed, scenario, screen) with { Iterations = 0 };
        settings = SettingsReader.WithFixedExploration(parsed, settings);
        var plant = SettingsReader.ReadPlant(parsed, scenario, screen)
            ?? throw new InvalidInputException($"{scenario.Name} has no plant, and the true Q needs one. Give --plant.");
        var grid = new Grid(
            [.. (parsed.Choices<Architecture>(Options.Architecture) ?? Compared).Intersect(Compared)],
            [Recipe.Paper],
            [.. (parsed.Integers(Options.Samples, 1) ?? [2000, 4000, 8000, 16000, 32000]).Order()],
            [ExplorationLevel.Of(settings)],
            parsed.Integer(Options.Runs, 1) ?? 10
        );
        if (grid.Architectures.Length == 0)
        {
            throw OptionValues.Wrong(
                Options.Architecture,
                "centralized",
                "indirect, direct or undecomposed, which all estimate the same function"
            );
        }

        grid.Require(settings);
        var prepared =
            grid.Cells.ToDictionary(cell => cell, cell => new PreparedRun(scenario, cell.Apply(settings, custom: []), plant));
        var accuracy = new EstimateAccuracy(plant, prepared.Values.First().InitialGain);
        using var folder = parsed.ClaimFolder(scenario, ResultKind.Accuracy);
        var curves = screen.WithProgress("Estimating", grid.Count, advance =>
            Array.ConvertAll(grid.Architectures, architecture => Curve(architecture, advance))
        );

        var result = new AccuracyDocument
        {
            Scenario = scenario.Name,
            Source = scenario.Source,
            Settings = StoredSettings.From(settings, grid, prepared.Values.First(), plant, RunCommand.Origins(parsed)),
            Results = curves,
            Network = StoredNetwork.From(scenario.Network),
        };
        Present(result).Publish(folder, parsed, screen);
        return ExitCode.Done;

        AccuracyCurve Curve(Architecture architecture, Action<double> advance)
        {
            var errors = prepared
                .Where(entry => entry.Key.Architecture == architecture)
                .Select(entry => Errors(entry.Value, advance));
            return AccuracyCurve.From(architecture, grid.Samples, [.. errors]);
        }

        double?[] Errors(PreparedRun run, Action<double> advance)
        {
            var errors = new double?[grid.Runs];
            for (int number = 0; number < errors.Length; number++)
            {
                errors[number] = Summary.Finite(accuracy.Measure(run, settings.Seed + number, context.Cancellation));
                advance(1);
            }

            return errors;
        }
    }

    private static Presentation<AccuracyDocument> Present(AccuracyDocument result)
    {
        return new(result, DocumentJson.Default.AccuracyDocument, files => AccuracyReport.Write(result, files), Show, Notes: []);

        void Show(Screen screen)
        {
            screen.Line($"{result.Scenario}: {AccuracyReport.Caption(result)}");
            screen.Table(AccuracyReport.Table(result));
        }
    }
}
