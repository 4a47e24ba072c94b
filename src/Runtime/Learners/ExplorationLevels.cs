namespace MalspiGen.Learners;

/// <summary>Each input's exploration: its signal's own, the settings', or a level that is chosen from the data.</summary>
/// <remarks>A chosen level starts small, since nothing is known of the input's unit, and grows by bounded steps.</remarks>
internal sealed class ExplorationLevels
{
    /// <summary>The most that a level grows from one rollout to the next.</summary>
    public const double MostGrowth = 10;

    // The first level is a share of an input's range or tolerance. With neither, it is a smaller share of the settings'
    // exploration.
    private const double FirstShare = 0.01;
    private const double BlindShare = 0.001;

    // The noise keeps to this share of the range between an input's limits.
    private const double WidestShare = 0.25;

    // An input with no effect and no cost adds nothing to J, so without limits its level stops at this many times the first.
    private const double WholeGrowth = 1e12;

    // A level that grows by more than this is not there yet.
    private const double ClearGrowth = 2;

    private readonly double[] levels;
    private readonly double[] ceilings;
    private readonly bool[] isChosen;

    /// <param name="settings">The settings.</param>
    /// <param name="signals">The signals, if there are any.</param>
    /// <param name="levels">Receives the levels, now and whenever they change.</param>
    public ExplorationLevels(LearningSettings settings, Signals? signals, double[] levels)
    {
        this.levels = levels;
        isChosen = new bool[levels.Length];
        ceilings = new double[levels.Length];
        InputSignal?[] inputs = signals is null ? new InputSignal?[levels.Length] : [.. signals.Inputs];
        foreach (var (input, signal) in inputs.Index())
        {
            double? range = signal?.Max - signal?.Min;
            isChosen[input] = settings.AutoExploration && signal?.Exploration is null;
            levels[input] = isChosen[input]
                ? FirstShare * (range ?? signal?.Tolerance) ?? BlindShare * settings.Exploration
                : signal?.Exploration ?? settings.Exploration;
            ceilings[input] = WidestShare * range ?? WholeGrowth * levels[input];
        }

        AreChosen = isChosen.Contains(true);
    }

    /// <summary>Whether any level is left to be chosen from the data.</summary>
    public bool AreChosen { get; }

    /// <summary>Every input's level, for a learner that sets them itself.</summary>
    public double[] Values => levels;

    /// <summary>The standard deviation of the noise on an input.</summary>
    public double this[int input] => levels[input];

    /// <summary>Moves a chosen level toward the wanted one, and says whether it is still growing clearly.</summary>
    public bool Approach(int input, double wanted)
    {
        double before = levels[input];
        if (isChosen[input] && wanted > 0)
        {
            levels[input] = Math.Min(wanted, Math.Min(MostGrowth * before, ceilings[input]));
        }

        return levels[input] > ClearGrowth * before;
    }
}
