using MalspiGen.Numerics;

namespace MalspiGen.Networks;

/// <summary>
/// Each agent's stage cost as the form [S N; Nᵀ R], over the measured states of its cost set and then their inputs.
/// </summary>
internal sealed class CostWeights
{
    /// <summary>Creates costs of zero.</summary>
    public CostWeights(Network network)
    {
        Network = network.Declared;
        Forms = new Matrix[network.AgentCount];
        for (int agent = 0; agent < Forms.Length; agent++)
        {
            int size = States(agent) + Inputs(agent);
            Forms[agent] = new(size, size);
        }
    }

    public Network Network { get; }

    public Matrix[] Forms { get; }

    public Matrix S(int agent) => Forms[agent].Block(0, 0, States(agent), States(agent));

    public Matrix R(int agent) => Forms[agent].Block(States(agent), States(agent), Inputs(agent), Inputs(agent));

    public Matrix N(int agent) => Forms[agent].Block(0, States(agent), States(agent), Inputs(agent));

    /// <summary>Checks and stores an agent's matrices. A null N is zero.</summary>
    public void Set(int agent, double[][]? s, double[][]? r, double[][]? n)
    {
        MatrixInput.ReadSemiDefinite(s, States(agent), $"Agent {agent}: S").CopyTo(S(agent));
        MatrixInput.ReadSemiDefinite(r, Inputs(agent), $"Agent {agent}: R").CopyTo(R(agent));
        if (n is not null)
        {
            MatrixInput.Read(n, States(agent), Inputs(agent), $"Agent {agent}: N").CopyTo(N(agent));
            Forms[agent].MirrorUpper();
            MatrixInput.ReadSemiDefinite(Forms[agent].ToArrays(), Forms[agent].Rows, $"Agent {agent}: the cost [S N; Nᵀ R]");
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

    /// <summary>The weight that an agent puts on the square of one of its own inputs.</summary>
    public double OwnInputWeight(int agent, int input)
    {
        int row = input;
        foreach (int member in Network.CostMembers(agent))
        {
            row += member < agent ? Network.Inputs(member) : 0;
        }

        return R(agent)[row, row];
    }

    private int States(int agent) => Network.StatesOf(Network.CostSet(agent));

    private int Inputs(int agent) => Network.InputsOf(Network.CostSet(agent));
}
