using System.Text.Json.Nodes;
using MalspiGen.CompilerServices;

namespace MalspiGen.Tests;

public sealed record AgentSpec(int States, int Inputs, int[] StateSet, int[] ObservationSet, int[] CostSet)
{
    public int PastStates { get; init; }

    public int PastInputs { get; init; }

    public int Integrators { get; init; }
}

/// <summary>A scenario built at run time, with sets found by plain search and no generated kernels.</summary>
public sealed class TestScenario(IReadOnlyList<AgentSpec> agents, int? hops = null) : Scenario
{
    public static TestScenario FromPlantFile(JsonNode plant, int? hops = null, int pastStates = 0, int pastInputs = 0) =>
        new(
            [
                .. plant["agents"]!
                    .AsArray()
                    .Select(agent => new AgentSpec(
                        (int)agent!["states"]!,
                        (int)agent["inputs"]!,
                        agent["stateSet"]!.Integers(),
                        agent["observationSet"]!.Integers(),
                        agent["costSet"]!.Integers()
                    )
                    {
                        PastStates = pastStates,
                        PastInputs = pastInputs,
                    }),
            ],
            hops
        );

    protected override ScenarioTables CreateTables()
    {
        int[] everyone = [.. Enumerable.Range(0, agents.Count)];
        int[][] value = [.. everyone.Select(i => Upstream(i, hops ?? agents.Count))];
        int[][] gradient = [.. everyone.Select(i => everyone.Where(j => value[j].Contains(i)).ToArray())];
        return new()
        {
            States = [.. agents.Select(agent => agent.States)],
            Inputs = [.. agents.Select(agent => agent.Inputs)],
            PastStates = [.. agents.Select(agent => agent.PastStates)],
            PastInputs = [.. agents.Select(agent => agent.PastInputs)],
            Integrators = [.. agents.Select(agent => agent.Integrators)],
            StateSets = Table(agents.Select(agent => agent.StateSet)),
            ObservationSets = Table(agents.Select(agent => agent.ObservationSet)),
            CostSets = Table(agents.Select(agent => agent.CostSet)),
            ValueSets = Table(value),
            GradientSets = Table(gradient),
            DirectSets = Table(gradient.Select(set => set.SelectMany(j => value[j]).Distinct().Order().ToArray())),
            Hops = hops,
            IsApproximate = hops is not null && everyone.Any(i => Upstream(i, agents.Count).Length > value[i].Length),
        };
    }

    private static int[] Table(IEnumerable<int[]> sets) => [.. sets.SelectMany(set => set.Prepend(set.Length))];

    private int[] Upstream(int agent, int limit)
    {
        var found = new SortedSet<int>(agents[agent].CostSet);
        for (int hop = 0, before = 0; hop < limit && found.Count > before; hop++)
        {
            before = found.Count;
            found.UnionWith([.. found.SelectMany(j => agents[j].StateSet.Concat(agents[j].ObservationSet))]);
        }

        return [.. found];
    }
}
