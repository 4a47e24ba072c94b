using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>Which of an agent's matrices: [A_i B_i], K_i, or its cost form.</summary>
internal enum BlockKind
{
    Dynamics,
    Feedback,
    Cost,
}

/// <summary>Where each agent's matrices act on z, which is every state and then every input.</summary>
/// <remarks>
/// This is for networks with no memory and no hidden states, whose blocks are dense and have the declared shapes.
/// </remarks>
internal static class AgentBlocks
{
    public static bool AreDeclared(Network network) => network == network.Declared && !network.HasMemory;

    /// <summary>The agents whose states, and except in a gain whose inputs, are a block's columns.</summary>
    public static ReadOnlySpan<int> SetOf(Network network, BlockKind kind, int agent) =>
        kind switch
        {
            BlockKind.Dynamics => network.Drivers(agent),
            BlockKind.Feedback => network.Observed(agent),
            _ => network.CostMembers(agent),
        };

    /// <summary>The position in z of each column of a block.</summary>
    public static int[] Operands(Network network, BlockKind kind, int agent)
    {
        var set = SetOf(network, kind, agent);
        int states = 0;
        int inputs = 0;
        foreach (int member in set)
        {
            states += network.States(member);
            inputs += kind == BlockKind.Feedback ? 0 : network.Inputs(member);
        }

        var positions = new int[states + inputs];
        int nextState = 0;
        int nextInput = states;
        foreach (int member in set)
        {
            for (int k = 0; k < network.States(member); k++)
            {
                positions[nextState++] = network.StateOffset(member) + k;
            }

            for (int k = 0; inputs > 0 && k < network.Inputs(member); k++)
            {
                positions[nextInput++] = network.StateCount + network.InputOffset(member) + k;
            }
        }

        return positions;
    }

    /// <summary>K_i, in place.</summary>
    public static Matrix Feedback(Gain gain, int agent)
    {
        int columns = gain.Network.ObservedCount(agent);
        return new(gain.Values, gain.Network.GainOffset(agent), gain.Network.Inputs(agent), columns, columns);
    }
}
