namespace MalspiGen.Experiments.Results;

internal enum Term
{
    /// <summary>A state less its target.</summary>
    State,

    /// <summary>An input as it was applied, less its trim.</summary>
    Input,

    /// <summary>The sum of a state's earlier errors.</summary>
    Sum,
}

/// <summary>What one column of a K_i multiplies.</summary>
/// <param name="Term">Its kind.</param>
/// <param name="Agent">The agent whose state or input it is.</param>
/// <param name="Index">Which of that agent's states or inputs, from 0.</param>
/// <param name="Lag">How many steps ago; 0 for a sum.</param>
internal readonly record struct GainColumn(Term Term, int Agent, int Index, int Lag)
{
    /// <summary>An agent's columns, in their order.</summary>
    public static GainColumn[] Of(Network network, int agent) =>
        [
            .. from lag in Enumerable.Range(0, 1 + network.PastStates(agent))
            from seen in network.ObservationSet(agent)
            from state in Enumerable.Range(0, network.States(seen))
            select new GainColumn(Term.State, seen, state, lag),
            .. from lag in Enumerable.Range(1, network.PastInputs(agent))
            from input in Enumerable.Range(0, network.Inputs(agent))
            select new GainColumn(Term.Input, agent, input, lag),
            .. from state in Enumerable.Range(0, network.Integrators(agent))
            select new GainColumn(Term.Sum, agent, state, 0),
        ];

    /// <summary>Where its state or input is in the network's vector.</summary>
    public int Position(Network network) =>
        Index + (Term == Term.Input ? network.InputOffset(Agent) : network.StateOffset(Agent));
}
