using System.CommandLine;
using MalspiGen.Experiments.Results;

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
                ["Scenario", "Agents", "States", "Inputs", "Sets", "Source"],
                entries.Select(entry =>
                    new[]
                    {
                        entry.Name,
                        $"{entry.Agents}",
                        $"{entry.States}",
                        $"{entry.Inputs}",
                        entry.Approximate ? $"Hops = {entry.Hops}" : "exact",
                        entry.Source ?? "",
                    }
                )
            );
            return ExitCode.Done;
        });
}
