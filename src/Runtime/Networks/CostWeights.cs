using MalspiGen.Numerics;

namespace MalspiGen.Networks;

/// <summary>Each agent's stage cost as the form [S N; Nᵀ R], over the measured states of its cost set and then their inputs.</summary>
internal sealed class CostWeights
{
    /// <summary>Creates costs of zero.</summary>
    public CostWeights(Network network)
    {
        Network = network.Declared;
        Forms = new Matrix[network.AgentCount];
        for (int agent = 0; agent < Forms.Length; agent++)
        {
            int size = Network.StatesOf(network.CostSet(agent)) + Network.InputsOf(network.CostSet(agent));
            Forms[agent] = new(size, size);
        }
    }

    public Network Network { get; }

    public Matrix[] Forms { get; }

    /// <summary>Checks and stores an agent's matrices. A null N is zero.</summary>
    public void Set(int agent, double[][]? s, double[][]? r, double[][]? n)
    {
        var form = Forms[agent];
        int states = Network.StatesOf(Network.CostSet(agent));
        int inputs = form.Rows - states;
        MatrixInput.ReadSemiDefinite(s, states, $"Agent {agent}: S").CopyTo(form.Block(0, 0, states, states));
        MatrixInput.ReadSemiDefinite(r, inputs, $"Agent {agent}: R").CopyTo(form.Block(states, states, inputs, inputs));
        if (n is not null)
        {
            MatrixInput.Read(n, states, inputs, $"Agent {agent}: N").CopyTo(form.Block(0, states, states, inputs));
            form.MirrorUpper();
            MatrixInput.ReadSemiDefinite(form.ToArrays(), form.Rows, $"Agent {agent}: the cost [S N; Nᵀ R]");
        }
    }

    /// <summary>The weight on the square of each measured state, summed over the agents that pay for it.</summary>
    public double[] StateWeights()
    {
        var weights = new double[Network.StateCount];
        for (int agent = 0; agent < Forms.Length; agent++)
        {
            foreach (var (row, state) in Network.StateIndices(Network.CostSet(agent)).Index())
            {
                weights[state] += Forms[agent][row, row];
            }
        }

        return weights;
    }
}
