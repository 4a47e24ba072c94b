namespace MalspiGen.Sampling;

/// <summary>Carries a fault of the user's environment out of a rollout, apart from any fault of the runtime's own.</summary>
internal sealed class EnvironmentFailure : Exception
{
    public EnvironmentFailure(string message)
        : base(message) { }

    public EnvironmentFailure(Exception thrown)
        : base($"The environment threw {thrown.GetType().Name}: {thrown.Message}", thrown) { }
}
