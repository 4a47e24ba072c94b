using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Learning;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Describing;

/// <summary>Shows a description as tables. A large network is summarized by one agent of each kind.</summary>
internal static class DescriptionView
{
    private const int ListedAgents = 24;

    public static void Show(Description description, Screen screen)
    {
        var agents = description.Agents;
        screen.Line(
            $"{description.Scenario}: {agents.Length} agents, {agents.Sum(agent => agent.States)} states, {agents.Sum(agent => agent.Inputs)} inputs. "
                + (
                    description.Approximate
                        ? $"The sets are approximate: paths are cut at Hops = {description.Hops}."
                        : "The sets are exact."
                )
        );
        if (description.Source is { } source)
        {
            screen.Line($"Source: {source}");
        }

        var rows = Rows(agents);
        if (agents.Length > ListedAgents)
        {
            screen.Line(
                $"Each row stands for the agents with the same sizes{(rows.Count == ListedAgents ? ", for the largest critics" : "")}. --json lists every agent."
            );
        }

        Section(
            "Sets",
            ["States", "Inputs", "State", "Observation", "Cost", "Value I_Q", "Gradient I_GD", "Direct I_Q̂"],
            agent =>
                [
                    $"{agent.States}",
                    $"{agent.Inputs}",
                    Set(agent.StateSet),
                    Set(agent.ObservationSet),
                    Set(agent.CostSet),
                    Set(agent.Value),
                    Set(agent.Gradient),
                    Set(agent.Direct),
                ]
        );
        Section(
            "Features of each critic, and the dimension terms of the bounds (n is a critic's states and inputs, nx its states)",
            ["Indirect", "Direct", "Undecomposed", "Centralized", "n³ indirect", "n³ direct", "nx²n² indirect", "nx²n² direct"],
            agent =>
                [
                    $"{agent.Features.Indirect}",
                    $"{agent.Features.Direct}",
                    $"{agent.Features.Undecomposed}",
                    $"{agent.Features.Centralized}",
                    Short(agent.IndirectTerms.Accuracy),
                    Short(agent.DirectTerms.Accuracy),
                    Short(agent.IndirectTerms.BurnIn),
                    Short(agent.DirectTerms.BurnIn),
                ]
        );
        Section("The graphical lemma", ["(a) I_Q̂ is not everyone", "(b) I_Q(j) is smaller than I_Q̂, for j in I_GD"], agent =>
            [PartA(agent), PartB(agent)]
        );
        if (agents[0].Bounds is not null)
        {
            Section(
                "The bounds: constants on the value set / on the direct set",
                ["τ", "ρ", "σ̄", "W", "Weights w_j", "Indirect bound", "Direct bound", "Direct, with Σ‖Q_j‖"],
                agent => BoundCells(agent.Bounds!)
            );
        }

        screen.Line();
        screen.Line(description.BoundsNote);
        screen.Line();
        screen.Line($"Architectures, with the {description.Recipe.Word()} recipe and {description.Samples} samples");
        screen.Table(
            ["Architecture", "Shared solves", "On generated kernels", "Most features", "Memory"],
            description.Architectures.Select(cost =>
                new[]
                {
                    cost.Architecture.Word(),
                    $"{cost.Solves}",
                    $"{cost.GeneratedSolves}",
                    $"{cost.LargestFeatures}",
                    MemoryEstimate.Describe(cost.Bytes),
                }
            )
        );
        screen.Line($"Recommendation: {description.Recommendation.Text}");

        void Section(string title, string[] headers, Func<AgentDescription, string[]> cells)
        {
            screen.Line();
            screen.Line(title);
            screen.Table(["Agent", .. headers], rows.Select(row => (string[])[row.Label, .. cells(row.Agent)]));
        }
    }

    private static List<(string Label, AgentDescription Agent)> Rows(AgentDescription[] agents) =>
        agents.Length <= ListedAgents
            ? [.. agents.Select((agent, index) => ($"{index}", agent))]
            :
            [
                .. agents
                    .Index()
                    .GroupBy(entry => (entry.Item.States, entry.Item.Inputs, entry.Item.Features, entry.Item.Gradient.Count))
                    .OrderByDescending(kind => kind.Key.Features.Indirect)
                    .Take(ListedAgents)
                    .OrderBy(kind => kind.First().Index)
                    .Select(kind =>
                        ($"{kind.First().Index}{(kind.Count() > 1 ? $" (+{kind.Count() - 1} alike)" : "")}", kind.First().Item)
                    ),
            ];

    private static string PartA(AgentDescription agent) =>
        agent.LemmaA.Witness is { } witness ? $"holds: {witness} shares no cost with it" : "fails: all share a cost with it";

    private static string PartB(AgentDescription agent)
    {
        int[] failing = [.. agent.LemmaB.Where(part => !part.Holds).Select(part => part.J)];
        if (agent.LemmaB.FirstOrDefault(part => part.Holds) is not { Witness: { } witness } example)
        {
            return $"fails for j = {Set(failing)}: the sets are equal";
        }

        return $"holds for {(failing.Length == 0 ? "every j" : $"all but j = {Set(failing)}")}: {witness.Agent} is outside I_Q({example.J}), yet reaches the cost of {witness.Payer}";
    }

    private static string[] BoundCells(Analysis.AgentBounds bounds) =>
        [
            $"{Short(bounds.Indirect.Tau)} / {Short(bounds.Direct.Tau)}",
            $"{Short(bounds.Indirect.Rho)} / {Short(bounds.Direct.Rho)}",
            $"{Short(bounds.Indirect.SigmaBar)} / {Short(bounds.Direct.SigmaBar)}",
            $"{Short(bounds.Indirect.W)} / {Short(bounds.Direct.W)}",
            string.Join(' ', bounds.Weights.Take(4).Select(weight => Fixed(weight, 2))) + (bounds.Weights.Length > 4 ? " …" : ""),
            Short(bounds.IndirectSamples),
            Short(bounds.DirectSamples),
            Short(bounds.LoosenedDirectSamples),
        ];
}
