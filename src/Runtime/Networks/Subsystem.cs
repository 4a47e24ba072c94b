using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Networks;

/// <summary>A set of agents with its own coordinates: z is all their states, then all their inputs.</summary>
internal sealed class Subsystem
{
    private readonly int[] stateOffsets;
    private readonly int[] inputOffsets;

    public Subsystem(Network network, IEnumerable<int> agents)
    {
        Network = network;
        Agents = [.. agents];
        stateOffsets = new int[Agents.Length + 1];
        inputOffsets = new int[Agents.Length + 1];
        for (int k = 0; k < Agents.Length; k++)
        {
            stateOffsets[k + 1] = stateOffsets[k] + network.States(Agents[k]);
            inputOffsets[k + 1] = inputOffsets[k] + network.Inputs(Agents[k]);
        }
    }

    public Network Network { get; }

    public int[] Agents { get; }

    public int States => stateOffsets[^1];

    public int Inputs => inputOffsets[^1];

    /// <summary>The length of z.</summary>
    public int Size => States + Inputs;

    public static Subsystem Everyone(Network network) => new(network, Enumerable.Range(0, network.AgentCount));

    /// <summary>Where an agent's states start among the subsystem's states, or -1 if it is no member.</summary>
    public int StateOffset(int agent) => Position(agent) is >= 0 and int k ? stateOffsets[k] : -1;

    /// <summary>Where an agent's inputs start among the subsystem's inputs, or -1 if it is no member.</summary>
    public int InputOffset(int agent) => Position(agent) is >= 0 and int k ? inputOffsets[k] : -1;

    public bool Contains(ReadOnlySpan<int> agents)
    {
        foreach (int agent in agents)
        {
            if (Position(agent) < 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The positions in z of some members' states, then of their inputs.</summary>
    public int[] Coordinates(IReadOnlyList<int> members) =>
        [
            .. members.SelectMany(agent => Enumerable.Range(StateOffset(agent), Network.States(agent))),
            .. InputCoordinates(members),
        ];

    /// <summary>The positions in z of some members' inputs.</summary>
    public int[] InputCoordinates(IEnumerable<int> members) =>
        [.. members.SelectMany(agent => Enumerable.Range(States + InputOffset(agent), Network.Inputs(agent)))];

    /// <summary>The gain from the members' states to their inputs. Feedback from other agents is left out.</summary>
    public Matrix Restrict(Gain gain, Workspace workspace)
    {
        var local = workspace.TakeZeros(Inputs, States);
        WriteGain(gain, local);
        return local;
    }

    /// <summary>Writes the same over zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteGain(Gain gain, StridedMatrix target)
    {
        for (int k = 0; k < Agents.Length; k++)
        {
            ReadOnlySpan<double> entries = gain.Block(Agents[k]);
            int columns = Network.ObservedCount(Agents[k]);
            int first = 0;
            foreach (var tap in Network.Taps(Agents[k]))
            {
                int left = StateOffset(tap.Agent);
                for (int row = inputOffsets[k], at = first; left >= 0 && row < inputOffsets[k + 1]; row++, at += columns)
                {
                    for (int j = 0; j < tap.Length; j++)
                    {
                        target[row, left + tap.Start + j] = entries[at + j];
                    }
                }

                first += tap.Length;
            }
        }
    }

    /// <summary>The positions among the members' states of all that an agent observes, in the caller's workspace scope.</summary>
    public Span<int> ObservedPositions(int agent, Workspace workspace)
    {
        var positions = workspace.TakeIntegers(Network.ObservedCount(agent));
        int column = 0;
        foreach (var tap in Network.Taps(agent))
        {
            int first = StateOffset(tap.Agent) + tap.Start;
            for (int k = 0; k < tap.Length; k++)
            {
                positions[column++] = first + k;
            }
        }

        return positions;
    }

    /// <summary>Copies the members' rows of a matrix of states, from sample <paramref name="first"/> on.</summary>
    public void GatherStates(Matrix source, int first, Matrix target) => Gather(source, first, target, inputs: false);

    /// <summary>Copies the rows of z from the network's states and inputs, from sample <paramref name="first"/> on.</summary>
    public void GatherSignals(Matrix states, Matrix inputs, int first, Matrix target)
    {
        GatherStates(states, first, target);
        Gather(inputs, first, target.RowRange(States, Inputs), inputs: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Matrix source, int first, Matrix target, bool inputs)
    {
        int[] offsets = inputs ? inputOffsets : stateOffsets;
        for (int k = 0; k < Agents.Length; k++)
        {
            int rows = offsets[k + 1] - offsets[k];
            int top = inputs ? Network.InputOffset(Agents[k]) : Network.StateOffset(Agents[k]);
            source.Block(top, first, rows, target.Columns).CopyTo(target.RowRange(offsets[k], rows));
        }
    }

    /// <summary>Negative for an agent that is no member. A plain loop is the fastest search of a few.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Position(int agent)
    {
        int[] members = Agents;
        if (members.Length > 8)
        {
            return members.Length == Network.AgentCount ? agent : Array.BinarySearch(members, agent);
        }

        int position = members.Length - 1;
        while (position >= 0 && members[position] != agent)
        {
            position--;
        }

        return position;
    }
}
