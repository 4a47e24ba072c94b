using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Learning;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;

namespace MalspiGen.Experiments.Links;

/// <summary>The model that links are ranked on, a gain to start the search from, and any names.</summary>
internal sealed record LinkSubject(LinearModel Model, Gain Start, Signals? Signals, bool IsFitted)
{
    /// <summary>A plant, under the signals' weights if they have any.</summary>
    public static LinkSubject OfPlant(Scenario scenario, LearningSettings settings, Plant plant)
    {
        var run =
            new PreparedRun(scenario, settings with { Recipe = Recipe.Identified, CustomRecipe = null, PlayGain = null }, plant);
        return new(run.Plant!.Model, run.InitialGain, run.Signals, IsFitted: false);
    }

    /// <summary>The model in a result of 'learn', or in the cheapest run of a sweep.</summary>
    public static LinkSubject OfResult(string path, Network network) =>
        JsonInput.Read(ResultFile.Locate(path), root => Interpret(root, network));

    private static LinkSubject Interpret(JsonElement root, Network network)
    {
        var stored = ResultFile.Interpret(root, RunFilter.Any);
        RequireSameSystem(stored.Network, network);
        var model = stored.Model
            ?? throw new InvalidInputException(
                "It holds no fitted model. 'learn' stores one, and so does a guarded 'run' that has no plant, up to "
                    + $"{LinkSearch.MostStates} states; release 1.0 did not. Learn again, or rank on a plant with --plant."
            );
        return new(model.ToModel(network), new Gain(stored.Network.ToNetwork(), stored.Gain), stored.Signals, IsFitted: true);
    }

    // Observation sets and memory belong to the controller, so they may have changed since.
    private static void RequireSameSystem(StoredNetwork stored, Network network)
    {
        if (stored.Agents.Length != network.AgentCount)
        {
            throw new InvalidInputException($"It has {stored.Agents.Length} agents, but the scenario has {network.AgentCount}.");
        }

        foreach (var (index, agent) in stored.Agents.Index())
        {
            bool hasSameSizes = agent.States == network.States(index) && agent.Inputs == network.Inputs(index);
            bool hasSameSets =
                agent.StateSet.SequenceEqual(network.StateSet(index)) && agent.CostSet.SequenceEqual(network.CostSet(index));
            if (!hasSameSizes || !hasSameSets)
            {
                throw new InvalidInputException(
                    $"It is for another network: agent {index} has other sizes, state set or cost set."
                );
            }
        }
    }
}
