using MalspiGen.Learning;

namespace MalspiGen;

/// <summary>Multi-agent least-squares policy iteration: learns a distributed linear controller from data.</summary>
/// <remarks>Bad input throws <see cref="InvalidInputException"/>, and cancelling throws <see cref="OperationCanceledException"/>.</remarks>
public static class Malspi
{
    /// <summary>Learns on the scenario's own plant or environment.</summary>
    /// <param name="scenario">The network.</param>
    /// <param name="settings">Null for the scenario's defaults.</param>
    /// <param name="progress">Told of each iteration.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static LearningResult Learn(
        Scenario scenario,
        LearningSettings? settings = null,
        IProgress<LearningProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        if (scenario.CreatePlant() is { } plant)
        {
            return LearnOnPlant(scenario, plant, settings, progress, cancellationToken);
        }

        var environment = scenario.CreateEnvironment()
            ?? throw new InvalidInputException(
                $"{scenario.Name} has nothing to learn on. Override CreatePlant or CreateEnvironment."
            );
        using (environment as IDisposable)
        {
            return LearnOnEnvironment(scenario, environment, settings, progress, cancellationToken);
        }
    }

    /// <summary>Learns on a simulation of a linear plant.</summary>
    /// <param name="scenario">The network.</param>
    /// <param name="plant">The plant, built on the scenario's network.</param>
    /// <param name="settings">Null for the scenario's defaults.</param>
    /// <param name="progress">Told of each iteration.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static LearningResult LearnOnPlant(
        Scenario scenario,
        Plant plant,
        LearningSettings? settings = null,
        IProgress<LearningProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(plant);
        var run = new PreparedRun(scenario, settings ?? scenario.Defaults, plant);
        return run.Run(run.Simulate(), run.Settings.Seed, progress, record: null, cancellationToken);
    }

    /// <summary>Learns on your own simulator or rig. If it fails, the result holds what was learned until then.</summary>
    /// <param name="scenario">The network.</param>
    /// <param name="environment">The system. The paper recipe needs an initial gain that stabilizes it.</param>
    /// <param name="settings">Null for the scenario's defaults.</param>
    /// <param name="progress">Told of each iteration.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static LearningResult LearnOnEnvironment(
        Scenario scenario,
        IEnvironment environment,
        LearningSettings? settings = null,
        IProgress<LearningProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(environment);
        var run = new PreparedRun(scenario, settings ?? scenario.Defaults, plant: null);
        return run.Run(environment, run.Settings.Seed, progress, record: null, cancellationToken);
    }

    /// <summary>Learns from recorded data, until the gain settles or for the settings' number of iterations.</summary>
    /// <param name="scenario">The network. Only its graphs are used.</param>
    /// <param name="transitions">Read once, in order. Only the paper recipe keeps them in memory.</param>
    /// <param name="settings">Null for the scenario's defaults, with up to 200 iterations.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    public static LogLearningResult LearnFromLog(
        Scenario scenario,
        IEnumerable<Transition> transitions,
        LearningSettings? settings = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(transitions);
        settings ??= scenario.Defaults with { Iterations = Convergence.MostIterations };
        return PreparedRun.RunOnLog(scenario, transitions, settings, stopWhenSettled: true, cancellationToken);
    }
}
