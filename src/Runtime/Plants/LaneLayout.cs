using MalspiGen.Networks;

namespace MalspiGen.Plants;

/// <summary>Agents whose blocks all have the same shapes, and where their signals lie.</summary>
/// <param name="Agents">The agents, ascending.</param>
/// <param name="Stride">Their number, rounded up to whole vectors. It parts one state of all of them from the next.</param>
/// <param name="FirstState">Where their states start among the slots for states.</param>
/// <param name="FirstInput">Where their inputs start among the slots for inputs.</param>
/// <param name="FirstCost">Where their costs start among the slots for costs.</param>
internal sealed record AgentClass(int[] Agents, int Stride, int FirstState, int FirstInput, int FirstCost);

/// <summary>
/// Lays a network's signals out so that each agent of a class has one vector lane. A step's slots are the states, the inputs,
/// and then the halo: copies of those operands that do not lie side by side already.
/// </summary>
internal sealed class LaneLayout
{
    private readonly Network network;
    private readonly int[] owners;
    private readonly int[] slots;
    private readonly Dictionary<IReadOnlyList<int>, int> halos = new(AgentSetComparer.Instance);

    /// <param name="network">The network.</param>
    /// <param name="classes">The agents of each class.</param>
    /// <param name="lanes">The lanes of a vector.</param>
    public LaneLayout(Network network, IEnumerable<int[]> classes, int lanes)
    {
        this.network = network;
        Lanes = lanes;
        foreach (int[] agents in classes)
        {
            int stride = (agents.Length + lanes - 1) / lanes * lanes;
            Classes.Add(new(agents, stride, StateWidth, InputWidth, CostWidth));
            StateWidth += stride * network.States(agents[0]);
            InputWidth += stride * network.Inputs(agents[0]);
            CostWidth += stride;
        }

        Width = StateWidth + InputWidth;
        StateSlots = new int[network.StateCount];
        InputSlots = new int[network.InputCount];
        var costSlots = new int[network.AgentCount];
        owners = new int[network.StateCount + network.InputCount];
        foreach (var (members, stride, firstState, firstInput, firstCost) in Classes)
        {
            foreach (var (rank, agent) in members.Index())
            {
                Place(StateSlots.AsSpan(network.StateOffset(agent), network.States(agent)), firstState + rank, stride);
                Place(InputSlots.AsSpan(network.InputOffset(agent), network.Inputs(agent)), firstInput + rank, stride);
                costSlots[agent] = firstCost + rank;
                owners.AsSpan(network.StateOffset(agent), network.States(agent)).Fill(agent);
                owners.AsSpan(network.StateCount + network.InputOffset(agent), network.Inputs(agent)).Fill(agent);
            }
        }

        slots = [.. StateSlots, .. InputSlots.Select(slot => StateWidth + slot)];
        StateOfSlot = Inverse(StateSlots, StateWidth);
        InputOfSlot = Inverse(InputSlots, InputWidth);
        AgentOfSlot = Inverse(costSlots, CostWidth);
    }

    public int Lanes { get; }

    public List<AgentClass> Classes { get; } = [];

    public int StateWidth { get; }

    public int InputWidth { get; }

    public int CostWidth { get; }

    /// <summary>The slots of one step. It grows with the halo.</summary>
    public int Width { get; private set; }

    public int[] StateSlots { get; }

    /// <summary>Counted from the first slot for inputs.</summary>
    public int[] InputSlots { get; }

    /// <summary>The inverses, with −1 for a spare lane.</summary>
    public int[] StateOfSlot { get; }

    public int[] InputOfSlot { get; }

    public int[] AgentOfSlot { get; }

    /// <summary>What to copy into the halo once a step's states are known.</summary>
    public List<(int From, int To)> StateCopies { get; } = [];

    /// <summary>And once its inputs are.</summary>
    public List<(int From, int To)> InputCopies { get; } = [];

    /// <summary>
    /// An agent's columns in the order in which they are to be used, with the slot of each. Neighbours are ordered by how far
    /// ahead they are around the ring of agents, so that the ends of a ring line up with its middle. States stay first, since
    /// they are known first.
    /// </summary>
    public (int[] Columns, int[] Slots) Order(int agent, int[] operands)
    {
        var keys = new long[operands.Length];
        var columns = new int[operands.Length];
        for (int column = 0; column < keys.Length; column++)
        {
            int count = network.AgentCount;
            long ahead = (owners[operands[column]] - agent + count + (count / 2)) % count;
            keys[column] = ((ahead + (operands[column] < network.StateCount ? 0 : count)) << 32) + column;
            columns[column] = column;
        }

        Array.Sort(keys, columns);
        return (columns, Array.ConvertAll(columns, column => slots[operands[column]]));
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
                (source < StateWidth ? StateCopies : InputCopies).Add((source, first + lane));
            }
        }

        return first;
    }

    private static void Place(Span<int> target, int first, int stride)
    {
        for (int k = 0; k < target.Length; k++)
        {
            target[k] = first + (k * stride);
        }
    }

    private static int[] Inverse(int[] slotOf, int width)
    {
        var inverse = new int[width];
        Array.Fill(inverse, -1);
        for (int index = 0; index < slotOf.Length; index++)
        {
            inverse[slotOf[index]] = index;
        }

        return inverse;
    }
}
