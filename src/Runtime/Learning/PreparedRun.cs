using MalspiGen.Contracts;
using MalspiGen.Control;
using MalspiGen.Extending;
using MalspiGen.ModelFree.Critics;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Networks;
using MalspiGen.Plants;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>Checked settings and their critics, from which any number of seeds can be run.</summary>
internal sealed class PreparedRun
{
    // A smaller network is simulated on one thread anyway.
    private const int MostSequentialStates = 512;

    // The costs that the runtime computes from deviations; null where the data brings them.
    private readonly CostWeights? computedCosts;
    private readonly Lock packing = new();
    private (bool IsTried, TiledPlant? Plant) packed;

    /// <param name="scenario">The network and its kernels.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="plant">
    /// Where the defaults and checks come from, if there is one. Learners get only its noise level and initial gain.
    /// </param>
    public PreparedRun(Scenario scenario, LearningSettings settings, Plant? plant)
    {
        var network = scenario.Network;
        SettingsCheck.Require(settings, network);
        SettingsCheck.RequireFit(plant?.InitialGain, network, "plant");
        if (plant is null && (settings.InitialStateMean ?? (object?)settings.InitialStateCovariance) is not null)
        {
            throw new InvalidInputException(
                "The initial state's mean and covariance apply only to a simulated plant; an environment resets itself."
            );
        }

        // A user's learner has the paper recipe's surroundings: its critics, a whole log at once, and no safeguard.
        settings = settings.CustomRecipe is null ? settings : settings with { Recipe = Recipe.Paper };
        Scenario = scenario;
        Settings = plant is null ? settings : settings.ForPlant();
        Signals = settings.Signals ?? scenario.CreateSignals();
        if (Signals is not null)
        {
            SignalCheck.Require(Signals, network);
            KnownCosts = Signals.DefinesCosts ? SignalWeights.Of(Signals, network) : null;

            // A plant's own weights are on deviations too. The learner is not told them, and sees only what they cost.
            computedCosts = KnownCosts ?? plant?.Model.Costs;
        }

        Plan = new(scenario, settings);
        if (settings.Recipe == Recipe.Pooled)
        {
            PooledCritics.RequireShortMemory(Plan);
        }

        Memory = MemoryEstimate.Require(Plan, settings);
        InitialGain =
            settings.InitialGain
            ?? CurrentGain.Of(Signals, network)
            ?? (plant ?? scenario.CreatePlant())?.InitialGain
            ?? new Gain(network);
        Noise = settings.Noise ?? plant?.Noise ?? [.. Enumerable.Repeat(1.0, network.AgentCount)];
        if (plant is not null)
        {
            Plant = KnownCosts is null ? plant : new(plant, KnownCosts);
            Start = new(plant, settings, new OperatingPoint(network, Signals).Targets);
            RequireStableData(plant);
        }
    }

    public Scenario Scenario { get; }

    public LearningSettings Settings { get; }

    /// <summary>Whether the recipe has the safeguard.</summary>
    public bool IsGuarded => Settings.Recipe != Recipe.Paper;

    public Signals? Signals { get; }

    /// <summary>The costs that the signals define, if they do.</summary>
    public CostWeights? KnownCosts { get; }

    public CriticPlan Plan { get; }

    /// <summary>The threads for one run: as many as the settings allow and the memory limit has room for.</summary>
    public int Threads => Memory.ThreadsWithin(Settings);

    public MemoryEstimate Memory { get; }

    /// <summary>The paper recipe gives a seed the same numbers in every release, whatever the size of the network.</summary>
    public NoiseKind NoiseKind =>
        Settings.Recipe == Recipe.Paper || Plan.Network.Declared.StateCount <= MostSequentialStates
            ? NoiseKind.Sequential
            : NoiseKind.Counted;

    public Gain InitialGain { get; }

    public IReadOnlyList<double> Noise { get; }

    /// <summary>The plant to simulate and score on, under the signals' weights if they have any.</summary>
    public Plant? Plant { get; }

    /// <summary>Null without a plant.</summary>
    public InitialState? Start { get; }

    public static PreparedRun ForLog(Scenario scenario, LearningSettings settings)
    {
        var batched = settings.ForLog() with
        {
            Samples = LogBatches.Size,
            InitialStateMean = null,
            InitialStateCovariance = null,
        };
        return new(scenario, batched, plant: null);
    }

    /// <summary>Learns from recorded data.</summary>
    public static LogLearningResult RunOnLog(
        Scenario scenario,
        IEnumerable<Transition> transitions,
        LearningSettings settings,
        bool stopWhenSettled,
        CancellationToken cancellation
    )
    {
        var run = ForLog(scenario, settings);
        using var pool = new WorkerPool(run.Threads, cancellation);
        var preprocessor = run.CreatePreprocessor();
        var source = new LogSource(run, transitions, preprocessor);
        return new(new SingleRun(run, run.Settings, source, preprocessor, pool).Run(progress: null, stopWhenSettled));
    }

    public IEnvironment Simulate() => new SimulatedPlant(Plant!, Start!, NoiseKind);

    /// <summary>Runs one seed. <paramref name="record"/> sees each step that is collected, without its next state.</summary>
    public LearningResult Run(
        IEnvironment environment,
        int seed,
        IProgress<LearningProgress>? progress,
        Action<Transition>? record,
        CancellationToken cancellation
    )
    {
        using var pool = new WorkerPool(Threads, cancellation);
        return Run(environment, seed, progress, record, pool, Settings.Trace);
    }

    /// <summary>The same on threads and workspaces that may serve many runs.</summary>
    public LearningResult Run(
        IEnvironment environment,
        int seed,
        IProgress<LearningProgress>? progress,
        Action<Transition>? record,
        WorkerPool pool,
        Action<IterationTrace>? trace
    )
    {
        var preprocessor = CreatePreprocessor();
        bool allowsKernels = environment is SimulatedPlant && Plant is not null && preprocessor is null && record is null;
        var sampler = new Sampler(Plan.Network, environment, seed, pool.Cancellation, preprocessor)
        {
            Record = record,
            NoiseKind = NoiseKind,
            Fast = allowsKernels && Pack(pool) is { } tiled ? new LaneSimulation(tiled, Start!, pool) : null,
        };
        var source = new LiveSource(this, sampler);
        var single = new SingleRun(this, Settings with { Seed = seed, Trace = trace }, source, preprocessor, pool);
        return new(single.Run(progress, stopWhenSettled: false));
    }

    /// <summary>Null when readings are the learner's states as they are.</summary>
    public Preprocessor? CreatePreprocessor() =>
        Signals is null && !Plan.Network.HasMemory ? null : new(Plan.Network, new(Plan.Network, Signals), computedCosts);

    /// <summary>The first run packs the plant for its kernels, on behalf of all.</summary>
    private TiledPlant? Pack(WorkerPool pool)
    {
        lock (packing)
        {
            if (!packed.IsTried)
            {
                packed = (true, TiledPlant.Create(Plant!, Plan.Kernels, NoiseKind, pool));
            }

            return packed.Plant;
        }
    }

    /// <summary>
    /// The paper's method needs a stabilizing start. The other recipes find one, but cannot change a data-collection gain.
    /// </summary>
    private void RequireStableData(Plant plant)
    {
        if (Settings is { Recipe: Recipe.Paper, CustomRecipe: null })
        {
            plant.RequireStable(InitialGain, "initial gain");
        }

        if (Settings.PlayGain is { } play)
        {
            plant.RequireStable(play, "data-collection gain");
        }
    }
}
