namespace MalspiGen.Generator.Graphs;

/// <summary>Each agent's numbers of states and inputs, and what its controller remembers.</summary>
internal sealed record AgentSizes(int[] States, int[] Inputs, int[] PastStates, int[] PastInputs, int[] Integrators)
{
    /// <summary>Each agent's states in a critic: the measured ones, and what any controller remembers of it.</summary>
    public int[] AugmentedStates(int[][] observation)
    {
        var lags = new int[States.Length];
        for (int agent = 0; agent < lags.Length; agent++)
        {
            foreach (int seen in observation[agent])
            {
                lags[seen] = Math.Max(lags[seen], PastStates[agent]);
            }
        }

        return [.. States.Select((states, agent) => (states * (1 + lags[agent])) + OwnMemory(agent))];
    }

    /// <summary>The free entries of a gain.</summary>
    public long GainEntries(int[][] observation) => observation.Select((set, agent) => Inputs[agent] * Columns(agent, set)).Sum();

    /// <summary>The past inputs and summed errors that end an agent's augmented state.</summary>
    public int OwnMemory(int agent) => (Inputs[agent] * PastInputs[agent]) + Integrators[agent];

    private long Columns(int agent, int[] observed) =>
        (observed.Sum(seen => (long)States[seen]) * (1 + PastStates[agent])) + OwnMemory(agent);
}
