using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Identified;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Survey;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>
/// Stands between the loop and a recipe, and is the fitted model's one feeder. It surveys the system for an operating point,
/// keeps a guarded recipe from rollouts that blow up, and has the last gain checked.
/// </summary>
internal sealed class Supervisor : ILearner
{
    private readonly PreparedRun run;
    private readonly WorkerPool pool;
    private readonly ExplorationLevels? levels;
    private readonly ModelExploration? exploration;
    private readonly BlowUpWatch? watch;

    // A survey reads the whole of a log. After a live one, only a guarded recipe has more use for the model.
    private readonly bool feedsWhileLearning;
    private ILearner learner = null!;
    private Recovery? recovery;
    private Gain start;
    private Gain? modelGradient;
    private bool hasStepped;
    private bool blewUp;

    /// <param name="run">What all seeds share.</param>
    /// <param name="settings">This seed's settings.</param>
    /// <param name="pool">The threads.</param>
    /// <param name="levels">The exploration of live data; null for a log.</param>
    /// <param name="preprocessor">Holds the operating point, if there is one.</param>
    public Supervisor(
        PreparedRun run,
        LearningSettings settings,
        WorkerPool pool,
        ExplorationLevels? levels,
        Preprocessor? preprocessor = null
    )
    {
        this.run = run;
        Settings = settings;
        this.pool = pool;
        this.levels = levels;
        start = run.InitialGain;

        // The pooled recipe finds its own exploration, so on live data its model looks only for an operating point.
        bool needsModel = Settings.Recipe == Recipe.Pooled
            ? run.Signals is not null || run.Plan.Network.HasIntegrators
            : preprocessor is not null || Settings.AutoExploration;
        bool surveys = IsLive ? needsModel && Settings.Iterations > 0 : preprocessor is not null;
        feedsWhileLearning = IsLive ? run.IsGuarded : !surveys;
        if (surveys || feedsWhileLearning)
        {
            Fitted = new(run.Plan.Network, pool, preprocessor, run.KnownCosts, isLog: !IsLive, run.Plan.Kernels)
            {
                TrustsTiming = run.Signals?.InputsAct is not null,
            };
        }

        SignalDefaults = surveys ? new(run.Signals, Fitted!, preprocessor) : null;
        exploration = Fitted is not null && levels is not null ? new(Fitted, levels) : null;
        watch = IsLive && run.IsGuarded ? new(run.Plan.Network, Settings.Iterations, pool) : null;
    }

    /// <summary>Null for the paper recipe on live data, unless that needs a survey.</summary>
    public FittedModel? Fitted { get; }

    /// <summary>Null if there is no survey.</summary>
    public SignalDefaults? SignalDefaults { get; }

    public Gain Gain => learner.Gain;

    public int Rollouts => learner.Rollouts;

    public ReadOnlySpan<double> StateLimits => watch is null ? [] : watch.LimitsFor(Gain);

    private bool IsLive => levels is not null;

    private LearningSettings Settings { get; }

    /// <summary>Reads a log, or takes rollouts until there is a model and the exploration has found its level.</summary>
    public void Survey(IDataSource source)
    {
        if (SignalDefaults is null)
        {
            return;
        }

        foreach (var rollout in source.Survey(SignalDefaults))
        {
            Fitted!.Add(rollout);

            // The paper recipe will add nothing to the model, so this is its one chance to see what the inputs do.
            bool isEnough = Fitted.IsComplete && (run.IsGuarded || !SignalDefaults.Unexcited.Contains(true));
            if (exploration?.Update(Settings.PlayGain ?? run.InitialGain) == false && isEnough)
            {
                break;
            }
        }

        start = SignalDefaults.Settle(run.InitialGain, designsOnModel: Settings.Recipe == Recipe.Identified);
    }

    /// <summary>Sets the recipe to work, from the gain that the survey found or else the initial one.</summary>
    public void Begin()
    {
        recovery = run.IsGuarded ? new(Fitted!, start, watch) : null;
        learner = Settings.Recipe switch
        {
            Recipe.Pooled => new StableStart(CreatePooled(), Fitted!, recovery!, exploration, Settings.PlayGain),
            Recipe.Identified => new IdentifiedLearner(Fitted!, start, recovery!),
            _ => new HostedLearner(run, Settings.Seed, start, levels, pool),
        };

        PooledLearner CreatePooled() => new(run.Plan, start, levels, pool, isTraced: Settings.Trace is not null);
    }

    /// <summary>
    /// Takes rollouts under the first gain until the pooled recipe has found its exploration, unless a survey has.
    /// </summary>
    public void Probe(IDataSource source)
    {
        bool isWanted = levels is { AreChosen: true } && SignalDefaults is null && Settings.Iterations > 0;
        if (!isWanted || learner is not StableStart pooled)
        {
            return;
        }

        foreach (var rollout in source.Survey(defaults: null))
        {
            Feed(rollout);
            if (!pooled.Probe())
            {
                break;
            }
        }
    }

    public void Expect(int iterations) => learner.Expect(iterations);

    public Gain PlanRollout()
    {
        var gain = learner.PlanRollout();
        if (hasStepped && feedsWhileLearning)
        {
            SignalDefaults?.UpdateTrims();
        }

        if (hasStepped && learner is IModelDesigner)
        {
            exploration?.Update(Settings.PlayGain ?? gain);
        }

        return gain;
    }

    public void Add(Rollout rollout)
    {
        if (Settings.PlayGain is null)
        {
            blewUp = watch?.Accept(rollout, Gain) == false;
        }
        else if (rollout.Restarts == 0)
        {
            watch?.Widen(rollout, byPeak: true);
        }

        // Samples from a blow-up are dropped: they would swamp the rest, and on a real system they are far from linear.
        if (!blewUp)
        {
            Feed(rollout);
        }
    }

    public void Improve()
    {
        hasStepped = true;
        if (blewUp)
        {
            ((IGuardedLearner)learner).Retreat();
            return;
        }

        modelGradient = Settings.Trace is not null && learner is IModelDesigner ? ModelGradient() : null;
        learner.Improve();
    }

    public Estimates Estimates() =>
        blewUp ? new(null, []) : learner is IModelDesigner ? new(modelGradient, []) : learner.Estimates();

    /// <summary>Under a separate data-collection gain, only measurements try the learned one.</summary>
    public void Observe(Measurement measurement)
    {
        if (Settings.PlayGain is not null && watch?.Accept(Gain, measurement.BlewUp) == false)
        {
            ((IGuardedLearner)learner).Retreat();
        }
        else if (hasStepped || start == run.InitialGain)
        {
            // The first measurement is of the initial gain, and says nothing of a start that the survey put in its place.
            learner.Observe(measurement);
        }
    }

    public bool HasSettled(Gain before) => !IsLive && Convergence.HasSettled(before, Gain, Fitted!);

    /// <summary>What to hand to the user, given the data so far.</summary>
    public Conclusion Conclude(History history)
    {
        if (learner is IGuardedLearner guarded)
        {
            // Under a data-collection gain with measuring off, no gain is ever tried, and so none can be asked to have been.
            bool isTried = Settings.PlayGain is null || Settings.EvaluationSteps > 0;
            var evidence = new RunEvidence(Fitted!, history, start, isTried ? watch : null)
            {
                RanToEnd = history.Gains.Count - 1 == Settings.Iterations,
                HasSearched = recovery!.HasSearched,
            };
            return FinalCheck.Of(evidence, guarded);
        }

        return learner is null ? new(run.InitialGain, []) : ConcludeUnguarded(history);
    }

    /// <summary>The gradient of the summed cost on the model; null if the gain is unstable there.</summary>
    private Gain? ModelGradient()
    {
        var at = new CostGradient(Fitted!.Network);
        if (!Fitted.IsComplete || !Fitted.Best.Cost.TryDifferentiate(Fitted.Best.Linear, Gain, at))
        {
            return null;
        }

        Vectors.Scale(at.Gradient.Values, Fitted.Network.AgentCount);
        return at.Gradient;
    }

    private void Feed(Rollout rollout)
    {
        if (feedsWhileLearning)
        {
            Fitted!.Add(rollout);
        }

        learner.Add(rollout);
    }

    /// <summary>The last gain stands. On a log, where nothing else can judge it, the model reports on it.</summary>
    private Conclusion ConcludeUnguarded(History history)
    {
        var gain = history.Gains.Count > 1 ? history.Gains[^1] : start;
        var report = !IsLive && Fitted!.IsComplete ? FinalCheck.Report(Fitted, run.InitialGain, gain) : new(gain, []);
        bool isUnstable = history.Measurements is [.., { BlewUp: true }] || report.Stability is { IsSurelyUnstable: true };
        List<Finding> findings = [.. learner.Findings(), .. report.Findings];
        if (isUnstable && history.Ending is null)
        {
            findings.Insert(0, new LastGainBlowsUp { Outcome = LearningOutcome.Diverged });
        }

        return report with { Findings = findings };
    }
}
