namespace MalspiGen.Experiments.Simulators;

/// <summary>How to start the user's simulator.</summary>
/// <param name="Text">A command for the system's shell.</param>
/// <param name="TimeoutSeconds">The longest wait for any one reply.</param>
internal sealed record SimulatorCommand(string Text, double TimeoutSeconds)
{
    public const double DefaultTimeout = 60;
}
