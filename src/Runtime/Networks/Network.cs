using MalspiGen.CompilerServices;
using MalspiGen.Networks;

namespace MalspiGen;

/// <summary>
/// A scenario's agents and index sets. Agents are numbered from 0, and every set is ascending and holds its owner.
/// </summary>
/// <remarks>The network's state vector is agent 0's states, then agent 1's, and so on; its input vector likewise.</remarks>
public sealed class Network
{
    private readonly int[] stateOffsets;
    private readonly int[] inputOffsets;
    private readonly int[] gainOffsets;
    private readonly ScenarioTables tables;
    private readonly GainLayout layout;
    private readonly SetTable state;
    private readonly SetTable observation;
    private readonly SetTable cost;
    private readonly SetTable value;
    private readonly SetTable gradient;
    private readonly SetTable direct;

    internal Network(ScenarioTables tables, (int States, int Inputs) leastMemory = default)
    {
        this.tables = tables;
        AgentCount = tables.States.Length;
        Hops = tables.Hops;
        IsApproximate = tables.IsApproximate;
        state = new(tables.StateSets, AgentCount);
        observation = new(tables.ObservationSets, AgentCount);
        cost = new(tables.CostSets, AgentCount);
        value = new(tables.ValueSets, AgentCount);
        gradient = new(tables.GradientSets, AgentCount);
        direct = new(tables.DirectSets, AgentCount);
        stateOffsets = Offsets(agent => tables.States[agent]);
        inputOffsets = Offsets(agent => tables.Inputs[agent]);
        layout = new(tables, observation, leastMemory);
        gainOffsets = Offsets(agent => tables.Inputs[agent] * ObservedCount(agent));
        Declared = this;
        HasMemory = Array.Exists(layout.Memories, memory => memory.Size > memory.States);
        HasIntegrators = Array.Exists(layout.Memories, memory => memory.Sums > 0);
        Augmented = HasMemory ? new(this, _ => 0) : this;
    }

    private Network(Network declared, Func<int, int> hiddenStates)
    {
        tables = declared.tables;
        AgentCount = declared.AgentCount;
        Hops = declared.Hops;
        IsApproximate = declared.IsApproximate;
        HasMemory = declared.HasMemory;
        HasIntegrators = declared.HasIntegrators;
        state = declared.state;
        observation = declared.observation;
        cost = declared.cost;
        value = declared.value;
        gradient = declared.gradient;
        direct = declared.direct;
        layout = declared.layout;
        inputOffsets = declared.inputOffsets;
        gainOffsets = declared.gainOffsets;
        stateOffsets = Offsets(agent => Memory(agent).Size + hiddenStates(agent));
        Declared = declared;
        Augmented = declared.Augmented ?? this;
    }

    /// <summary>The number of agents, N.</summary>
    public int AgentCount { get; }

    /// <summary>The length of the network's state vector.</summary>
    public int StateCount => stateOffsets[^1];

    /// <summary>The length of the network's input vector.</summary>
    public int InputCount => inputOffsets[^1];

    /// <summary>The limit κ on the paths that make up a value set, or null for none.</summary>
    public int? Hops { get; }

    /// <summary>Whether <see cref="Hops"/> left agents out of a value set, so that critics only approximate Q.</summary>
    public bool IsApproximate { get; }

    /// <summary>The number of free entries in a gain.</summary>
    internal int GainCount => gainOffsets[^1];

    /// <summary>The network as the user declared it, whose states are the measured ones.</summary>
    internal Network Declared { get; }

    /// <summary>
    /// The same graphs, with what controllers remember as further states. On it, every controller is a plain gain.
    /// </summary>
    internal Network Augmented { get; }

    internal bool HasMemory { get; }

    internal bool HasIntegrators { get; }

    /// <summary>An agent's number of states.</summary>
    public int States(int agent) => stateOffsets[agent + 1] - stateOffsets[agent];

    /// <summary>An agent's number of inputs, which may be 0.</summary>
    public int Inputs(int agent) => inputOffsets[agent + 1] - inputOffsets[agent];

    /// <summary>The past values that an agent's controller uses of every state that it observes, p.</summary>
    public int PastStates(int agent) => layout.PastStates[agent];

    /// <summary>The past inputs of its own that an agent's controller uses, q.</summary>
    public int PastInputs(int agent) => Memory(agent).InputLags;

    /// <summary>How many of an agent's first states have their errors summed by its controller.</summary>
    public int Integrators(int agent) => Memory(agent).Sums;

    /// <summary>Where an agent's states start in the network's state vector.</summary>
    public int StateOffset(int agent) => stateOffsets[agent];

    /// <summary>Where an agent's inputs start in the network's input vector.</summary>
    public int InputOffset(int agent) => inputOffsets[agent];

    /// <summary>I_S: the agents whose states and inputs drive this agent's next state.</summary>
    public IReadOnlyList<int> StateSet(int agent) => state[agent];

    /// <summary>I_O: the agents whose states this agent's controller reads.</summary>
    public IReadOnlyList<int> ObservationSet(int agent) => observation[agent];

    /// <summary>I_C: the agents whose states and inputs enter this agent's cost.</summary>
    public IReadOnlyList<int> CostSet(int agent) => cost[agent];

    /// <summary>I_Q: the agents that this agent's Q-function depends on.</summary>
    public IReadOnlyList<int> ValueSet(int agent) => value[agent];

    /// <summary>I_GD: the agents whose Q-functions depend on this agent.</summary>
    public IReadOnlyList<int> GradientSet(int agent) => gradient[agent];

    /// <summary>I_Q̂: the union of the value sets over this agent's gradient set.</summary>
    public IReadOnlyList<int> DirectSet(int agent) => direct[agent];

    /// <summary>The state set, for loops that must not allocate.</summary>
    internal ReadOnlySpan<int> Drivers(int agent) => state[agent];

    /// <summary>The observation set, for loops that must not allocate.</summary>
    internal ReadOnlySpan<int> Observed(int agent) => observation[agent];

    /// <summary>The cost set, for loops that must not allocate.</summary>
    internal ReadOnlySpan<int> CostMembers(int agent) => cost[agent];

    /// <summary>The number of values that an agent observes or remembers: the columns of K_i.</summary>
    internal int ObservedCount(int agent) => layout.Columns[agent];

    /// <summary>What the columns of K_i multiply, in their order.</summary>
    internal ReadOnlySpan<Tap> Taps(int agent) => layout.TapsOf(agent);

    internal MemoryLayout Memory(int agent) => layout.Memories[agent];

    /// <summary>The declared network, with at least this much memory in every controller.</summary>
    internal Network WithMemory(int pastStates, int pastInputs) => new(tables, (pastStates, pastInputs));

    /// <summary>The declared network with plain gains for controllers. It counts as approximate.</summary>
    internal Network WithoutMemory() => new(tables.Rewired(tables.ObservationSets, keepsMemory: false));

    /// <summary>
    /// The declared network with other observation sets. Its value sets are stale, so it counts as approximate.
    /// </summary>
    internal Network WithObservation(IEnumerable<IReadOnlyList<int>> sets) =>
        new(tables.Rewired([.. sets.SelectMany(set => set.Prepend(set.Count))], keepsMemory: true));

    /// <summary>The augmented network, with further states after each agent's memory that no controller sees.</summary>
    internal Network WithHiddenStates(IReadOnlyList<int> counts) =>
        counts.Any(count => count > 0) ? new(Declared, agent => counts[agent]) : Augmented;

    /// <summary>Where K_i starts in <see cref="Gain.Values"/>. Takes N too, for the end.</summary>
    internal int GainOffset(int agent) => gainOffsets[agent];

    internal int StatesOf(IReadOnlyList<int> agents) => Total(stateOffsets, agents);

    internal int InputsOf(IReadOnlyList<int> agents) => Total(inputOffsets, agents);

    /// <summary>The positions of these agents' states in the network's state vector.</summary>
    internal int[] StateIndices(IEnumerable<int> agents) =>
        [.. agents.SelectMany(a => Enumerable.Range(StateOffset(a), States(a)))];

    /// <summary>Whether gains of the other network fit this one.</summary>
    internal bool HasSameGainLayout(Network other) =>
        ReferenceEquals(this, other)
        || (
            layout.Memories.SequenceEqual(other.layout.Memories)
            && layout.PastStates.SequenceEqual(other.layout.PastStates)
            && Enumerable.Range(0, AgentCount).All(agent => ObservationSet(agent).SequenceEqual(other.ObservationSet(agent)))
        );

    private static int Total(int[] offsets, IReadOnlyList<int> agents)
    {
        int total = 0;
        for (int k = 0; k < agents.Count; k++)
        {
            total = checked(total + offsets[agents[k] + 1] - offsets[agents[k]]);
        }

        return total;
    }

    private int[] Offsets(Func<int, int> size)
    {
        var offsets = new int[AgentCount + 1];
        for (int agent = 0; agent < AgentCount; agent++)
        {
            offsets[agent + 1] = checked(offsets[agent] + size(agent));
        }

        return offsets;
    }
}
