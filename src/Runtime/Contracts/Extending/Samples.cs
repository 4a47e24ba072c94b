namespace MalspiGen.Extending;

/// <summary>
/// Transitions (x, u, c, x'). Each method returns a copy, with a row for each signal and a column for each sample.
/// </summary>
/// <remarks>
/// With signals, states and inputs are deviations from their targets and trims. An agent's states are followed by what
/// controllers remember of it.
/// </remarks>
public abstract class Samples
{
    private protected Samples() { }

    /// <summary>The number of samples, T.</summary>
    public abstract int Count { get; }

    /// <summary>An agent's states, x_i.</summary>
    public abstract double[][] States(int agent);

    /// <summary>An agent's inputs, u_i, with their exploration.</summary>
    public abstract double[][] Inputs(int agent);

    /// <summary>An agent's states one step later.</summary>
    public abstract double[][] NextStates(int agent);

    /// <summary>What an agent observes, x_O: a row for each column of K_i.</summary>
    public abstract double[][] Observed(int agent);

    /// <summary>An agent's stage costs, c_i.</summary>
    public abstract double[] Costs(int agent);

    /// <summary>Copies some earlier samples, if any, and then these. The copy stays valid for the whole run.</summary>
    public abstract Samples Keep(Samples? earlier = null);
}
