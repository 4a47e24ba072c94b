using System.Text.Json;
using MalspiGen.Experiments.Files;

namespace MalspiGen.Experiments.Results;

/// <summary>Reads a gain from a result, from a plant file, or from a JSON array of each agent's K_i.</summary>
internal static class GainFile
{
    public static Gain Read(string path, Network network, Action<string> note) =>
        JsonInput.Read(ResultFile.Locate(path), root => Interpret(root, network, note));

    private static Gain Interpret(JsonElement root, Network network, Action<string> note)
    {
        if (root.ValueKind != JsonValueKind.Object)
        {
            return FromBlocks(root, network);
        }

        if (JsonInput.Field(root, "network") is not null)
        {
            var controller = ResultFile.Interpret(root, RunFilter.Any);
            controller.Network.RequireGainLayoutOf(network);
            return new Gain(network, controller.Gain);
        }

        return JsonInput.Field(root, "agents") is not null
            ? PlantFile.GainAndNoise(root, network, note).Gain
            : FromBlocks(JsonInput.Field(root, "gain") ?? throw new InvalidInputException("It holds no 'gain'."), network);
    }

    private static Gain FromBlocks(JsonElement blocks, Network network)
    {
        return new(network, [.. JsonInput.Items(blocks).Select(Block)]);

        // A surplus block is left for the gain to refuse, with the right count. Only a plain gain can be a single column.
        double[][] Block(JsonElement block, int agent) =>
            agent < network.AgentCount
                ? JsonInput.Matrix(block, network.Inputs(agent), Observed(agent), $"Agent {agent}: K")
                : [];

        int Observed(int agent) => network.StatesOf(network.ObservationSet(agent));
    }
}
