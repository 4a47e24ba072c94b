using MalspiGen.Extending;
using MalspiGen.Learners;
using MalspiGen.ModelFree.Critics;
using MalspiGen.ModelFree.Paper;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Learning;

/// <summary>Runs a public <see cref="Learner"/> in the loop: the paper recipe, or a user's own.</summary>
internal sealed class HostedLearner : ILearner
{
    private readonly PreparedRun run;
    private readonly WorkerPool pool;
    private readonly Learner learner;
    private readonly GainBlocks gain;
    private readonly GainBlocks playGain;
    private readonly double[] exploration;
    private readonly List<PaperCritics> critics = [];
    private RolloutSamples? samples;

    /// <param name="run">The settings.</param>
    /// <param name="seed">The run's seed.</param>
    /// <param name="start">The gain to step from.</param>
    /// <param name="levels">The exploration of live data; null for a log.</param>
    /// <param name="pool">The threads.</param>
    public HostedLearner(PreparedRun run, int seed, Gain start, ExplorationLevels? levels, WorkerPool pool)
    {
        this.run = run;
        this.pool = pool;
        gain = new(start);
        playGain = new(start);
        exploration = levels?.Values ?? [];
        var settings = run.Settings with
        {
            Seed = seed,
            Rate = run.Settings.EffectiveRate,
            Noise = run.Noise,
            InitialGain = start,
        };
        var context = new LearnerContext(run.Scenario.Network, settings, exploration, CreateCritics);
        try
        {
            learner = Custom is null
                ? new PaperLearner(context)
                : Custom.Create(context) ?? throw new InvalidOperationException("The recipe created no learner.");
            Rollouts = levels is null ? 1 : Math.Clamp(learner.RolloutsInIteration, 1, settings.Samples);
        }
        catch (Exception exception) when (IsUsersFault(exception))
        {
            throw Threw(exception);
        }
    }

    public Gain Gain => gain.Gain;

    public int Rollouts { get; }

    private CustomRecipe? Custom => run.Settings.CustomRecipe;

    public Gain PlanRollout()
    {
        gain.CopyTo(playGain);
        try
        {
            learner.PlanRollout(playGain);
        }
        catch (Exception exception) when (IsUsersFault(exception))
        {
            throw Threw(exception);
        }

        RequireFinite(playGain.Gain, "gain for the rollout");
        return Array.TrueForAll(exploration, level => level is >= 0 and < double.PositiveInfinity)
            ? playGain.Gain
            : throw new LearnerFailure($"The recipe '{Custom?.Name}' set an exploration that is negative or not finite.");
    }

    public void Add(Rollout rollout) => samples = samples?.Rollout == rollout ? samples : new(rollout);

    public void Improve()
    {
        critics.ForEach(own => own.Forget());
        try
        {
            learner.Improve(gain, samples!);
        }
        catch (Exception exception) when (IsUsersFault(exception))
        {
            throw Threw(exception);
        }

        RequireFinite(Gain, "gain");
    }

    /// <summary>Of several critics, the first that were evaluated in this iteration.</summary>
    public Estimates Estimates()
    {
        var used = critics.Find(own => own.HasEstimate);
        try
        {
            return new(learner.Gradient?.Gain.Clone() ?? used?.TraceGradient(), used?.TraceCritics() ?? []);
        }
        catch (Exception exception) when (IsUsersFault(exception))
        {
            throw Threw(exception);
        }
    }

    public IEnumerable<Finding> Findings() => critics.SelectMany(own => own.Findings()).Distinct();

    private PaperCritics CreateCritics(Architecture architecture)
    {
        var plan = run.Plan;
        if (architecture != plan.Architecture)
        {
            var settings = run.Settings with { Architecture = architecture };
            Contracts.SettingsCheck.Require(settings, run.Scenario.Network);
            plan = new CriticPlan(run.Scenario, settings);
            MemoryEstimate.Require(plan, settings);
        }

        critics.Add(new(plan, run.Noise, pool));
        return critics[^1];
    }

    private bool IsUsersFault(Exception exception) =>
        Custom is not null && !(exception is OperationCanceledException && pool.Cancellation.IsCancellationRequested);

    private LearnerFailure Threw(Exception exception) =>
        new($"The recipe '{Custom!.Name}' threw {exception.GetType().Name}: {exception.Message.TrimEnd('.')}.", exception);

    /// <summary>The paper recipe's overflow is left to the loop, which has advice for it.</summary>
    private void RequireFinite(Gain values, string name)
    {
        for (int agent = 0; agent < values.Network.AgentCount && Custom is not null; agent++)
        {
            foreach (double entry in values.Block(agent))
            {
                if (!double.IsFinite(entry))
                {
                    string value = double.IsNaN(entry) ? "NaN" : "an infinite number";
                    throw new LearnerFailure($"The recipe '{Custom.Name}' gave {value} in agent {agent}'s {name}.");
                }
            }
        }
    }
}

/// <summary>A user's learner threw, or gave a number that cannot be used. It ends one run.</summary>
internal sealed class LearnerFailure(string message, Exception? cause = null) : Exception(message, cause);
