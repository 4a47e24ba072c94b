namespace MalspiGen;

/// <summary>One recorded time step. It is copied as soon as it is read, so a reader may reuse its buffers.</summary>
/// <param name="State">The network's state.</param>
/// <param name="Inputs">The inputs applied.</param>
/// <param name="Costs">Each agent's cost of that state and those inputs. It may be empty when the signals define it.</param>
/// <param name="NextState">The state one step later.</param>
public readonly record struct Transition(
    ReadOnlyMemory<double> State,
    ReadOnlyMemory<double> Inputs,
    ReadOnlyMemory<double> Costs,
    ReadOnlyMemory<double> NextState
)
{
    /// <summary>
    /// Numbers an unbroken stretch of time. A transition follows the one before it when their episodes are equal and its state is
    /// that one's next state. Only then do past values carry over.
    /// </summary>
    public long Episode { get; init; }
}
