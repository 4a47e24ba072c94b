namespace MalspiGen.Extending;

/// <summary>All that a <see cref="Learner"/> is told at the start of its run. It never includes a plant's matrices.</summary>
public sealed class LearnerContext
{
    private readonly double[] exploration;
    private readonly Func<Architecture, Critics> createCritics;

    internal LearnerContext(
        Network network,
        LearningSettings settings,
        double[] exploration,
        Func<Architecture, Critics> createCritics
    )
    {
        Network = network;
        Settings = settings;
        this.exploration = exploration;
        this.createCritics = createCritics;
    }

    /// <summary>The agents and their sets.</summary>
    public Network Network { get; }

    /// <summary>The settings, with this run's seed, and with the rate, the noise and the initial gain filled in.</summary>
    public LearningSettings Settings { get; }

    /// <summary>
    /// The standard deviation of the noise on each input, which the learner may change between rollouts. Empty on a log.
    /// </summary>
    public Span<double> Exploration => exploration;

    /// <summary>The value of one of the recipe's <see cref="CustomRecipe.Options"/>.</summary>
    /// <exception cref="KeyNotFoundException">The recipe does not list it.</exception>
    public double Option(string name) =>
        Settings.CustomRecipe?.Options.TryGetValue(name, out double value) == true
            ? value
            : throw new KeyNotFoundException($"The recipe lists no option '{name}'.");

    /// <summary>Makes critics of any architecture, on the scenario's generated code.</summary>
    /// <exception cref="InvalidInputException">They would pass the memory limit.</exception>
    public Critics CreateCritics(Architecture architecture) => createCritics(architecture);
}
