using System.Runtime.CompilerServices;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Models;

/// <summary>Linear dynamics and quadratic costs on a network's graphs: those of a plant, or a learner's own fit to its data.</summary>
internal sealed class LinearModel
{
    public LinearModel(Network network)
    {
        Network = network;
        var agents = Enumerable.Range(0, network.AgentCount);
        Dynamics =
        [
            .. agents.Select(i => new Matrix(
                network.States(i),
                network.StatesOf(network.StateSet(i)) + network.InputsOf(network.StateSet(i))
            )),
        ];
        StateCosts = [.. agents.Select(i => Square(network.StatesOf(network.CostSet(i))))];
        InputCosts = [.. agents.Select(i => Square(network.InputsOf(network.CostSet(i))))];
        Variances = new double[network.StateCount];

        static Matrix Square(int size) => new(size, size);
    }

    public Network Network { get; }

    /// <summary>Each agent's [A_i B_i].</summary>
    public Matrix[] Dynamics { get; }

    /// <summary>Each agent's S_i.</summary>
    public Matrix[] StateCosts { get; }

    /// <summary>Each agent's R_i.</summary>
    public Matrix[] InputCosts { get; }

    /// <summary>The variance of the noise on each state.</summary>
    public double[] Variances { get; }

    /// <summary>[A B] of a subsystem. The effects of other agents are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Restrict(Subsystem over, Workspace workspace)
    {
        var local = workspace.TakeZeros(over.States, over.Size);
        foreach (int agent in over.Agents)
        {
            Matrix source = Dynamics[agent],
                target = local.RowRange(over.StateOffset(agent), source.Rows);
            int column = 0;
            for (int part = 0; part < 2; part++)
            {
                foreach (int driver in Network.Drivers(agent))
                {
                    var (left, width) = Place(over, driver, inputs: part == 1);
                    if (left >= 0)
                    {
                        source.Block(0, column, source.Rows, width).CopyTo(target.Block(0, left, source.Rows, width));
                    }

                    column += width;
                }
            }
        }

        return local;
    }

    /// <summary>The matrix over z of the summed stage cost of some agents, whose cost sets must lie in the subsystem.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Stage(Subsystem over, ReadOnlySpan<int> payers, Workspace workspace)
    {
        var stage = workspace.TakeZeros(over.Size, over.Size);
        foreach (int payer in payers)
        {
            AddCost(over, payer, inputs: false, stage);
            AddCost(over, payer, inputs: true, stage);
        }

        return stage;
    }

    /// <summary>The noise covariance W of a subsystem.</summary>
    public Matrix Noise(Subsystem over, Workspace workspace)
    {
        var noise = workspace.TakeZeros(over.States, over.States);
        int row = 0;
        foreach (int agent in over.Agents)
        {
            foreach (double variance in Variances.AsSpan(Network.StateOffset(agent), Network.States(agent)))
            {
                noise[row, row++] = variance;
            }
        }

        return noise;
    }

    /// <summary>Writes [A B] of the whole network, over all states and then all inputs.</summary>
    public void WriteDynamics(SparseRows matrix)
    {
        matrix.Clear();
        for (int agent = 0; agent < Network.AgentCount; agent++)
        {
            for (int row = 0; row < Dynamics[agent].Rows; row++)
            {
                var entries = Dynamics[agent].Row(row);
                Scatter(
                    Scatter(entries, Network.Drivers(agent), inputs: false, matrix),
                    Network.Drivers(agent),
                    inputs: true,
                    matrix
                );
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
            matrix.Add(entries[..width], inputs ? Network.StateCount + Network.InputOffset(agent) : Network.StateOffset(agent));
            entries = entries[width..];
        }

        return entries;
    }

    /// <summary>Where an agent's states or inputs lie in z; at -1 if it is no member.</summary>
    private (int Start, int Length) Place(Subsystem over, int agent, bool inputs) =>
        inputs
            ? (over.InputOffset(agent) is >= 0 and int offset ? over.States + offset : -1, Network.Inputs(agent))
            : (over.StateOffset(agent), Network.States(agent));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCost(Subsystem over, int payer, bool inputs, Matrix stage)
    {
        var weights = inputs ? InputCosts[payer] : StateCosts[payer];
        int row = 0;
        foreach (int first in Network.Charged(payer))
        {
            var (top, height) = Place(over, first, inputs);
            int column = 0;
            foreach (int second in Network.Charged(payer))
            {
                var (left, width) = Place(over, second, inputs);
                stage.Block(top, left, height, width).Add(weights.Block(row, column, height, width));
                column += width;
            }

            row += height;
        }
    }
}
