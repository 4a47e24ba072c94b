namespace MalspiGen;

/// <summary>A system to learn on: a simulator or a rig.</summary>
/// <remarks>
/// With <see cref="Signals"/>, states and inputs are in the user's units; without, they are deviations from the operating point.
/// Vectors are laid out as <see cref="Network"/> describes. One run calls its environment from one thread.
/// </remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming",
    "CA1716",
    Justification = "Reset and Step are what the field calls them."
)]
public interface IEnvironment
{
    /// <summary>
    /// What the last step really applied, as when an actuator saturates. Learning uses these in place of the inputs that it gave.
    /// Empty, as by default, means that they were the same.
    /// </summary>
    ReadOnlySpan<double> AppliedInputs => [];

    /// <summary>
    /// Whether the last step ended its episode. That step still counts, and is no blow-up; <see cref="Reset"/> comes next.
    /// </summary>
    bool HasEpisodeEnded => false;

    /// <summary>Starts an episode.</summary>
    /// <param name="seed">Differs for each episode. Draw any randomness from it, and runs are repeatable.</param>
    /// <param name="state">Receives the initial state.</param>
    void Reset(int seed, Span<double> state);

    /// <summary>Applies the inputs for one time step.</summary>
    /// <param name="inputs">Every agent's inputs.</param>
    /// <param name="state">Holds the current state on entry, and receives the next.</param>
    /// <param name="costs">
    /// Receives each agent's cost of the current state and these inputs, unless the signals define it.
    /// </param>
    void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs);
}
