using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>A batch of transitions: all that a learner ever sees. Each matrix has a row for each signal and a column for each sample.</summary>
internal sealed class Rollout
{
    private readonly Matrix states,
        inputs,
        nextStates,
        costs;

    private Rollout(Network network, int capacity, Matrix states, Matrix nextStates)
    {
        this.states = states;
        this.nextStates = nextStates;
        inputs = new Matrix(network.InputCount, capacity);
        costs = new Matrix(network.AgentCount, capacity);
    }

    public int Capacity => costs.Columns;

    /// <summary>The number of samples held, T. Set it before writing to the matrices.</summary>
    public int Count { get; set; }

    /// <summary>Whether collection stopped early because a state passed its limit.</summary>
    public bool WasCutShort { get; set; }

    public Matrix States => states.LeftColumns(Count);

    public Matrix Inputs => inputs.LeftColumns(Count);

    public Matrix NextStates => nextStates.LeftColumns(Count);

    /// <summary>A row for each agent.</summary>
    public Matrix Costs => costs.LeftColumns(Count);

    /// <summary>Room for one unbroken trajectory, whose next states share storage with its states.</summary>
    public static Rollout ForTrajectory(Network network, int capacity)
    {
        var path = new Matrix(network.StateCount, capacity + 1);
        return new(network, capacity, path, path.Block(0, 1, path.Rows, capacity));
    }

    /// <summary>Room for transitions that need not follow one another, as in a log.</summary>
    public static Rollout ForTransitions(Network network, int capacity) =>
        new(network, capacity, new Matrix(network.StateCount, capacity), new Matrix(network.StateCount, capacity));

    public static Rollout Join(Network network, List<Rollout> parts)
    {
        var whole = ForTransitions(network, parts.Sum(part => part.Count));
        foreach (var part in parts)
        {
            part.States.CopyTo(After(whole.states));
            part.Inputs.CopyTo(After(whole.inputs));
            part.Costs.CopyTo(After(whole.costs));
            part.NextStates.CopyTo(After(whole.nextStates));
            whole.Count += part.Count;

            Matrix After(Matrix rows) => rows.Block(0, whole.Count, rows.Rows, part.Count);
        }

        return whole;
    }

    public static double BytesForTrajectory(Network network, int capacity) =>
        sizeof(double) * (capacity + 16.0) * ((double)network.StateCount + network.InputCount + network.AgentCount);

    public void Append(
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> input,
        ReadOnlySpan<double> cost,
        ReadOnlySpan<double> next
    )
    {
        states.SetColumn(Count, state);
        inputs.SetColumn(Count, input);
        costs.SetColumn(Count, cost);
        nextStates.SetColumn(Count, next);
        Count++;
    }
}
