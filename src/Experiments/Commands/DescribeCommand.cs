using System.CommandLine;
using MalspiGen.Experiments.Describing;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Commands;

internal static class DescribeCommand
{
    public static Command Create() =>
        Options.Command(
            "describe",
            "Sets, critic sizes, the paper's lemma and bounds, and what each architecture would cost.",
            Options.Scenario,
            [Options.Recipe, Options.Samples, .. Options.Simulation, Options.Dot, .. Options.Output],
            Run
        );

    private static int Run(ParseResult parsed, CommandContext context)
    {
        var (scenario, screen) = (context.Find(parsed), context.Screen);
        var settings = SettingsReader.WithFixedExploration(parsed, SettingsReader.Read(parsed, scenario, screen));
        settings = settings with
        {
            Recipe = parsed.Choices<Recipe>(Options.Recipe).Only(Options.Recipe) ?? settings.Recipe,
            Samples = parsed.Integers(Options.Samples, 1).Only(Options.Samples) ?? settings.Samples,
        };
        var description = Describer.Describe(
            scenario,
            settings,
            SettingsReader.ReadPlant(parsed, scenario, screen),
            context.Cancellation
        );
        if (parsed.Has(Options.Dot) || parsed.Has(Options.Out))
        {
            string folder = parsed.Text(Options.Dot) ?? parsed.Text(Options.Out) ?? ".";
            var guard = parsed.Guard();
            using var files = new FileBatch(folder, path => guard.RequireFree(path, OwnFiles.IsGraph));
            foreach (var graph in StoredNetwork.From(scenario.Network).Graphs)
            {
                files.WriteText(graph.Name + ".dot", DotGraph.Write(scenario.Name, graph));
            }

            files.Commit();
            screen.Status($"Saved {string.Join(", ", files.Paths.Select(Path.GetFileName))} in {folder}");
        }

        if (parsed.GetValue(Options.Json))
        {
            screen.Json(description, DocumentJson.Default.Description);
        }
        else
        {
            DescriptionView.Show(description, screen);
        }

        return ExitCode.Done;
    }
}
