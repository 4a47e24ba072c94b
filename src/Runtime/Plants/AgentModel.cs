using MalspiGen.Numerics;

namespace MalspiGen;

/// <summary>
/// One agent's numbers, to fill in while a <see cref="Plant"/> is built. Matrices are arrays of rows and start at zero.
/// </summary>
/// <remarks>Assign whole matrices, or place one neighbour's block at a time with the methods.</remarks>
public sealed class AgentModel
{
    private readonly Network network;
    private readonly IReadOnlyList<int> hidden;

    internal AgentModel(Network network, IReadOnlyList<int> hidden, int index)
    {
        this.network = network;
        this.hidden = hidden;
        Index = index;
        var drivers = network.StateSet(index);
        var costSet = network.CostSet(index);
        A = Zeros(Whole(index), drivers.Sum(Whole));
        B = Zeros(Whole(index), network.InputsOf(drivers));
        S = Zeros(network.StatesOf(costSet), network.StatesOf(costSet));
        R = Zeros(network.InputsOf(costSet), network.InputsOf(costSet));
        K = Zeros(network.Inputs(index), network.StatesOf(network.ObservationSet(index)));
    }

    /// <summary>The agent's number.</summary>
    public int Index { get; }

    /// <summary>A_i in x_i' = A_i x_S + B_i u_S + w_i, with a column for each state of the state set.</summary>
    /// <remarks>
    /// A, B, the noise and the load cover an agent's hidden states too, after its measured ones. S, N and K do not.
    /// </remarks>
    public double[][] A { get; set; }

    /// <summary>B_i, with a column for each input of the state set.</summary>
    public double[][] B { get; set; }

    /// <summary>S_i in c_i = x_Cᵀ S_i x_C + u_Cᵀ R_i u_C, over the states of the cost set.</summary>
    public double[][] S { get; set; }

    /// <summary>R_i, over the inputs of the cost set.</summary>
    public double[][] R { get; set; }

    /// <summary>N_i: the cost gains 2 x_Cᵀ N_i u_C. Null for none.</summary>
    public double[][]? N { get; set; }

    /// <summary>
    /// The initial gain K_i, with a column for each state of the observation set, and optionally for its memory.
    /// </summary>
    public double[][] K { get; set; }

    /// <summary>The standard deviation of each entry of w_i.</summary>
    public double Noise { get; set; } = 1;

    /// <summary>A standard deviation for each entry of w_i, in place of <see cref="Noise"/>.</summary>
    public double[]? StateNoise { get; set; }

    /// <summary>The covariance of w_i, in place of <see cref="Noise"/> and <see cref="StateNoise"/>.</summary>
    public double[][]? NoiseCovariance { get; set; }

    /// <summary>The standard deviation of the noise on each measured state's sensor.</summary>
    /// <remarks>A gain is scored on the true states. A learner sees the costs of the readings, as it would on a rig.</remarks>
    public double[]? SensorNoise { get; set; }

    /// <summary>
    /// A constant that is added to the next state. Exact costs are about the operating point, and so leave it out.
    /// </summary>
    public double[]? Load { get; set; }

    /// <summary>Sets the blocks of A and B through which one agent, which may be this one, drives this agent.</summary>
    /// <param name="from">A member of the state set.</param>
    /// <param name="a">The effect of its states.</param>
    /// <param name="b">The effect of its inputs; null for none.</param>
    /// <param name="scale">A factor on both blocks.</param>
    public void SetDynamics(int from, double[][] a, double[][]? b = null, double scale = 1)
    {
        var before = Before(network.Drivers(Index), from, "state");
        Require(a, Whole(Index), Whole(from), $"A from agent {from}");
        Place(A, 0, before.States + before.Hidden, a, scale);
        if (b is not null)
        {
            Require(b, Whole(Index), network.Inputs(from), $"B from agent {from}");
            Place(B, 0, before.Inputs, b, scale);
        }
    }

    /// <summary>Sets the blocks of S and R that join two members of the cost set, and their mirror images.</summary>
    /// <param name="first">The agent of the blocks' rows.</param>
    /// <param name="second">The agent of their columns; the same as <paramref name="first"/> for a diagonal block.</param>
    /// <param name="s">The weight on their states.</param>
    /// <param name="r">The weight on their inputs; null for none.</param>
    public void SetCost(int first, int second, double[][] s, double[][]? r = null)
    {
        var above = Before(network.CostMembers(Index), first, "cost");
        var left = Before(network.CostMembers(Index), second, "cost");
        Require(s, network.States(first), network.States(second), $"S block ({first}, {second})");
        PlaceMirrored(S, above.States, left.States, s);
        if (r is not null)
        {
            Require(r, network.Inputs(first), network.Inputs(second), $"R block ({first}, {second})");
            PlaceMirrored(R, above.Inputs, left.Inputs, r);
        }
    }

    /// <summary>Throws unless one of this agent's matrices has the size given and finite entries.</summary>
    internal void Require(double[][] matrix, int rows, int columns, string name)
    {
        if (MatrixInput.Fault(matrix, rows, columns) is { } fault)
        {
            throw Refusal($"{name} {fault}");
        }
    }

    private static double[][] Zeros(int rows, int columns)
    {
        var zeros = new double[rows][];
        for (int row = 0; row < rows; row++)
        {
            zeros[row] = new double[columns];
        }

        return zeros;
    }

    private static void Place(double[][] target, int top, int left, double[][] block, double scale)
    {
        for (int i = 0; i < block.Length; i++)
        {
            for (int j = 0; j < block[i]?.Length; j++)
            {
                target[top + i][left + j] = scale * block[i][j];
            }
        }
    }

    /// <summary>A diagonal block stays as it was given, so that the plant can refuse one that is not symmetric.</summary>
    private static void PlaceMirrored(double[][] target, int top, int left, double[][] block)
    {
        for (int i = 0; i < block.Length && top != left; i++)
        {
            for (int j = 0; j < block[i]?.Length; j++)
            {
                target[left + j][top + i] = block[i][j];
            }
        }

        Place(target, top, left, block, 1);
    }

    private int Whole(int agent) => network.States(agent) + hidden[agent];

    private InvalidInputException Refusal(string fault) => new($"Agent {Index}: {fault}");

    /// <summary>The sizes of the members of a set that come before one of them.</summary>
    private (int States, int Hidden, int Inputs) Before(ReadOnlySpan<int> set, int member, string kind)
    {
        int position = set.IndexOf(member);
        if (position < 0)
        {
            throw Refusal($"agent {member} is not in its {kind} set. Declare a {kind} edge from {member} to {Index}.");
        }

        (int States, int Hidden, int Inputs) sizes = default;
        foreach (int agent in set[..position])
        {
            sizes.States += network.States(agent);
            sizes.Hidden += hidden[agent];
            sizes.Inputs += network.Inputs(agent);
        }

        return sizes;
    }
}
