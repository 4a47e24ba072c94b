using MalspiGen.Contracts;
using MalspiGen.Control;
using MalspiGen.Critics;
using MalspiGen.Identification;
using MalspiGen.Plants;
using MalspiGen.Recipes;
using MalspiGen.Recipes.Paper;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>Checked settings and their critics, from which any number of seeds can be run.</summary>
internal sealed class PreparedRun
{
    private readonly Plant? plant;

    /// <param name="scenario">The network and its kernels.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="plant">Where the defaults and checks come from, if there is one. Learners get only its noise level and initial gain.</param>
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

        Signals = settings.Signals ?? scenario.CreateSignals();
        if (Signals is not null)
        {
            SignalCheck.Require(Signals, network);
        }

        (this.plant, Settings, Plan) = (plant, settings, new CriticPlan(scenario, settings));
        MemoryEstimate.Require(Plan, settings);
        InitialGain = settings.InitialGain ?? (plant ?? scenario.CreatePlant())?.InitialGain ?? new Gain(network);
        Noise = settings.Noise ?? plant?.Noise ?? [.. Enumerable.Repeat(1.0, network.AgentCount)];
        if (plant is not null)
        {
            Start = new InitialState(plant, settings);
            plant.RequireStable(InitialGain, "initial gain");
            if (settings.PlayGain is { } play)
            {
                plant.RequireStable(play, "data-collection gain");
            }
        }
    }

    public LearningSettings Settings { get; }

    public Signals? Signals { get; }

    public CriticPlan Plan { get; }

    public Gain InitialGain { get; }

    public IReadOnlyList<double> Noise { get; }

    /// <summary>Null without a plant.</summary>
    public InitialState? Start { get; }

    public IEnvironment Simulate() => new PlantSimulator(plant!, Start!);

    /// <param name="pool">The threads.</param>
    /// <param name="fitted">The model that a guarded recipe is to fit; null for a new one.</param>
    /// <param name="isLive">Whether the learner's gains will be tried.</param>
    public ILearner CreateLearner(WorkerPool pool, FittedModel? fitted = null, bool isLive = true) =>
        Settings.Recipe == Recipe.Paper
            ? new PaperLearner(Plan, Settings, InitialGain, Noise, pool)
            : new GuardedLearner(Plan, Settings, InitialGain, fitted ?? new(Plan.Network, pool), isLive, pool);

    /// <summary>Runs one seed. <paramref name="record"/> sees each rollout, and the step after it.</summary>
    public LearningResult Run(
        IEnvironment environment,
        int seed,
        IProgress<LearningProgress>? progress,
        Action<Rollout, Transition?>? record,
        CancellationToken cancellation
    )
    {
        using var pool = new WorkerPool(Settings.EffectiveThreads, cancellation);
        var source = new LiveSource(this, new Sampler(Plan.Network, environment, seed, cancellation), record);
        return new(new LearningLoop(this, source, pool).Run(progress, stopWhenSettled: false));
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
        var batched = settings with { Samples = LogSource.Batch, InitialStateMean = null, InitialStateCovariance = null };
        var run = new PreparedRun(scenario, batched, plant: null);
        using var pool = new WorkerPool(settings.EffectiveThreads, cancellation);
        var source = new LogSource(run, transitions);
        var verdict = new LearningLoop(run, source, pool).Run(progress: null, stopWhenSettled);
        string[] notes = [.. verdict.Notes.Append(source.Meter.OffsetWarning()).OfType<string>()];
        return new(verdict with { Notes = notes }, source.Meter.Report());
    }
}
