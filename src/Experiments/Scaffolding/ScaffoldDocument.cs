using System.Text.Json.Serialization;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Scaffolding.Declaring;

namespace MalspiGen.Experiments.Scaffolding;

/// <summary>The result of 'scaffold --json'.</summary>
internal sealed record ScaffoldDocument(
    string Scenario,
    ScaffoldedAgent[] Agents,
    int? Hops,
    IReadOnlyList<UndecidedEdge> Undecided,
    string[] Files,
    IReadOnlyList<string> Notes
) : StoredDocument
{
    public static ScaffoldDocument From(string name, Draft draft, string[] files)
    {
        var network = draft.Network;
        var agents =
            from agent in Enumerable.Range(0, network.AgentCount)
            select new ScaffoldedAgent(
                network.States(agent),
                network.Inputs(agent),
                network.StateSet(agent),
                network.ObservationSet(agent),
                network.CostSet(agent),
                network.PastStates(agent),
                network.PastInputs(agent),
                network.Integrators(agent)
            );
        return new(name, [.. agents], network.Hops, draft.Undecided, files, draft.Notes);
    }
}

internal sealed record ScaffoldedAgent(
    int States,
    int Inputs,
    IReadOnlyList<int> StateSet,
    IReadOnlyList<int> ObservationSet,
    IReadOnlyList<int> CostSet,
    int PastStates,
    int PastInputs,
    int Integrators
);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull
)]
[JsonSerializable(typeof(ScaffoldDocument))]
internal sealed partial class ScaffoldJson : JsonSerializerContext;
