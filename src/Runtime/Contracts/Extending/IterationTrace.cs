namespace MalspiGen.Extending;

/// <summary>What a recipe estimated in one iteration. <see cref="LearningSettings.Trace"/> is told of each.</summary>
public sealed class IterationTrace
{
    internal IterationTrace(int iteration, Gain gain, Gain? gradient, IReadOnlyList<CriticTrace> critics)
    {
        Iteration = iteration;
        Gain = gain;
        Gradient = gradient;
        Critics = critics;
    }

    /// <summary>The iteration, from 1.</summary>
    public int Iteration { get; }

    /// <summary>The gain that was evaluated.</summary>
    public Gain Gain { get; }

    /// <summary>The estimated gradient of all the agents' summed cost at that gain, N ∇J; null if there was none.</summary>
    public Gain? Gradient { get; }

    /// <summary>The critics that gave an estimate; none for a recipe that has none.</summary>
    public IReadOnlyList<CriticTrace> Critics { get; }
}

/// <summary>One critic's estimate.</summary>
public sealed class CriticTrace
{
    internal CriticTrace(int agent, IReadOnlyList<int> over, IReadOnlyList<int> costAgents, double[][] q)
    {
        Agent = agent;
        Over = over;
        CostAgents = costAgents;
        Q = q;
    }

    /// <summary>
    /// The agent whose critic it is. In the pooled recipe agents with one set share a critic, and this is the first.
    /// </summary>
    public int Agent { get; }

    /// <summary>The agents that it is over, ascending.</summary>
    public IReadOnlyList<int> Over { get; }

    /// <summary>The agents whose summed cost it predicts.</summary>
    public IReadOnlyList<int> CostAgents { get; }

    /// <summary>Its matrix before any floor, on the states and then the inputs of <see cref="Over"/>.</summary>
    public double[][] Q { get; }
}
