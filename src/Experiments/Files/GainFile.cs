using System.Text.Json;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Files;

/// <summary>Reads a gain from a result, from a plant file, or from a JSON array of each agent's K_i.</summary>
internal static class GainFile
{
    public static Gain Read(string path, Network network, Action<string> note) => JsonInput.Read(ResultFile.Locate(path), root =>
    {
        bool isObject = root.ValueKind == JsonValueKind.Object;
        if (isObject && JsonInput.Field(root, "network") is not null)
        {
            var controller = ResultFile.Interpret(root, RunFilter.Any);
            controller.Network.RequireGainLayoutOf(network);
            return new Gain(network, controller.Gain);
        }

        if (isObject && JsonInput.Field(root, "agents") is not null)
        {
            return PlantFile.GainAndNoise(root, network, note).Gain;
        }

        var blocks = JsonInput.Items(isObject ? JsonInput.Field(root, "gain") ?? throw new InvalidInputException("It holds no 'gain'.") : root);
        return new Gain(network, [.. blocks.Select((block, agent) =>
            agent < network.AgentCount ? JsonInput.Matrix(block, network.Inputs(agent), network.ObservedCount(agent), $"Agent {agent}: K") : [])]);
    });
}
