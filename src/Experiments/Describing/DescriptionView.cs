using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;
using static MalspiGen.Experiments.Text.Figures;
using Column = MalspiGen.Experiments.Text.TextColumn<MalspiGen.Experiments.Results.AgentDescription>;

namespace MalspiGen.Experiments.Describing;

/// <summary>Shows a description as tables. A large network is summarized by one agent of each kind.</summary>
internal sealed class DescriptionView(Description description, Screen screen)
{
    private const int ListedAgents = 24;

    private readonly List<(string Label, AgentDescription Agent)> rows = Rows(description.Agents);

    /// <summary>The sets, the recommendation, and what each architecture would take.</summary>
    public void ShowSummary()
    {
        ShowHeading();
        Section(
            "Sets",
            new("States", agent => $"{agent.States}"),
            new("Inputs", agent => $"{agent.Inputs}"),
            new("State", agent => Set(agent.StateSet)),
            new("Observation", agent => Set(agent.ObservationSet)),
            new("Cost", agent => Set(agent.CostSet)),
            new("Value I_Q", agent => Set(agent.Value)),
            new("Gradient I_GD", agent => Set(agent.Gradient)),
            new("Direct I_Q̂", agent => Set(agent.Direct))
        );
        screen.Line();
        screen.Line($"Recommendation: {description.Recommendation.Text}");
        screen.Line();
        screen.Line($"Architectures, with the {description.Recipe.Word()} recipe and {description.Samples} samples");
        screen.Table(
            TextTable.Of<ArchitectureCost>(
                description.Architectures,
                new("Architecture", cost => cost.Architecture.Word()),
                new("Shared solves", cost => $"{cost.Solves}"),
                new("On generated kernels", cost => $"{cost.GeneratedSolves}"),
                new("Most features", cost => $"{cost.LargestFeatures}"),
                new("Memory", cost => MemoryEstimate.Describe(cost.Bytes))
            )
        );
        Section(
            "Features of each critic",
            new("Indirect", agent => $"{agent.Features.Indirect}"),
            new("Direct", agent => $"{agent.Features.Direct}"),
            new("Undecomposed", agent => $"{agent.Features.Undecomposed}"),
            new("Centralized", agent => $"{agent.Features.Centralized}")
        );
    }

    /// <summary>The paper's graphical lemma and its sample bounds.</summary>
    public void ShowBounds()
    {
        Section(
            "The graphical lemma",
            new("(a) I_Q̂ is not everyone", PartA),
            new("(b) I_Q(j) is smaller than I_Q̂, for j in I_GD", PartB)
        );
        Section(
            "The dimension terms of the bounds (n is a critic's states and inputs, nx its states)",
            new("n³ indirect", agent => Short(agent.IndirectTerms.Accuracy)),
            new("n³ direct", agent => Short(agent.DirectTerms.Accuracy)),
            new("nx²n² indirect", agent => Short(agent.IndirectTerms.BurnIn)),
            new("nx²n² direct", agent => Short(agent.DirectTerms.BurnIn))
        );
        if (description.Agents[0].Bounds is not null)
        {
            Section(
                "The bounds' constants, on the value set / on the direct set",
                new("τ", agent => Both(agent.Bounds!.Indirect.Tau, agent.Bounds.Direct.Tau)),
                new("ρ", agent => Both(agent.Bounds!.Indirect.Rho, agent.Bounds.Direct.Rho)),
                new("σ̄", agent => Both(agent.Bounds!.Indirect.SigmaBar, agent.Bounds.Direct.SigmaBar)),
                new("W", agent => Both(agent.Bounds!.Indirect.W, agent.Bounds.Direct.W))
            );
            Section(
                "The bounds",
                new("Weights w_j", agent => Weights(agent.Bounds!.Weights)),
                new("Indirect bound", agent => Short(agent.Bounds!.IndirectSamples)),
                new("Direct bound", agent => Short(agent.Bounds!.DirectSamples)),
                new("Direct, with Σ‖Q_j‖", agent => Short(agent.Bounds!.LoosenedDirectSamples))
            );
        }

        screen.Line();
        screen.Line(description.BoundsNote);
    }

    private static List<(string Label, AgentDescription Agent)> Rows(AgentDescription[] agents)
    {
        if (agents.Length <= ListedAgents)
        {
            return [.. agents.Select((agent, index) => ($"{index}", agent))];
        }

        var kinds = agents
            .Index()
            .GroupBy(entry => (entry.Item.States, entry.Item.Inputs, entry.Item.Features, entry.Item.Gradient.Count))
            .OrderByDescending(kind => kind.Key.Features.Indirect)
            .Take(ListedAgents);
        return
        [
            .. from kind in kinds
            let first = kind.First()
            orderby first.Index
            select (kind.Count() > 1 ? $"{first.Index} (+{kind.Count() - 1} alike)" : $"{first.Index}", first.Item),
        ];
    }

    private static string PartA(AgentDescription agent) =>
        agent.LemmaA.Witness is { } witness ? $"holds: {witness} shares no cost with it" : "fails: all share a cost with it";

    private static string PartB(AgentDescription agent)
    {
        int[] failing = [.. agent.LemmaB.Where(part => !part.Holds).Select(part => part.J)];
        if (agent.LemmaB.FirstOrDefault(part => part.Holds) is not { Witness: { } witness } example)
        {
            return $"fails for j = {Set(failing)}: the sets are equal";
        }

        string scope = failing.Length == 0 ? "every j" : $"all but j = {Set(failing)}";
        return $"holds for {scope}: {witness.Agent} is outside I_Q({example.J}), yet reaches the cost of {witness.CostAgent}";
    }

    private static string Both(double indirect, double direct) => $"{Short(indirect)} / {Short(direct)}";

    private static string Weights(double[] weights) =>
        string.Join(' ', weights.Take(4).Select(weight => Fixed(weight, 2))) + (weights.Length > 4 ? " …" : "");

    private void ShowHeading()
    {
        var agents = description.Agents;
        string sets = description.Approximate ? $"approximate: paths are cut at Hops = {description.Hops}" : "exact";
        screen.Line(
            $"{description.Scenario}: {agents.Length} agents, {agents.Sum(agent => agent.States)} states, "
                + $"{agents.Sum(agent => agent.Inputs)} inputs. The sets are {sets}."
        );
        if (description.Source is { } source)
        {
            screen.Line($"Source: {source}");
        }

        if (agents.Length > ListedAgents)
        {
            string which = rows.Count == ListedAgents ? ", for the largest critics" : "";
            screen.Line($"Each row stands for the agents with the same sizes{which}. --json lists every agent.");
        }
    }

    private void Section(string title, params Column[] columns)
    {
        string[][] cells = [.. rows.Select(row => columns.Select(column => column.Cell(row.Agent)).Prepend(row.Label).ToArray())];
        screen.Line();
        screen.Line(title);
        screen.Table(new(["Agent", .. columns.Select(column => column.Header)], cells));
    }
}
