using System.Numerics;
using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Networks;

namespace MalspiGen.Plants;

/// <summary>Agents that have the same kernels, and where their signals lie.</summary>
/// <param name="Kernels">The kernels.</param>
/// <param name="Agents">The agents, ascending.</param>
/// <param name="Stride">Their number, rounded up to whole vectors. It parts one state of all of them from the next.</param>
/// <param name="FirstState">Where their states start among the slots for states.</param>
/// <param name="FirstInput">Where their inputs start among the slots for inputs.</param>
/// <param name="FirstCost">Where their costs start among the slots for costs.</param>
internal sealed record AgentClass(AgentKernels Kernels, int[] Agents, int Stride, int FirstState, int FirstInput, int FirstCost);

/// <summary>
/// Lays a tile's signals out so that each agent of a class has one vector lane. A step's slots are the states, the inputs, a
/// vector of zeros, and then the halo: copies of those operands that do not lie side by side already.
/// </summary>
internal sealed class LaneLayout
{
    private readonly Dictionary<int, (AgentClass Class, int Rank)> places = [];
    private readonly Dictionary<IReadOnlyList<int>, int> halos = new(AgentSetComparer.Instance);

    public LaneLayout(Network network, Tile tile, AgentKernels[] classOf)
    {
        Network = network;
        List<int[]> classes = [.. tile.Members.GroupBy(agent => classOf[agent]).Select(agents => agents.ToArray())];
        Lanes = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)classes.Max(agents => agents.Length)), 2, Simd.Width / 64);
        List<int> states = [];
        List<int> inputs = [];
        List<int> costs = [];
        foreach (int[] agents in classes)
        {
            int stride = (agents.Length + Lanes - 1) / Lanes * Lanes;
            var members = new AgentClass(classOf[agents[0]], agents, stride, states.Count, inputs.Count, costs.Count);
            Classes.Add(members);
            AddSlots(states, members, network.States(agents[0]), network.StateOffset);
            AddSlots(inputs, members, network.Inputs(agents[0]), network.InputOffset);
            AddSlots(costs, members, 1, agent => agent);
            foreach (var (rank, agent) in agents.Index())
            {
                places[agent] = (members, rank);
            }
        }

        int first = tile.Owned.Start.Value;
        int end = tile.Owned.End.Value;
        States = new([.. states], network.StateOffset(first), network.StateOffset(end));
        Inputs = new([.. inputs], network.InputOffset(first), network.InputOffset(end));
        Costs = new([.. costs], first, end);
        Width = Zeros + Lanes;
    }

    public Network Network { get; }

    public int Lanes { get; }

    public List<AgentClass> Classes { get; } = [];

    public Slots States { get; }

    public Slots Inputs { get; }

    public Slots Costs { get; }

    /// <summary>The slots of one step. It grows with the halo.</summary>
    public int Width { get; private set; }

    /// <summary>What to copy into the halo once a step's states are known.</summary>
    public List<(int From, int To)> StateCopies { get; } = [];

    /// <summary>And once its inputs are.</summary>
    public List<(int From, int To)> InputCopies { get; } = [];

    /// <summary>What the outermost ghosts read in place of agents that are not in the tile.</summary>
    private int Zeros => States.Count + Inputs.Count;

    /// <summary>
    /// Writes a block's columns in the order in which they are to be used, each with its slot. Neighbours are ordered by how far
    /// ahead they are around the ring of agents, so that the ends of a ring line up with its middle. States stay first, since
    /// they are known first.
    /// </summary>
    public void Order(BlockKind kind, int agent, Span<(int Column, int Slot)> columns)
    {
        int count = Network.AgentCount;
        Span<long> keys = stackalloc long[columns.Length];
        for (int part = 0, column = 0; column < columns.Length; part++)
        {
            foreach (int other in AgentBlocks.SetOf(Network, kind, agent))
            {
                long ahead = (part * count) + ((other - agent + count + (count / 2)) % count);
                bool isMember = places.TryGetValue(other, out var place);
                int first = !isMember ? 0 : part == 0 ? place.Class.FirstState : States.Count + place.Class.FirstInput;
                for (int k = 0; k < (part == 0 ? Network.States(other) : Network.Inputs(other)); k++, column++)
                {
                    keys[column] = (ahead << 32) + column;
                    columns[column] = (column, isMember ? first + (k * place.Class.Stride) + place.Rank : Zeros);
                }
            }
        }

        keys.Sort(columns);
    }

    /// <summary>The slot from which one vector holds these slots' values in its first lanes.</summary>
    public int Gather(ReadOnlySpan<int> sources)
    {
        bool isContiguous = true;
        for (int lane = 1; lane < sources.Length; lane++)
        {
            isContiguous &= sources[lane] == sources[0] + lane;
        }

        if (isContiguous)
        {
            return sources[0];
        }

        int[] key = sources.ToArray();
        if (!halos.TryGetValue(key, out int first))
        {
            first = Width;
            Width += Lanes;
            halos[key] = first;
            foreach (var (lane, source) in key.Index())
            {
                (source < States.Count ? StateCopies : InputCopies).Add((source, first + lane));
            }
        }

        return first;
    }

    private static void AddSlots(List<int> signals, AgentClass members, int each, Func<int, int> firstOf)
    {
        for (int k = 0; k < each; k++)
        {
            for (int rank = 0; rank < members.Stride; rank++)
            {
                signals.Add(rank < members.Agents.Length ? firstOf(members.Agents[rank]) + k : -1);
            }
        }
    }
}
