using MalspiGen.Extending;

namespace MalspiGen;

/// <summary>The settings of one run. Start from <see cref="Scenario.Defaults"/> and change them with <c>with</c>.</summary>
public sealed record LearningSettings
{
    // Null where the choice is left to us.
    private readonly Recipe? recipe;
    private readonly double? exploration;
    private readonly bool? autoExploration;

    /// <summary>Which Q-functions are estimated.</summary>
    public Architecture Architecture { get; init; } = Architecture.Indirect;

    /// <summary>How data becomes a better gain. Unless it is set, a log is learned from with the identified recipe.</summary>
    public Recipe Recipe
    {
        get => recipe ?? Recipe.Pooled;
        init => recipe = value;
    }

    /// <summary>A learner of your own, which then takes the place of <see cref="Recipe"/>.</summary>
    public CustomRecipe? CustomRecipe { get; init; }

    /// <summary>Is told what each iteration estimated. Null, the default, costs nothing.</summary>
    public Action<IterationTrace>? Trace { get; init; }

    /// <summary>The number of policy iterations, n.</summary>
    public int Iterations { get; init; } = 30;

    /// <summary>The length of each iteration's rollout, T.</summary>
    public int Samples { get; init; } = 500;

    /// <summary>Fixes every random draw. One seed gives the same result at any thread count.</summary>
    public int Seed { get; init; }

    /// <summary>The standard deviation σ_η of the noise added to each input while data is collected.</summary>
    /// <remarks>
    /// If neither this nor <see cref="AutoExploration"/> is set, the pooled recipe chooses its own levels on a simulated plant.
    /// It never does so unasked on an environment, which may be a real rig.
    /// </remarks>
    public double Exploration
    {
        get => exploration ?? 1;
        init => exploration = value;
    }

    /// <summary>Whether each input's exploration is chosen from the data, in place of <see cref="Exploration"/>.</summary>
    /// <remarks>The levels together about double the running cost, and keep within the inputs' limits.</remarks>
    public bool AutoExploration
    {
        get => autoExploration ?? false;
        init => autoExploration = value;
    }

    /// <summary>The signals to work in. Null means the scenario's.</summary>
    public Signals? Signals { get; init; }

    /// <summary>The step rule of the paper recipe.</summary>
    public StepRule Step { get; init; } = StepRule.Normalized;

    /// <summary>The paper recipe's learning rate α. Null means 0.03 for normalized steps and 1e-7 for fixed ones.</summary>
    public double? Rate { get; init; }

    /// <summary>The paper recipe's lower bound ζ on the eigenvalues of each Q estimate.</summary>
    public double Floor { get; init; } = 1;

    /// <summary>The gain K₀ to start from. Null means the K of the plant, or of the scenario's plant, or else zero.</summary>
    public Gain? InitialGain { get; init; }

    /// <summary>
    /// The gain K_play that data is collected under. Null means the initial gain for the paper recipe, and the current gain for
    /// the others.
    /// </summary>
    public Gain? PlayGain { get; init; }

    /// <summary>The mean x₀ of a simulated plant's initial state. Null means zero.</summary>
    public IReadOnlyList<double>? InitialStateMean { get; init; }

    /// <summary>
    /// The covariance Σ₀ of a simulated plant's initial state, as an array of rows, or as one row that holds its diagonal.
    /// Null means that of the process noise.
    /// </summary>
    public double[][]? InitialStateCovariance { get; init; }

    /// <summary>
    /// Each agent's process noise σ_w, which only the paper recipe is told. Null means the plant's, or 1 without a plant.
    /// </summary>
    public IReadOnlyList<double>? Noise { get; init; }

    /// <summary>The length of the rollout, without exploration, that measures each gain's cost. 0 turns measuring off.</summary>
    public int EvaluationSteps { get; init; } = 500;

    /// <summary>Which code does the arithmetic of critics, small solves and simulation.</summary>
    public KernelChoice Kernels { get; init; } = KernelChoice.Generated;

    /// <summary>The most threads to use. Null means one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>The bytes that a run may take. It gets fewer threads to fit, and is refused if one is too many.</summary>
    public long MemoryLimit { get; init; } = 4L << 30;

    internal double EffectiveRate => Rate ?? (Step == StepRule.Normalized ? 0.03 : 1e-7);

    internal int EffectiveThreads => Math.Min(Threads ?? int.MaxValue, Environment.ProcessorCount);

    internal bool NamesExploration => exploration is not null || autoExploration is not null;

    /// <summary>With the default for a simulated plant, where more exploration can do no harm, and critics need it.</summary>
    internal LearningSettings ForPlant() =>
        Recipe == Recipe.Pooled && !NamesExploration ? this with { AutoExploration = true } : this;

    /// <summary>With the default for a log, whose excitation is seldom enough for critics.</summary>
    internal LearningSettings ForLog() => this with { Recipe = recipe ?? Recipe.Identified };
}
