using System.CommandLine;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Links;
using MalspiGen.Experiments.Reports;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;
using MalspiGen.Scheduling;

namespace MalspiGen.Experiments.Commands;

internal static class LinksCommand
{
    private const int DefaultSteps = 20;

    private static readonly Option<string> Budget = Options.One(
        "--budget",
        "N",
        "Print the [Edge] lines for this many links in all."
    );

    private static readonly Option<string> Steps = Options.One(
        "--steps",
        "N",
        $"The edges to rank each way; {DefaultSteps} by default."
    );

    private static readonly Option<string>[] Choices = [Options.Plant, Options.Signals, Options.Result, Budget, Steps];

    public static Command Create() =>
        Options.Command(
            "links",
            "Rank the observation edges worth adding or dropping.",
            Options.Scenario,
            [.. Choices, Options.Threads, .. Options.Output],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var scenario = context.Find(parsed);
        var screen = context.Screen;
        var settings = SettingsReader.Read(parsed, scenario, screen);
        int steps = parsed.Integer(Steps, 0) ?? DefaultSteps;
        int? budget = parsed.Integer(Budget, 0);
        var subject = ReadSubject(parsed, scenario, settings, screen);
        using var pool = new WorkerPool(settings.EffectiveThreads, context.Cancellation);
        var ranking = new LinkRanking(scenario, subject, steps, budget, pool);
        using var folder = parsed.ClaimFolder(scenario, ResultKind.Links);
        var result = screen.WithProgress("Ranking", ranking.Work, ranking.Run);
        var network = StoredNetwork.From(scenario.Network);
        var presentation = new Presentation<LinksDocument>(
            result,
            DocumentJson.Default.LinksDocument,
            files => LinksReport.Write(result, network, subject.Signals, CommandLine(parsed, scenario), files),
            terminal => Show(result, terminal),
            result.Notes
        );
        presentation.Publish(folder, parsed, screen);
        return budget is not null && result.Budget is null ? ExitCode.Failed : ExitCode.Done;
    }

    private static LinkSubject ReadSubject(ParseResult parsed, Scenario scenario, LearningSettings settings, Screen screen)
    {
        if (parsed.Text(Options.Result) is not { } path)
        {
            var plant = SettingsReader.ReadPlant(parsed, scenario, screen)
                ?? throw new InvalidInputException(
                    $"{scenario.Name} has no plant. Give --plant FILE, or --result for a fitted model."
                );
            return LinkSubject.OfPlant(scenario, settings, plant);
        }

        if (parsed.Has(Options.Plant) || parsed.Has(Options.Signals))
        {
            throw new InvalidInputException("--result brings its own model and weights, so leave out --plant and --signals.");
        }

        return LinkSubject.OfResult(path, scenario.Network);
    }

    private static string CommandLine(ParseResult parsed, Scenario scenario)
    {
        var given = Choices.Where(parsed.Has).SelectMany(option => new[] { option.Name, parsed.Text(option)! });
        string[] words = ["links", scenario.Name, .. given];
        return string.Join(' ', words.Select(UserText.ShellWord));
    }

    private static void Show(LinksDocument result, Screen screen)
    {
        screen.Line(LinksReport.Heading(result));
        foreach (var (caption, table) in LinksReport.Rankings(result))
        {
            screen.Line(caption);
            screen.Table(table);
        }

        if (result.Budget is not { } choice)
        {
            screen.Line("--budget N prints the [Edge] lines for N links in all.");
            return;
        }

        screen.Line(LinksReport.Caption(choice));
        foreach (string line in LinksReport.Attributes(choice))
        {
            screen.Line(line);
        }
    }
}
