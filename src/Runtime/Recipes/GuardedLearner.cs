using MalspiGen.Identification;
using MalspiGen.Safeguard;
using MalspiGen.Sampling;
using MalspiGen.Synthesis;

namespace MalspiGen.Recipes;

/// <summary>What a guarded recipe is built from.</summary>
/// <param name="Settings">The settings.</param>
/// <param name="Initial">The user's gain, which any gain handed over must beat.</param>
/// <param name="Start">The gain to step from: the initial one, or one that also stabilizes the integrators.</param>
/// <param name="Fitted">The model, which the learner feeds.</param>
/// <param name="IsLive">Whether the learner's gains will be tried.</param>
internal sealed record GuardedSetup(LearningSettings Settings, Gain Initial, Gain Start, FittedModel Fitted, bool IsLive);

/// <summary>
/// The safeguard around a recipe's steps: it fits the model, watches for blow-ups, and finds a way out of instability.
/// </summary>
internal abstract class GuardedLearner : ILearner
{
    private const int Halvings = 3;

    // A search for a stabilizing gain that failed is tried again once the samples have grown this many times.
    private const double RetryGrowth = 1.5;

    private readonly GuardedSetup setup;
    private readonly BlowUpWatch? watch;
    private readonly Action<int> updateRegion;
    private bool blewUp;
    private long failedSearchAt;

    protected GuardedLearner(GuardedSetup setup)
    {
        this.setup = setup;
        updateRegion = UpdateRegion;
        Gain = setup.Start.Clone();
        Region = new(Fitted.Network) { Radius = Thresholds.Standard.TrustRadius };
        watch = setup.IsLive ? new(Fitted.Network.Augmented, setup.Settings.Iterations, Fitted.Pool) : null;
    }

    public Gain Gain { get; }

    public Gain PlayGain => Gain;

    public ReadOnlySpan<double> StateLimits => watch is null ? [] : watch.LimitsFor(Gain);

    public FittedModel Fitted => setup.Fitted;

    public TrustRegion Region { get; }

    /// <summary>Descends on the fitted model. It is large, so the steps and the conclusions share it.</summary>
    public StructuredDescent Descent => field ??= new(Fitted.Network, Fitted.Pool);

    /// <summary>Whether a stabilizing gain had to be looked for, and was found.</summary>
    public bool HasSearched { get; private set; }

    /// <summary>Whether the steps are the model's own, so that a bad one is the model's fault.</summary>
    public virtual bool FollowsModel => false;

    protected Gain Start => setup.Start;

    public void Add(Rollout rollout)
    {
        if (setup.Settings.PlayGain is null)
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
            Fitted.Add(rollout);
            Pool(rollout);
        }
    }

    /// <summary>Under a separate data-collection gain, only measurements try the learned one.</summary>
    public void Observe(Measurement measurement)
    {
        if (setup.Settings.PlayGain is not null && watch?.Accept(Gain, measurement.BlewUp) == false)
        {
            Region.Radius /= 2;
        }
    }

    public virtual void Improve()
    {
        if (blewUp)
        {
            Region.Radius /= 2;
            return;
        }

        if (Fitted.IsComplete)
        {
            Fitted.Pool.ForBlocks(Fitted.Network.AgentCount, updateRegion);
            if (!TryStep())
            {
                Recover();
            }
        }

        Region.Radius = Math.Min(Thresholds.Standard.TrustRadius, Region.Radius * 1.1);
    }

    public Conclusion Conclude(IReadOnlyList<Gain?> history)
    {
        // Under a data-collection gain with measuring off, no gain is ever tried, and so none can be asked to have been.
        bool isTried = setup.Settings.PlayGain is null || setup.Settings.EvaluationSteps > 0;
        return new Conclusions(this, setup, isTried ? watch : null).Draw(history);
    }

    /// <summary>
    /// Series of gains that ask less and less of the model than one that the data could not vouch for. A recipe need not have
    /// any. Each gain is designed only when it is asked for.
    /// </summary>
    public virtual IEnumerable<Gain>[] Detuned(Gain refused) => [];

    /// <summary>Why some agents could take no step, if the recipe has a reason of its own.</summary>
    public virtual string? StallCause() => null;

    /// <summary>What would let the recipe's steps reach the model's optimum, now that they have stopped short of it.</summary>
    public abstract string Remedy();

    /// <summary>Takes in samples that the model has had.</summary>
    protected virtual void Pool(Rollout rollout) { }

    /// <summary>Moves the gain within the trust region; false, with no move, if it is unstable on the model.</summary>
    protected abstract bool TryStep();

    private void UpdateRegion(int agent)
    {
        var network = Fitted.Network;
        Region.IsFrozen[agent] = Thresholds.Standard.IsUnexcited(Fitted, agent);
        for (int input = 0; input < network.Inputs(agent); input++)
        {
            Region.InputVariances[network.InputOffset(agent) + input] = Fitted.InputVariance(agent, input);
        }
    }

    /// <summary>
    /// The gain is unstable on the model. The way out is back toward one that worked, or else a search on the model.
    /// </summary>
    private void Recover()
    {
        var known = watch?.Fallback ?? setup.Start;
        for (int halving = Halvings - 1; halving >= 0 && !known.HasSameValues(Gain); halving--)
        {
            var candidate = Gain.Toward(known, share: Math.ScaleB(1, -halving));
            if (double.IsFinite(Fitted.Best.CostOf(candidate)))
            {
                candidate.CopyTo(Gain);
                return;
            }
        }

        // A young model is not believed over a gain that was seen to work.
        bool isBelieved = watch?.Fallback is null || Fitted.Samples >= Thresholds.Standard.AmpleSamples * Fitted.SamplesNeeded;
        if (isBelieved && Fitted.Samples > RetryGrowth * failedSearchAt)
        {
            var found = Stabilizer.Find(Fitted.Best.Cost, Fitted.Best.Linear, Gain, Region.IsFrozen);
            found?.CopyTo(Gain);
            HasSearched |= found is not null;
            failedSearchAt = found is null ? Fitted.Samples : 0;
        }
    }
}
