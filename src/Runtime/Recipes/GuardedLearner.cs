using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Safeguard;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Recipes;

/// <summary>The pooled and identified recipes: damped Newton steps from every sample so far, each checked against the data.</summary>
internal sealed class GuardedLearner : ILearner
{
    // A step may change an input by this share of its RMS, so the next rollout stays near the data that justified it.
    private const double WidestRadius = 0.3;

    // Truncated and centralized critics do not follow J exactly, so a step may cost this little more and still be taken.
    private const double Tolerance = 1.005;
    private const int Halvings = 3;

    private readonly Gain initial,
        candidate;
    private readonly WorkerPool pool;
    private readonly FittedModel fitted;
    private readonly GuardedCritics critics;
    private readonly StepProposer proposer;
    private readonly NetworkCost cost;
    private readonly BlowUpWatch? watch;
    private readonly Action<int, Workspace> proposeStep;
    private double radius = WidestRadius;
    private bool blewUp;

    public GuardedLearner(CriticPlan plan, LearningSettings settings, Gain initial, FittedModel fitted, bool isLive, WorkerPool pool)
    {
        (this.initial, this.pool, Gain, candidate) = (initial, pool, initial.Clone(), initial.Clone());
        this.fitted = fitted;
        critics = new GuardedCritics(plan, settings.Recipe, fitted, pool);
        proposer = new StepProposer(plan.Network, fitted, critics);
        cost = new NetworkCost(plan.Network, pool);

        // Under a separate data-collection gain, rollouts say nothing about the learned one.
        watch = isLive && settings.PlayGain is null ? new BlowUpWatch(initial, settings.Iterations) : null;
        proposeStep = (agent, workspace) => proposer.Propose(agent, Gain, radius, workspace);
    }

    public Gain Gain { get; }

    public Gain PlayGain => Gain;

    public ReadOnlySpan<double> StateLimits => watch is null ? [] : watch.LimitsFor(Gain);

    public void Add(Rollout rollout)
    {
        // Samples from a blow-up are dropped: they would swamp the rest, and on a real system they are far from linear.
        blewUp = watch?.Accept(rollout, Gain) == false;
        if (!blewUp)
        {
            fitted.Add(rollout);
            critics.Update(Gain, rollout, evaluate: false);
        }
    }

    public void Improve()
    {
        if (blewUp)
        {
            radius /= 2;
            return;
        }

        critics.Update(Gain, samples: null, evaluate: true);
        Step();
        radius = Math.Min(WidestRadius, radius * 1.1);
    }

    public Conclusion Conclude(IReadOnlyList<Gain?> history)
    {
        List<string> notes = watch is { BlowUps: > 0 }
            ? [$"{watch.BlowUps} rollout(s) blew up and were cut short. Learning went back to an earlier gain each time."]
            : [];
        if (history.Count == 1)
        {
            return new(initial, LearningOutcome.Completed, notes);
        }

        var diagnosis = new StallDiagnosis(initial.Network, fitted, critics, proposer);
        if (!fitted.IsComplete)
        {
            return new(initial, LearningOutcome.Stalled, [diagnosis.WithoutModel(), .. notes]);
        }

        var judge = new HandOver(fitted, cost, initial);
        var (gain, chosenCost, cheapestCost) = judge.Choose(
            history.Skip(1).Where((_, step) => watch?.Allows(step + 1) != false).OfType<Gain>()
        );
        if (double.IsInfinity(chosenCost))
        {
            bool isPlain = fitted.Samples >= 10L * fitted.SamplesNeeded && judge.StableDraws(initial) == 0;
            return new(
                initial,
                isPlain ? LearningOutcome.Diverged : LearningOutcome.Stalled,
                [StallDiagnosis.Unstable(isPlain), .. notes]
            );
        }

        const int Recent = 5;
        double earlierCost = history[Math.Max(0, history.Count - 1 - Recent)] is { } earlier
            ? cost.Of(fitted.Model, earlier)
            : double.PositiveInfinity;
        string? stall = diagnosis.Explain(chosenCost, cheapestCost, earlierCost);
        return stall is null
            ? new(gain, LearningOutcome.Completed, notes)
            : new(gain, LearningOutcome.Stalled, [stall, .. notes]);
    }

    /// <summary>Takes the proposed step, or a half or a quarter of it, if the fitted model of the whole network agrees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step()
    {
        if (!fitted.IsComplete)
        {
            return;
        }

        pool.For(Gain.Network.AgentCount, proposeStep);
        double current = cost.Of(fitted.Model, Gain);
        bool isUnstable = double.IsInfinity(current);
        for (int halving = 0; halving < Halvings; halving++)
        {
            // When newer data shows the gain to be unstable, the way out is back toward the initial one.
            double share = isUnstable ? Math.ScaleB(1, halving + 1 - Halvings) : Math.ScaleB(1, -halving);
            Gain.CopyTo(candidate);
            Vectors.Scale(candidate.Values, isUnstable ? 1 - share : 1);
            Vectors.AddScaled(candidate.Values, share, isUnstable ? initial.Values : proposer.Step.Values);
            if (cost.Of(fitted.Model, candidate) < Tolerance * current)
            {
                candidate.CopyTo(Gain);
                return;
            }
        }
    }
}
