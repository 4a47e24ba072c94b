using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen;

/// <summary>A distributed linear controller: u_i = K_i x_O, where x_O stacks the states of agent i's observation set.</summary>
/// <remarks>
/// With memory, K_i has further columns: for x_O one step ago, two steps ago and so on; then for the agent's own past inputs, the
/// newest first; then for its summed errors. A <see cref="Controller"/> keeps those values.
/// </remarks>
public sealed class Gain
{
    /// <summary>
    /// Creates a gain from each agent's K_i, as an array of rows. The columns for memory may be left out, for zeros.
    /// </summary>
    /// <exception cref="InvalidInputException">A matrix has the wrong size, or an entry is not finite.</exception>
    public Gain(Network network, IReadOnlyList<double[][]> blocks)
        : this(network)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        if (blocks.Count != network.AgentCount)
        {
            throw new InvalidInputException($"The gain has {blocks.Count} agents, but the scenario has {network.AgentCount}.");
        }

        for (int agent = 0; agent < blocks.Count; agent++)
        {
            int columns = network.ObservedCount(agent);
            int plain = Network.StatesOf(network.ObservationSet(agent));
            int given = blocks[agent] is [{ } first, ..] && first.Length == plain ? plain : columns;
            var block = MatrixInput.Read(blocks[agent], network.Inputs(agent), given, $"Agent {agent}: K");
            for (int row = 0; row < block.Rows; row++)
            {
                block.Row(row).CopyTo(Block(agent)[(row * columns)..]);
            }
        }
    }

    /// <summary>Creates the zero gain.</summary>
    public Gain(Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        Network = network.Declared;
        Values = new double[network.GainCount];
    }

    /// <summary>The network that the gain controls.</summary>
    public Network Network { get; }

    /// <summary>Every K_i in turn, by rows. Only a learner writes to these, and only in a gain it has not handed out.</summary>
    internal double[] Values { get; }

    internal bool IsFinite => Array.TrueForAll(Values, double.IsFinite);

    /// <summary>A copy of one agent's K_i, as an array of rows.</summary>
    public double[][] this[int agent]
    {
        get
        {
            int columns = Network.ObservedCount(agent);
            return
            [
                .. Enumerable.Range(0, Network.Inputs(agent)).Select(row => Block(agent).Slice(row * columns, columns).ToArray()),
            ];
        }
    }

    /// <summary>Computes the network's inputs from its states: u = K x.</summary>
    /// <exception cref="InvalidOperationException">
    /// The network's controllers have memory, which takes a <see cref="Controller"/>.
    /// </exception>
    public void Apply(ReadOnlySpan<double> state, Span<double> inputs)
    {
        if (Network.HasMemory)
        {
            throw new InvalidOperationException("This gain also uses past values or summed errors. Run it with a Controller.");
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Length, Network.StateCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, Network.InputCount);
        int entry = 0;
        int input = 0;
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            for (int row = 0; row < Network.Inputs(agent); row++)
            {
                double sum = 0;
                foreach (int seen in Network.Observed(agent))
                {
                    foreach (double value in state.Slice(Network.StateOffset(seen), Network.States(seen)))
                    {
                        sum += Values[entry++] * value;
                    }
                }

                inputs[input++] = sum;
            }
        }
    }

    /// <summary>
    /// Writes K as one sparse matrix to the inputs, from the states of the augmented network or of one with hidden states.
    /// </summary>
    internal void WriteTo(SparseRows matrix, Network states)
    {
        matrix.Clear();
        int entry = 0;
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            for (int row = 0; row < Network.Inputs(agent); row++)
            {
                foreach (var tap in Network.Taps(agent))
                {
                    matrix.Add(Values.AsSpan(entry, tap.Length), states.StateOffset(tap.Agent) + tap.Start);
                    entry += tap.Length;
                }

                matrix.EndRow();
            }
        }
    }

    internal double[][][] ToArrays() => [.. Enumerable.Range(0, Network.AgentCount).Select(agent => this[agent])];

    internal bool HasSameValues(Gain other) => Values.AsSpan().SequenceEqual(other.Values);

    internal void CopyTo(Gain target) => Values.CopyTo(target.Values, 0);

    /// <summary>K_i by rows, in place.</summary>
    internal Span<double> Block(int agent) => Values.AsSpan(Network.GainOffset(agent)..Network.GainOffset(agent + 1));

    internal Gain Negated()
    {
        var negative = Clone();
        Vectors.Scale(negative.Values, -1);
        return negative;
    }

    /// <summary>The gain that lies a share of the way from this one to another.</summary>
    internal Gain Toward(Gain other, double share)
    {
        var between = Clone();
        Vectors.Scale(between.Values, 1 - share);
        Vectors.AddScaled(between.Values, share, other.Values);
        return between;
    }

    /// <summary>
    /// The gain on a network with other memory or observation sets. Columns that only one of the two has are zero.
    /// </summary>
    internal Gain On(Network other)
    {
        var moved = new Gain(other);
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            var own = ColumnsOf(Network, agent);
            foreach (var (meaning, target) in ColumnsOf(other, agent))
            {
                for (int row = 0; row < Network.Inputs(agent) && own.TryGetValue(meaning, out var source); row++)
                {
                    var entries = Block(agent)[(row * Network.ObservedCount(agent))..][source];
                    entries.CopyTo(moved.Block(agent)[(row * other.ObservedCount(agent))..][target]);
                }
            }
        }

        return moved;

        static Dictionary<(int, (Remembered, int)), Range> ColumnsOf(Network network, int agent)
        {
            Dictionary<(int, (Remembered, int)), Range> columns = [];
            int first = 0;
            foreach (var tap in network.Taps(agent))
            {
                columns[(tap.Agent, network.Memory(tap.Agent).Describe(tap.Start))] = first..(first + tap.Length);
                first += tap.Length;
            }

            return columns;
        }
    }

    /// <summary>The gain with zeros for its summed errors.</summary>
    internal Gain WithoutIntegrators()
    {
        var copy = Clone();
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            for (int row = 1; row <= Network.Inputs(agent); row++)
            {
                copy.Block(agent)[..(row * Network.ObservedCount(agent))][^Network.Integrators(agent)..].Clear();
            }
        }

        return copy;
    }

    internal Gain Clone()
    {
        var copy = new Gain(Network);
        CopyTo(copy);
        return copy;
    }
}
