using MalspiGen.Learning;

namespace MalspiGen;

/// <summary>Multi-agent least-squares policy iteration: learns a distributed linear controller from data.</summary>
/// <remarks>
/// <para>The problem is discrete-time LQR among N agents, with white noise w and a prime for the next step:</para>
/// <code>
/// x_i' = A_i x_S + B_i u_S + w_i         over the state set I_S(i)
/// u_i  = K_i x_O                         over the observation set I_O(i), with no minus sign
/// c_i  = x_Cᵀ S_i x_C + u_Cᵀ R_i u_C     over the cost set I_C(i); S is the usual Q
/// minimize J(K), the long-run mean of (c_0 + … + c_(N−1)) / N, without knowing A or B
/// </code>
/// <para>
/// Each iteration fits quadratic Q-functions to Bellman's equation by LSTDQ, and moves each K_i downhill on them (Syed and Bai,
/// L4DC 2025). Q_i depends only on the agents in I_Q(i), which the generator finds from the graphs.
/// </para>
/// <para>
/// Bad input throws <see cref="InvalidInputException"/>, and cancelling throws <see cref="OperationCanceledException"/>.
/// </para>
/// </remarks>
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
