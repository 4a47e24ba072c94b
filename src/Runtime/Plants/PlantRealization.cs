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
        numbers.Require(numbers.A, whole, drivers.Sum(Whole), "A");
        numbers.Require(numbers.B, whole, declared.InputsOf(drivers), "B");
        if (numbers.Load is not null)
        {
            numbers.Require([numbers.Load], 1, whole, "the load");
        }

        Model.Costs.Set(agent, numbers.S, numbers.R, numbers.N);

        var (process, sensors) = noises[agent];
        var dynamics = Model.Dynamics[agent];
        var root = new Matrix(dynamics.Rows, whole + sensors.Length);
        Model.NoiseRoots[agent] = root;
        Model.TrueStateOffsets[agent] = Position(agent, 0);
        for (int state = 0; state < whole; state++)
        {
            WriteRow(state, Position(agent, state));
        }

        for (int state = 0; state < sensors.Length; state++)
        {
            WriteRow(state, state);
            root[state, whole + state] = sensors[state];
        }

        void WriteRow(int state, int row)
        {
            int column = 0;
            var rest = dynamics.Row(row);
            foreach (int driver in declared.Drivers(agent))
            {
                for (int k = 0; k < Whole(driver); k++)
                {
                    rest[Position(driver, k)] = numbers.A[state][column++];
                }

                rest = rest[Model.Network.States(driver)..];
            }

            // A matrix without entries may have no rows either.
            double[] onInputs = numbers.B?.ElementAtOrDefault(state) ?? [];
            onInputs.CopyTo(rest);
            process.Row(state).CopyTo(root.Row(row));
            Load[Model.Network.StateOffset(agent) + row] = numbers.Load?[state] ?? 0;
        }
    }

    private int Whole(int agent) => declared.States(agent) + hidden[agent];

    /// <summary>Where one of an agent's true states lies in its state in the model.</summary>
    private int Position(int agent, int state)
    {
        int shown = declared.States(agent) - noises[agent].Sensors.Length;
        return state < shown ? state : declared.Memory(agent).Size + state - shown;
    }
}
