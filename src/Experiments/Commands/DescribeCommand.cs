using System.CommandLine;
using MalspiGen.Experiments.Describing;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

internal static class DescribeCommand
{
    private static readonly Option<bool> Bounds = new("--bounds")
    {
        Description = "Also show the paper's graphical lemma and sample bounds, which --json always has.",
    };

    public static Command Create() =>
        Options.Command(
            "describe",
            "The sets, a recommendation, and what each architecture would cost.",
            Options.Scenario,
            [Options.Recipe, Options.Samples, .. Options.Simulation, Bounds, Options.Dot, .. Options.Output],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var scenario = context.Find(parsed);
        var screen = context.Screen;
        var settings = SettingsReader.WithFixedExploration(parsed, SettingsReader.Read(parsed, scenario, screen));
        settings = settings with
        {
            CustomRecipe = null,
            Recipe = parsed.Choices<Recipe>(Options.Recipe).Only(Options.Recipe) ?? settings.Recipe,
            Samples = parsed.Integers(Options.Samples, 1).Only(Options.Samples) ?? settings.Samples,
        };
        bool wantsBounds = parsed.GetValue(Bounds) || parsed.GetValue(Options.Json);
        var plant = wantsBounds || parsed.Has(Options.Plant) ? SettingsReader.ReadPlant(parsed, scenario, screen) : null;
        var description = Describer.Describe(scenario, settings, plant, wantsBounds, context.Cancellation);
        if (parsed.Has(Options.Dot) || parsed.Has(Options.Out))
        {
            SaveGraphs(parsed, scenario, settings.Signals ?? scenario.CreateSignals(), screen);
        }

        if (parsed.GetValue(Options.Json))
        {
            screen.Json(description, DocumentJson.Default.Description);
            return ExitCode.Done;
        }

        var view = new DescriptionView(description, screen);
        view.ShowSummary();
        if (parsed.GetValue(Bounds))
        {
            view.ShowBounds();
        }
        else
        {
            screen.Line($"{Bounds.Name} adds the paper's graphical lemma and sample bounds.");
        }

        return ExitCode.Done;
    }

    private static void SaveGraphs(ParseResult parsed, Scenario scenario, Signals? signals, Screen screen)
    {
        var network = StoredNetwork.From(scenario.Network);
        network.RequireFits(signals);
        string folder = parsed.Text(Options.Dot) ?? parsed.Text(Options.Out) ?? ".";
        var guard = parsed.Guard();
        using var files = new FileBatch(folder, path => guard.RequireFree(path, OwnFiles.IsGraph));
        foreach (var graph in network.Graphs)
        {
            files.WriteText(graph.Name + ".dot", DotGraph.Write(scenario.Name, graph, AgentNames.Of(signals)));
        }

        files.Commit();
        screen.Status($"Saved {string.Join(", ", files.Paths.Select(Path.GetFileName))} in {folder}");
    }
}
