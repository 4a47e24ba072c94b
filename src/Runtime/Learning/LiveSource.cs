using MalspiGen.Learners;
using MalspiGen.ModelBased.Survey;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>A simulated plant or an environment, which gives a fresh rollout in each iteration.</summary>
internal sealed class LiveSource : IDataSource
{
    // Enough for exploration to grow through the twelve decades that units can span.
    private const int MostSurveys = 12;

    private readonly PreparedRun run;
    private readonly Sampler sampler;
    private Rollout rollout;
    private double totalCost;
    private long steps;

    public LiveSource(PreparedRun run, Sampler sampler)
    {
        this.run = run;
        this.sampler = sampler;
        CollectGarbageIfLarge();
        rollout = Rollout.ForTrajectory(run.Plan.Network, run.Settings.Samples);
        Exploration = new(run.Settings, run.Signals, sampler.Exploration);
        sampler.BoundsEpisodes = run.IsGuarded;
    }

    public ExplorationLevels Exploration { get; }

    public IEnumerable<Rollout> Survey(SignalDefaults? defaults)
    {
        for (int round = 1; round <= MostSurveys; round++)
        {
            sampler.BoundsEpisodes = true;
            Collect(run.Settings.PlayGain ?? run.InitialGain, -round, limits: []);
            sampler.BoundsEpisodes = run.IsGuarded;
            yield return rollout;
        }
    }

    public Rollout Collect(int round, ILearner learner)
    {
        int length = run.Settings.Samples / learner.Rollouts;
        rollout = rollout.Capacity == length ? rollout : Rollout.ForTrajectory(run.Plan.Network, length);
        var own = learner.PlanRollout();
        Collect(run.Settings.PlayGain ?? own, round, run.Settings.PlayGain is null ? learner.StateLimits : []);
        return rollout;
    }

    public Measurement? Measure(Gain gain, ReadOnlySpan<double> limits) =>
        run.Settings.EvaluationSteps > 0 ? sampler.Measure(gain, run.Settings.EvaluationSteps, limits) : null;

    public void Release()
    {
        rollout.Release();
        CollectGarbageIfLarge();
    }

    public Verdict Complete(Verdict verdict) =>
        verdict with
        {
            Samples = steps,
            EvaluationSamples = sampler.MeasuredSteps,
            Exploration = [.. sampler.Exploration],
            ExploringCost = steps > 0 ? totalCost / steps / run.Plan.Network.AgentCount : null,
        };

    /// <summary>
    /// Around a large rollout's life, garbage would add to the peak, since the collector sees no need to hurry.
    /// </summary>
    private void CollectGarbageIfLarge()
    {
        const double Large = 1 << 28;
        if (Rollout.BytesForTrajectory(run.Plan.Network, run.Settings.Samples) > Large)
        {
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private void Collect(Gain gain, int iteration, ReadOnlySpan<double> limits)
    {
        sampler.Collect(gain, iteration, limits, rollout);
        totalCost += sampler.LastCost;
        steps += rollout.Count;
    }
}
