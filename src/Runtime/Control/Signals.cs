using MalspiGen.Tuning;

namespace MalspiGen;

/// <summary>
/// What a network's states and inputs are in the user's terms: their names, units, targets, limits and weights.
/// </summary>
/// <remarks>
/// With signals, logs and environments give plain readings and take plain commands, and the runtime subtracts the operating
/// point. If any signal has a tolerance, or any agent has weights, those define the costs. Otherwise costs come with the data.
/// </remarks>
/// <param name="Agents">One entry for each agent, in order.</param>
public sealed record Signals(IReadOnlyList<AgentSignals> Agents)
{
    /// <summary>The controller's period. Null means the log's. A faster log is resampled to it.</summary>
    public double? SampleTime { get; init; }

    /// <summary>
    /// A log's time column, by name or as a number from 1. Null means that it is found by itself, and empty that there is none.
    /// </summary>
    public string? TimeColumn { get; init; }

    /// <summary>When a row's inputs act in a log file. Null means after its readings, unless the log shows otherwise.</summary>
    public InputTiming? InputsAct { get; init; }

    /// <summary>The largest peak sensitivity Ms that a controller may have on the model. Null means no limit.</summary>
    public double? MaxSensitivity { get; init; }

    /// <summary>In the order of the network's state vector.</summary>
    internal IEnumerable<StateSignal> States => Agents.SelectMany(agent => agent.States);

    /// <summary>In the order of the network's input vector.</summary>
    internal IEnumerable<InputSignal> Inputs => Agents.SelectMany(agent => agent.Inputs);

    internal bool DefinesCosts =>
        Agents.Any(agent => (agent.S ?? agent.R ?? agent.N) is not null)
        || States.Concat<Signal>(Inputs).Any(signal => signal.Tolerance is not null);
}

/// <summary>One agent's signals.</summary>
/// <param name="States">One for each state, in order.</param>
/// <param name="Inputs">One for each input, in order.</param>
public sealed record AgentSignals(IReadOnlyList<StateSignal> States, IReadOnlyList<InputSignal> Inputs)
{
    /// <summary>
    /// S_i, the weights on the deviations of the cost set's states. It replaces the tolerances of this agent's states.
    /// </summary>
    public double[][]? S { get; init; }

    /// <summary>
    /// R_i, the weights on the deviations of the cost set's inputs. It replaces the tolerances of this agent's inputs.
    /// </summary>
    public double[][]? R { get; init; }

    /// <summary>N_i: the cost gains 2 x_Cᵀ N_i u_C.</summary>
    public double[][]? N { get; init; }
}
