using System.CommandLine;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Commands;

internal static class ListCommand
{
    public static Command Create() =>
        Options.Command("list", "The scenarios in this binary.", null, [Options.Json], (parsed, context) =>
        {
            ScenarioEntry[] entries =
            [
                .. from scenario in context.Scenarios
                let network = scenario.Network
                select new ScenarioEntry(
                    scenario.Name,
                    network.AgentCount,
                    network.StateCount,
                    network.InputCount,
                    network.Hops,
                    network.IsApproximate,
                    scenario.Source
                ),
            ];
            if (parsed.GetValue(Options.Json))
            {
                context.Screen.Json(new ScenarioList(entries), DocumentJson.Default.ScenarioList);
                return ExitCode.Done;
            }

            context.Screen.Table(
                TextTable.Of<ScenarioEntry>(
                    entries,
                    new("Scenario", entry => entry.Name),
                    new("Agents", entry => $"{entry.Agents}"),
                    new("States", entry => $"{entry.States}"),
                    new("Inputs", entry => $"{entry.Inputs}"),
                    new("Sets", entry => entry.Approximate ? $"Hops = {entry.Hops}" : "exact"),
                    new("Source", entry => entry.Source ?? "")
                )
            );
            foreach (var recipe in context.Recipes)
            {
                string options = recipe.Options.Count > 0 ? $" --option {RecipeOptions.Text(RecipeOptions.Of([recipe]))}" : "";
                context.Screen.Line($"This binary adds --recipe {recipe.Name}{options}");
            }

            return ExitCode.Done;
        });
}
