using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Survey;
using MalspiGen.ModelFree.Pooled;
using MalspiGen.Sampling;

namespace MalspiGen.Learning;

/// <summary>
/// Critics exist only for a stable gain. This holds the pooled recipe back while its start is in doubt, and has the fitted model
/// look for another. Once a start has proved stable, the model has no more say in the steps.
/// </summary>
/// <param name="pooled">The learner.</param>
/// <param name="fitted">The model.</param>
/// <param name="recovery">Searches on it.</param>
/// <param name="exploration">Chooses the exploration for that search; null on a log.</param>
/// <param name="playGain">The gain that data is collected under, if that is not the learner's.</param>
internal sealed class StableStart(
    PooledLearner pooled,
    FittedModel fitted,
    Recovery recovery,
    ModelExploration? exploration,
    Gain? playGain
) : IGuardedLearner
{
    // Least squares can put a pole at 1 this far inside the unit circle, over the number of samples (Dickey and Fuller, 1979).
    private const double UnitRootError = 30;

    private bool isProved;
    private bool isDoubted;
    private bool hasEvaluated;
    private bool ranAway;

    public Gain Gain => pooled.Gain;

    private bool IsLive => exploration is not null;

    public void Expect(int iterations) => pooled.Expect(iterations);

    /// <summary>The samples of an unstable loop would swamp the critics, so they serve only the model.</summary>
    public void Add(Rollout rollout)
    {
        ranAway = rollout.Restarts > 0 && playGain is null;
        isDoubted = IsLive && (ranAway || ModelDoubts());
        isProved &= !isDoubted;
        if (!isDoubted)
        {
            pooled.Add(rollout);
        }
    }

    /// <summary>Steers the exploration and takes no step. Returns whether any level is still growing clearly.</summary>
    public bool Probe() => isDoubted ? exploration!.Update(playGain ?? Gain) : pooled.Probe();

    public void Improve()
    {
        hasEvaluated = !(IsLive ? isDoubted : ModelDoubts());
        if (hasEvaluated)
        {
            pooled.Improve();
            return;
        }

        var gain = Gain.Clone();
        if (fitted.IsComplete && double.IsInfinity(fitted.Best.CostOf(gain)))
        {
            recovery.Recover(gain, InputFaults.Marks(fitted));
        }
        else if (fitted.IsComplete && ranAway)
        {
            recovery.Strengthen(gain, InputFaults.Marks(fitted));
        }

        pooled.Restart(gain);
        exploration?.Update(playGain ?? gain);
    }

    public Estimates Estimates() => hasEvaluated ? pooled.Estimates() : new(null, []);

    public void Observe(Measurement measurement) => pooled.Observe(measurement);

    public void Retreat() => pooled.Retreat();

    public IEnumerable<Finding> Findings() => pooled.Findings();

    public Finding Weakness() => pooled.Weakness();

    private bool ModelDoubts()
    {
        if (isProved || !fitted.IsComplete || (IsLive && !isDoubted && !Thresholds.Standard.CanOverruleTrials(fitted)))
        {
            return false;
        }

        var model = fitted.Best;
        var withMargin = model.Linear.Damped(1 + (UnitRootError / fitted.Samples));
        isProved = double.IsFinite(model.Cost.Of(withMargin, Gain));
        return !isProved && double.IsInfinity(model.CostOf(Gain));
    }
}
