using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;
using MalspiGen.Sampling;

namespace MalspiGen.ModelBased.Identified;

/// <summary>
/// The identified recipe: certainty equivalence. It descends on the fitted model of the whole network, and needs no critics.
/// </summary>
internal sealed class IdentifiedLearner(FittedModel fitted, Gain start, Recovery recovery) : IGuardedLearner, IModelDesigner
{
    // A redesign starts from the one before, so a longer search only creeps toward a mode that the inputs barely reach.
    private const int RedesignStages = 4;

    private const int StepsInIteration = 10;
    private const int RedesignSteps = 30;
    private const int FewSamples = 5000;

    // The penalties that keep the peak sensitivity within its limit are found again once the samples have grown this many times.
    private const double RetuneGrowth = 1.5;

    // The levels of detuning. At 1, each input's variance costs as much again as noise on that input would.
    private static readonly double[] Levels = [0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30];

    // For an unstable system, a level of 1 designs for one whose every pole is larger by this share.
    private const double DecayMargin = 0.005;

    private readonly TrustRegion region = new(fitted.Network) { Radius = Thresholds.Standard.TrustRadius };
    private Action<int>? updateRegion;
    private long tunedAt;

    public Gain Gain { get; } = start.Clone();

    public StructuredDescent Descent => field ??= new(fitted.Network, fitted.Pool);

    /// <summary>
    /// Each entry of a K_i costs about one part in the number of samples by its error. Descent goes a tenth as far as that.
    /// </summary>
    private double Tolerance => 0.1 * fitted.Network.GainCount / fitted.Network.AgentCount / Math.Max(fitted.Samples, FewSamples);

    /// <summary>The samples reach it through the model.</summary>
    public void Add(Rollout rollout) { }

    public void Improve()
    {
        if (fitted.IsComplete)
        {
            fitted.Pool.ForBlocks(fitted.Network.AgentCount, updateRegion ??= UpdateRegion);
            if (!TryStep())
            {
                recovery.Recover(Gain, region.IsFrozen);
            }
        }

        region.Radius = Math.Min(Thresholds.Standard.TrustRadius, region.Radius * 1.1);
    }

    public void Retreat() => region.Radius /= 2;

    public Finding Weakness() => new FlatCost();

    /// <summary>
    /// Lower gains bring a loop nearer the open one, which is safe only if that is stable. So where a stabilizing gain had to be
    /// searched for, the same levels ask for faster decay. Each design starts from the one before.
    /// </summary>
    public IEnumerable<Gain> Detuned(Gain refused)
    {
        var best = fitted.Best.Linear;
        var at = new CostGradient(fitted.Network);
        fitted.Best.Cost.TryDifferentiate(best, refused, at);
        double[] noiseCosts = at.NoiseCosts();
        var unbounded = Unbounded();
        var gain = refused;
        foreach (double level in Levels)
        {
            var model = recovery.HasSearched ? best.Damped(1 + (level * DecayMargin)) : Penalized(level);
            if (Stabilizer.Find(fitted.Best.Cost, model, gain, unbounded.IsFrozen, RedesignStages) is not { } stable)
            {
                yield break;
            }

            Descent.Forget();
            Descent.Descend(fitted.Best.Cost, model, stable, RedesignSteps, 1e-3, unbounded);
            yield return gain = stable;
        }

        LinearModel Penalized(double level) =>
            best with { InputPenalties = [.. noiseCosts.Select((cost, k) => (best.InputPenalties?[k] ?? 0) + (level * cost))] };
    }

    /// <summary>False, with no move, if the gain is unstable on the model.</summary>
    private bool TryStep()
    {
        if (fitted.Terms.MaxSensitivity is { } limit && fitted.Samples > RetuneGrowth * tunedAt)
        {
            if (new SensitivityTuner(fitted, Descent).Design(Gain, limit, Unbounded()) is not var (tuned, penalties))
            {
                return false;
            }

            tunedAt = fitted.Samples;
            fitted.Require(fitted.Terms with { Penalties = penalties });

            // No gain is tried on a log, so there is no need to approach this one with care.
            if (fitted.IsLog)
            {
                tuned.CopyTo(Gain);
            }
        }

        return (tunedAt > 0 && fitted.IsLog)
            || double.IsFinite(Descent.Descend(fitted.Best.Cost, fitted.Best.Linear, Gain, StepsInIteration, Tolerance, region));
    }

    private TrustRegion Unbounded()
    {
        var unbounded = new TrustRegion(fitted.Network);
        region.IsFrozen.CopyTo(unbounded.IsFrozen, 0);
        return unbounded;
    }

    private void UpdateRegion(int agent)
    {
        var network = fitted.Network;
        region.IsFrozen[agent] = InputFaults.Of(fitted, agent) is not null;
        for (int input = 0; input < network.Inputs(agent); input++)
        {
            region.InputVariances[network.InputOffset(agent) + input] = fitted.InputVariance(agent, input);
        }
    }
}
