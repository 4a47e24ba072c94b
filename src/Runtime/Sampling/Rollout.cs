using MalspiGen.Numerics;

namespace MalspiGen.Sampling;

/// <summary>
/// A batch of transitions: all that a learner ever sees. Each matrix has a row for each signal and a column for each sample.
/// </summary>
internal sealed class Rollout
{
    private readonly int[] ages;
    private Matrix states;
    private Matrix inputs;
    private Matrix costs;
    private Matrix nextStates;
    private bool sharesStates;

    private Rollout(Network network, int capacity, Matrix states, Matrix nextStates)
    {
        Network = network;
        this.states = states;
        this.nextStates = nextStates;
        inputs = new Matrix(network.InputCount, capacity);
        costs = new Matrix(network.AgentCount, capacity);
        ages = new int[capacity];
    }

    /// <summary>The network whose states the rows are: the declared one, or the augmented one.</summary>
    public Network Network { get; }

    public int Capacity => costs.Columns;

    /// <summary>The number of samples held, T. Set it before writing to the matrices.</summary>
    public int Count { get; set; }

    /// <summary>Whether collection stopped early because a state passed its limit.</summary>
    public bool WasCutShort { get; set; }

    /// <summary>How often the state ran away, so that collection went on in a new episode.</summary>
    public int Restarts { get; set; }

    public Matrix States => states.LeftColumns(Count);

    public Matrix Inputs => inputs.LeftColumns(Count);

    public Matrix NextStates => nextStates.LeftColumns(Count);

    /// <summary>A row for each agent.</summary>
    public Matrix Costs => costs.LeftColumns(Count);

    /// <summary>For each sample, how many of those just before it lead up to it without a break.</summary>
    public Span<int> Ages => ages.AsSpan(0, Count);

    /// <summary>Room for one unbroken trajectory, whose next states share storage with its states.</summary>
    public static Rollout ForTrajectory(Network network, int capacity)
    {
        var path = new Matrix(network.StateCount, capacity + 1);
        return new(network, capacity, path, path.Block(0, 1, path.Rows, capacity)) { sharesStates = true };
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
            part.Ages.CopyTo(whole.ages.AsSpan(whole.Count));
            whole.Count += part.Count;

            Matrix After(Matrix rows) => rows.Block(0, whole.Count, rows.Rows, part.Count);
        }

        return whole;
    }

    public static double BytesForTrajectory(Network network, int capacity) =>
        sizeof(double) * (capacity + 16.0) * ((double)network.StateCount + network.InputCount + network.AgentCount);

    public void Clear()
    {
        Count = 0;
        Restarts = 0;
        WasCutShort = false;
    }

    /// <summary>Lets go of the samples, whoever still refers to this. Only their count is left.</summary>
    public void Release() => states = nextStates = inputs = costs = default;

    /// <summary>Makes this one full, unbroken trajectory, for the caller to write. The states have one more column.</summary>
    public void StartTrajectory()
    {
        Clear();
        Count = Capacity;
        nextStates = states.Block(0, 1, states.Rows, Capacity);
        sharesStates = true;
        for (int step = 0; step < Count; step++)
        {
            ages[step] = step;
        }
    }

    /// <summary>Gives the next states storage of their own, so that they may differ from the states that follow.</summary>
    public void SeparateNextStates()
    {
        nextStates = sharesStates ? nextStates.Clone() : nextStates;
        sharesStates = false;
    }

    /// <summary>
    /// Adds consecutive steps, from matrices with a row for each step. The states have one more row, for the last next state.
    /// </summary>
    /// <param name="path">The states.</param>
    /// <param name="applied">The inputs.</param>
    /// <param name="stageCosts">The costs.</param>
    /// <param name="age">How many steps of the episode came before.</param>
    public void AppendSteps(Matrix path, Matrix applied, Matrix stageCosts, int age)
    {
        int first = Count;
        int steps = applied.Rows;
        Count += steps;
        applied.TransposeTo(inputs.Block(0, first, inputs.Rows, steps));
        stageCosts.TransposeTo(costs.Block(0, first, costs.Rows, steps));
        if (sharesStates)
        {
            path.TransposeTo(states.Block(0, first, states.Rows, steps + 1));
        }
        else
        {
            path.RowRange(0, steps).TransposeTo(states.Block(0, first, states.Rows, steps));
            path.RowRange(1, steps).TransposeTo(nextStates.Block(0, first, states.Rows, steps));
        }

        for (int step = 0; step < steps; step++)
        {
            ages[first + step] = age + step;
        }
    }

    /// <summary>Adds one transition, which may follow the one before it.</summary>
    public void Append(
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> input,
        ReadOnlySpan<double> cost,
        ReadOnlySpan<double> next,
        bool follows = false
    )
    {
        states.SetColumn(Count, state);
        inputs.SetColumn(Count, input);
        costs.SetColumn(Count, cost);
        nextStates.SetColumn(Count, next);
        ages[Count] = follows && Count > 0 ? ages[Count - 1] + 1 : 0;
        Count++;
    }
}
