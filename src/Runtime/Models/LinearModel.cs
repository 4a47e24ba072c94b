using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>
/// Linear dynamics and quadratic costs on a network's graphs: those of a plant, or a learner's own fit to its data.
/// </summary>
/// <remarks>
/// An agent's state is what its sensors show, then what controllers remember, then any hidden states. So every controller is a
/// plain gain on it. A copy made by <c>with</c> shares the matrices.
/// </remarks>
internal sealed record LinearModel
{
    /// <summary>Creates a model in which only the memory has dynamics yet.</summary>
    /// <param name="network">The augmented network, or one with hidden states.</param>
    /// <param name="costs">The stage costs.</param>
    public LinearModel(Network network, CostWeights costs)
    {
        Network = network;
        Costs = costs;
        Dynamics = new Matrix[network.AgentCount];
        NoiseRoots = new Matrix[network.AgentCount];
        TrueStateOffsets = new int[network.AgentCount];
        var agents = Enumerable.Range(0, network.AgentCount);
        var slab = new Slab(agents.Sum(agent => (long)network.States(agent) * Columns(agent)), Dynamics.Length);
        foreach (int agent in agents)
        {
            Dynamics[agent] = slab.Take(network.States(agent), Columns(agent));
            WriteMemory(agent);
        }
    }

    public Network Network { get; }

    /// <summary>Each agent's [A_i B_i].</summary>
    public Matrix[] Dynamics { get; private init; }

    /// <summary>Each agent's L_i, with a row for each of its states: the noise is L_i times standard normal numbers.</summary>
    public Matrix[] NoiseRoots { get; init; }

    /// <summary>Null for independent agents. A probe of a large network leaves it out.</summary>
    public NoiseCorrelation? Correlation { get; init; }

    public CostWeights Costs { get; init; }

    /// <summary>
    /// Where the states that costs are paid on start in each agent's state: at 0, unless its sensors are noisy.
    /// </summary>
    public int[] TrueStateOffsets { get; init; }

    /// <summary>For each measured state, the weight on its summed error; null for none.</summary>
    public double[]? SumWeights { get; init; }

    /// <summary>A further weight on the square of each input; null for none. It raises a move's weight in proportion.</summary>
    public double[]? InputPenalties { get; init; }

    /// <summary>
    /// The weight on the square of each input's change in one step; null for none. With it, an agent's last states must be its
    /// last inputs.
    /// </summary>
    public double[]? MoveWeights { get; init; }

    /// <summary>
    /// A factor on A and B. Below 1, it discounts the future, and so gives a finite cost to some unstable loops.
    /// </summary>
    public double Damping { get; private init; } = 1;

    /// <summary>A penalty is one square, and a move (u − u⁻)² adds two more terms.</summary>
    private int TermsForInput => MoveWeights is not null ? 3 : InputPenalties is not null ? 1 : 0;

    public LinearModel Damped(double factor) => this with { Damping = factor * Damping };

    /// <summary>The first column, in an agent's [A_i B_i], of a driver's states.</summary>
    public int StateColumn(int agent, int driver)
    {
        int column = 0;
        foreach (int before in Network.Drivers(agent))
        {
            column += before < driver ? Network.States(before) : 0;
        }

        return column;
    }

    /// <summary>The first column, in an agent's [A_i B_i], of a driver's inputs.</summary>
    public int InputColumn(int agent, int driver)
    {
        int column = 0;
        foreach (int other in Network.Drivers(agent))
        {
            column += Network.States(other) + (other < driver ? Network.Inputs(other) : 0);
        }

        return column;
    }

    /// <summary>
    /// The model without the sums that a gain ignores. Such a sum drifts, but that does not make the loop unstable.
    /// </summary>
    public LinearModel WithoutUnusedIntegrators(Gain gain) =>
        WithoutIntegrators((agent, sum) => gain[agent].All(row => row[^(Network.Integrators(agent) - sum)] == 0));

    /// <summary>The model in which some sums, named by agent and position, stay at zero.</summary>
    public LinearModel WithoutIntegrators(Func<int, int, bool> isLeftOut)
    {
        if (!Network.HasIntegrators)
        {
            return this;
        }

        Matrix[] dynamics = [.. Dynamics.Select(rows => rows.Clone())];
        for (int agent = 0; agent < dynamics.Length; agent++)
        {
            var memory = Network.Memory(agent);
            for (int sum = 0; sum < memory.Sums; sum++)
            {
                if (isLeftOut(agent, sum))
                {
                    dynamics[agent].Row(memory.FirstSum + sum).Clear();
                }
            }
        }

        return this with { Dynamics = dynamics };
    }

    /// <summary>The model to judge a gain on: without its unused integrators, unless they have weights of their own.</summary>
    public LinearModel ForScoring(Gain gain) => SumWeights is null ? WithoutUnusedIntegrators(gain) : this;

    /// <summary>Writes the position in z of each row of an agent's cost form.</summary>
    public void WriteCostPositions(Subsystem over, int costAgent, Span<int> positions)
    {
        int at = 0;
        foreach (int member in Network.CostMembers(costAgent))
        {
            for (int k = 0; k < Network.Declared.States(member); k++)
            {
                positions[at++] = over.StateOffset(member) + TrueStateOffsets[member] + k;
            }
        }

        foreach (int member in Network.CostMembers(costAgent))
        {
            for (int k = 0; k < Network.Inputs(member); k++)
            {
                positions[at++] = over.States + over.InputOffset(member) + k;
            }
        }
    }

    /// <summary>The number of terms that an agent pays beside its cost form: for its sums, and then for its inputs.</summary>
    public int ExtraCount(int costAgent) => Network.Integrators(costAgent) + (TermsForInput * Network.Inputs(costAgent));

    /// <summary>One of those terms, over z.</summary>
    public CostTerm Extra(Subsystem over, int costAgent, int k)
    {
        var memory = Network.Memory(costAgent);
        if (k < memory.Sums)
        {
            int sum = over.StateOffset(costAgent) + memory.FirstSum + k;
            return new(SumWeights?[Network.Declared.StateOffset(costAgent) + k] ?? 0, sum, sum);
        }

        var (own, term) = Math.DivRem(k - memory.Sums, TermsForInput);
        int input = over.States + over.InputOffset(costAgent) + own;
        int last = over.StateOffset(costAgent) + Network.States(costAgent) - memory.Inputs + own;
        double penalty = InputPenalties?[Network.InputOffset(costAgent) + own] ?? 0;
        double move = MoveWeights?[Network.InputOffset(costAgent) + own] ?? 0;
        if (move * penalty > 0 && Costs.OwnInputWeight(costAgent, own) is > 0 and double weight)
        {
            move *= 1 + (penalty / weight);
        }

        return term switch
        {
            0 => new(penalty + move, input, input),
            1 => new(move, last, last),
            _ => new(-2 * move, last, input),
        };
    }

    /// <summary>Writes [A B] of the whole network, over all states and then all inputs.</summary>
    public void WriteDynamics(SparseRows matrix)
    {
        matrix.Clear();
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            for (int row = 0; row < Dynamics[agent].Rows; row++)
            {
                var onInputs = Scatter(Dynamics[agent].Row(row), Network.Drivers(agent), inputs: false, matrix);
                Scatter(onInputs, Network.Drivers(agent), inputs: true, matrix);
                matrix.EndRow();
            }
        }
    }

    /// <summary>Appends the entries that belong to some agents' states or inputs to a sparse row, and returns the rest.</summary>
    private ReadOnlySpan<double> Scatter(ReadOnlySpan<double> entries, ReadOnlySpan<int> agents, bool inputs, SparseRows matrix)
    {
        foreach (int agent in agents)
        {
            int width = inputs ? Network.Inputs(agent) : Network.States(agent);
            int first = inputs ? Network.StateCount + Network.InputOffset(agent) : Network.StateOffset(agent);
            matrix.Add(entries[..width], first, Damping);
            entries = entries[width..];
        }

        return entries;
    }

    /// <summary>The width of [A_i B_i], which is where the inputs of a driver after the last would start.</summary>
    private int Columns(int agent) => InputColumn(agent, Network.AgentCount);

    /// <summary>Past values shift along, and sums grow by their states.</summary>
    private void WriteMemory(int agent)
    {
        var memory = Network.Memory(agent);
        var rows = Dynamics[agent];
        int own = StateColumn(agent, agent);
        for (int row = memory.States; row < memory.Size; row++)
        {
            int source = memory.SourceOf(row);
            rows[row, source < memory.Size ? own + source : InputColumn(agent, agent) + source - memory.Size] = 1;
            rows[row, own + row] = row < memory.FirstSum ? 0 : 1;
        }
    }
}
