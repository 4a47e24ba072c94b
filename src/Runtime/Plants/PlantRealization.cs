using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Plants;

/// <summary>Lays a plant's numbers out as a <see cref="LinearModel"/>, in which readings are states.</summary>
/// <remarks>
/// After an agent's readings and memory come its hidden states. With noisy sensors the true values of its measured states are
/// hidden too, and come first; a reading is then the true state's row over again, with the sensor's noise added.
/// </remarks>
internal sealed class PlantRealization
{
    private readonly Network declared;
    private readonly IReadOnlyList<int> hidden;
    private readonly AgentNoise[] noises;

    public PlantRealization(Network network, IReadOnlyList<int> hidden, AgentNoise[] noises)
    {
        declared = network;
        this.hidden = hidden;
        this.noises = noises;
        int[] extra = [.. noises.Select((noise, agent) => hidden[agent] + noise.Sensors.Length)];
        Model = new(network.WithHiddenStates(extra), new CostWeights(network));
        Load = new double[Model.Network.StateCount];
    }

    public LinearModel Model { get; }

    /// <summary>The constant added to each of the model's states.</summary>
    public double[] Load { get; }

    public void Store(AgentModel numbers)
    {
        int agent = numbers.Index;
        var drivers = declared.StateSet(agent);
        int whole = Whole(agent);
        var a = MatrixInput.Read(numbers.A, whole, drivers.Sum(Whole), $"Agent {agent}: A");
        var b = MatrixInput.Read(numbers.B, whole, declared.InputsOf(drivers), $"Agent {agent}: B");
        var load = MatrixInput.Read([numbers.Load ?? new double[whole]], 1, whole, $"Agent {agent}: the load");
        Model.Costs.Set(agent, numbers.S, numbers.R, numbers.N);

        var (process, sensors) = noises[agent];
        var dynamics = Model.Dynamics[agent];
        var root = Model.NoiseRoots[agent] = new(dynamics.Rows, whole + sensors.Length);
        int[] columns =
        [
            .. drivers.SelectMany(driver => Positions(driver).Select(row => Model.StateColumn(agent, driver) + row)),
        ];
        int[] rows = Positions(agent);
        Model.TrueStateOffsets[agent] = rows[0];
        for (int state = 0; state < whole; state++)
        {
            WriteRow(state, rows[state]);
        }

        for (int state = 0; state < sensors.Length; state++)
        {
            WriteRow(state, state);
            root[state, whole + state] = sensors[state];
        }

        void WriteRow(int state, int row)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                dynamics[row, columns[column]] = a[state, column];
            }

            b.Row(state).CopyTo(dynamics.Row(row)[^b.Columns..]);
            process.Row(state).CopyTo(root.Row(row));
            Load[Model.Network.StateOffset(agent) + row] = load[0, state];
        }
    }

    private int Whole(int agent) => declared.States(agent) + hidden[agent];

    /// <summary>Where an agent's true states lie in its state in the model.</summary>
    private int[] Positions(int agent)
    {
        int shown = declared.States(agent) - noises[agent].Sensors.Length;
        return [.. Enumerable.Range(0, shown), .. Enumerable.Range(declared.Memory(agent).Size, Whole(agent) - shown)];
    }
}
