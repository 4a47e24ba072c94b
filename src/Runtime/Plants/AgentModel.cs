using MalspiGen.Numerics;

namespace MalspiGen;

/// <summary>One agent's numbers, to fill in while a <see cref="Plant"/> is built. Matrices are arrays of rows and start at zero.</summary>
/// <remarks>Assign whole matrices, or place one neighbour's block at a time with the methods.</remarks>
public sealed class AgentModel
{
    private readonly Network network;

    internal AgentModel(Network network, int index)
    {
        this.network = network;
        Index = index;
        var (drivers, paid) = (network.StateSet(index), network.CostSet(index));
        A = Zeros(network.States(index), network.StatesOf(drivers));
        B = Zeros(network.States(index), network.InputsOf(drivers));
        S = Zeros(network.StatesOf(paid), network.StatesOf(paid));
        R = Zeros(network.InputsOf(paid), network.InputsOf(paid));
        K = Zeros(network.Inputs(index), network.ObservedCount(index));
    }

    /// <summary>The agent's number.</summary>
    public int Index { get; }

    /// <summary>A_i in x_i' = A_i x_S + B_i u_S + w_i, with a column for each state of the state set.</summary>
    public double[][] A { get; set; }

    /// <summary>B_i, with a column for each input of the state set.</summary>
    public double[][] B { get; set; }

    /// <summary>S_i in c_i = x_Cᵀ S_i x_C + u_Cᵀ R_i u_C, over the states of the cost set.</summary>
    public double[][] S { get; set; }

    /// <summary>R_i, over the inputs of the cost set.</summary>
    public double[][] R { get; set; }

    /// <summary>The initial gain K_i, with a column for each state of the observation set. It must stabilize the plant.</summary>
    public double[][] K { get; set; }

    /// <summary>The standard deviation of each entry of w_i.</summary>
    public double Noise { get; set; } = 1;

    /// <summary>Sets the blocks of A and B through which one agent, which may be this one, drives this agent.</summary>
    /// <param name="from">A member of the state set.</param>
    /// <param name="a">The effect of its states.</param>
    /// <param name="b">The effect of its inputs; null for none.</param>
    /// <param name="scale">A factor on both blocks.</param>
    public void SetDynamics(int from, double[][] a, double[][]? b = null, double scale = 1)
    {
        var before = Before(network.StateSet(Index), from, "state");
        Place(
            A,
            0,
            network.StatesOf(before),
            Read(a, network.States(Index), network.States(from), $"A from agent {from}"),
            scale
        );
        if (b is not null)
        {
            Place(
                B,
                0,
                network.InputsOf(before),
                Read(b, network.States(Index), network.Inputs(from), $"B from agent {from}"),
                scale
            );
        }
    }

    /// <summary>Sets the blocks of S and R that join two members of the cost set, and their mirror images.</summary>
    /// <param name="first">The agent of the blocks' rows.</param>
    /// <param name="second">The agent of their columns; the same as <paramref name="first"/> for a diagonal block.</param>
    /// <param name="s">The weight on their states.</param>
    /// <param name="r">The weight on their inputs; null for none.</param>
    public void SetCost(int first, int second, double[][] s, double[][]? r = null)
    {
        var (above, left) = (Before(network.CostSet(Index), first, "cost"), Before(network.CostSet(Index), second, "cost"));
        string block = $"block ({first}, {second})";
        PlaceMirrored(
            S,
            network.StatesOf(above),
            network.StatesOf(left),
            Read(s, network.States(first), network.States(second), $"S {block}")
        );
        if (r is not null)
        {
            PlaceMirrored(
                R,
                network.InputsOf(above),
                network.InputsOf(left),
                Read(r, network.Inputs(first), network.Inputs(second), $"R {block}")
            );
        }
    }

    private static double[][] Zeros(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    private static void Place(double[][] target, int top, int left, Matrix block, double scale)
    {
        for (int i = 0; i < block.Rows; i++)
        {
            for (int j = 0; j < block.Columns; j++)
            {
                target[top + i][left + j] = scale * block[i, j];
            }
        }
    }

    private static void PlaceMirrored(double[][] target, int top, int left, Matrix block)
    {
        Place(target, left, top, block.Transposed(), 1);
        Place(target, top, left, block, 1);
    }

    private Matrix Read(double[][] block, int rows, int columns, string name) =>
        MatrixInput.Read(block, rows, columns, $"Agent {Index}: {name}");

    private int[] Before(IReadOnlyList<int> set, int member, string kind) =>
        set.Contains(member)
            ? [.. set.TakeWhile(agent => agent != member)]
            : throw new InvalidInputException(
                $"Agent {Index}: agent {member} is not in its {kind} set. Declare a {kind} edge from {member} to {Index}."
            );
}
