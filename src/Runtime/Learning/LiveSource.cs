using MalspiGen.Identification;
using MalspiGen.Recipes;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>A simulated plant or an environment, which gives a fresh rollout in each iteration.</summary>
internal sealed class LiveSource : IDataSource
{
    // Enough for exploration to grow through the twelve decades that units can span.
    private const int MostSurveys = 12;

    private readonly PreparedRun run;
    private readonly Sampler sampler;
    private readonly Rollout rollout;
    private readonly ExplorationLevels exploration;
    private (FittedModel Fitted, Commissioning Commissioning)? survey;
    private double totalCost;
    private long steps;

    public LiveSource(PreparedRun run, Sampler sampler)
    {
        this.run = run;
        this.sampler = sampler;
        CollectGarbageIfLarge();
        rollout = Rollout.ForTrajectory(run.Plan.Network, run.Settings.Samples);
        exploration = new(run, sampler.Exploration);
        sampler.BoundsEpisodes = IsGuarded;
    }

    public bool IsLive => true;

    private bool IsGuarded => run.Settings.Recipe != Recipe.Paper;

    /// <summary>Takes rollouts under the first gain, until there is a model and exploration has found its level.</summary>
    public void Survey(FittedModel fitted, Commissioning commissioning)
    {
        survey = (fitted, commissioning);
        var gain = run.Settings.PlayGain ?? run.InitialGain;
        sampler.BoundsEpisodes = true;
        for (int round = 1; round <= MostSurveys; round++)
        {
            Collect(gain, -round, limits: []);
            fitted.Add(rollout);

            // The paper recipe will add nothing to the model, so this is its one chance to see what the inputs do.
            bool isEnough = fitted.IsComplete && (IsGuarded || !commissioning.Unexcited.Contains(true));
            if (!exploration.Update(fitted, gain) && isEnough)
            {
                break;
            }
        }

        sampler.BoundsEpisodes = IsGuarded;
    }

    public IEnumerable<Rollout> Collect(int iteration, ILearner learner)
    {
        var gain = run.Settings.PlayGain ?? learner.PlayGain;
        if (iteration > 1 && IsGuarded && survey is var (fitted, commissioning))
        {
            commissioning.UpdateTrims();
            exploration.Update(fitted, gain);
        }

        Collect(gain, iteration, run.Settings.PlayGain is null ? learner.StateLimits : []);
        return [rollout];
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
