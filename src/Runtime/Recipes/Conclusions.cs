using MalspiGen.Identification;
using MalspiGen.Safeguard;
using static System.FormattableString;

namespace MalspiGen.Recipes;

/// <summary>
/// Picks the gain that a guarded recipe hands over, compares it with the best on the model, and says what would help.
/// </summary>
internal sealed class Conclusions(GuardedLearner learner, GuardedSetup setup, BlowUpWatch? watch)
{
    private const int BestSteps = 100;

    // A cost that was this many times higher a few iterations before the end is still falling.
    private const double Progress = 1.01;
    private const int Recent = 5;

    private static readonly Thresholds Limits = Thresholds.Standard;

    private readonly FittedModel fitted = setup.Fitted;
    private readonly List<string> notes = [];
    private LearningOutcome outcome = LearningOutcome.Completed;

    private bool StartRanAway => watch?.StartRanAway == true && setup.Start == setup.Initial;

    private string MoreData =>
        setup.IsLive ? "More exploration or more samples" : "A longer log, or one with larger moves of the inputs,";

    /// <param name="history">
    /// The initial gain, and the gain after each step; null for one that did badly when it was measured.
    /// </param>
    public Conclusion Draw(IReadOnlyList<Gain?> history)
    {
        var (gain, stability) = fitted.IsComplete ? Judge(history) : WithoutModel(history.Count > 1);
        if (watch is { BlowUps: > 0 })
        {
            notes.Add($"{watch.BlowUps} rollout(s) blew up and were cut short. Learning went back to an earlier gain each time.");
        }

        if (history.Count(earlier => earlier is null) is > 0 and int discredited && !StartRanAway)
        {
            notes.Add(
                $"{discredited} gain(s) measured clearly worse than an earlier one, and were ruled out whatever the model said."
            );
        }

        return new(gain, outcome, notes) { Stability = stability };
    }

    private static string Agents(IEnumerable<int> agents) =>
        agents.ToList() is [var first, _, ..] all ? $"agent {first} and {all.Count - 1} other(s)" : $"agent {agents.First()}";

    private void End(LearningOutcome ending, string note)
    {
        outcome = ending;
        notes.Add(note);
    }

    private (Gain, StabilityCheck?) WithoutModel(bool hasIterated)
    {
        string cause =
            fitted.Samples < fitted.SamplesNeeded
                ? $"{fitted.Samples} samples are too few to check any step, which takes {fitted.SamplesNeeded}. Use more samples."
                : $"the states and inputs around agent {fitted.FirstUnfitted} are linearly dependent in the data. More "
                    + "exploration would help.";
        if (StartRanAway)
        {
            End(
                LearningOutcome.Diverged,
                $"The state blows up under the initial gain, and there is no model to find another on: {cause}"
            );
        }
        else if (hasIterated)
        {
            End(LearningOutcome.Stalled, $"Learning stalled: {cause}");
        }

        return (setup.Initial, null);
    }

    private (Gain, StabilityCheck?) Judge(IReadOnlyList<Gain?> history)
    {
        var judge = new HandOver(fitted, setup.Initial, StartRanAway, isContradicted: !ModelHeld(history));
        if (history.Count == 1)
        {
            return (setup.Initial, JudgeStart(judge));
        }

        var ranked = judge.Rank(Candidates(history));
        var chosen = judge.Choose(ranked);

        if (ranked is [var cheapest, ..] && chosen?.Gain != cheapest.Gain && ModelHeld(history))
        {
            foreach (var series in learner.Detuned(cheapest.Gain))
            {
                double toBeat = chosen?.Cost ?? judge.InitialCost;
                chosen = judge.Choose(judge.WithCosts(series).TakeWhile(candidate => candidate.Cost < toBeat)) ?? chosen;
            }
        }

        // A model with lags only approximates the hidden dynamics, and a small saving on it can be a small loss in truth.
        bool isSlight =
            fitted.Best.Order > 0 && !learner.FollowsModel && chosen?.Cost > (1 - Limits.Worthwhile) * judge.InitialCost;
        chosen = isSlight ? null : chosen;
        var check = judge.Check(chosen?.Gain ?? setup.Initial);
        if (chosen is null && (StartRanAway || double.IsInfinity(judge.InitialCost)))
        {
            ExplainInstability(check, foundAny: ranked.Count > 0);
        }
        else
        {
            var handed = chosen ?? (setup.Initial, judge.InitialCost);
            check = check with { BestCost = ExplainShortfall(judge, handed.Cost, ranked.FirstOrDefault(handed), history) };
            NoteUnstableStart();
        }

        notes.AddRange(judge.Tests.Notes());
        return (chosen?.Gain ?? setup.Initial, check);
    }

    /// <summary>
    /// With no iterations there is nothing to choose from, but the evidence may still be against the initial gain.
    /// </summary>
    private StabilityCheck JudgeStart(HandOver judge)
    {
        const string Untried = "and no iteration was asked for to find another.";
        var check = judge.Check(setup.Initial);
        if (double.IsInfinity(check.Cost) && check.StableDraws == 0)
        {
            End(LearningOutcome.Diverged, $"The initial gain does not stabilize the fitted model, {Untried}");
        }
        else if (double.IsInfinity(check.Cost))
        {
            End(LearningOutcome.Stalled, $"The data cannot show that the initial gain is stable, {Untried}");
        }

        return check;
    }

    /// <summary>
    /// Whether no trial went wrong in the second half of the run. If one did, a gain that was never tried is no candidate.
    /// </summary>
    private bool ModelHeld(IReadOnlyList<Gain?> history) =>
        Enumerable
            .Range(0, history.Count)
            .Skip(history.Count / 2)
            .All(step => history[step] is not null && watch?.Failed(step) != true);

    private IEnumerable<Gain> Candidates(IReadOnlyList<Gain?> history)
    {
        Gain previous = setup.Initial;
        for (int step = 0; step < history.Count; step++)
        {
            var gain = step == 0 ? setup.Start : history[step];
            if (gain is not null && !gain.HasSameValues(previous) && watch?.Allows(step) != false)
            {
                yield return previous = gain;
            }
        }
    }

    private string? Unexcited() =>
        learner.Region.IsFrozen.Contains(true)
            ? $"for {Agents(Enumerable.Range(0, fitted.Network.AgentCount).Where(agent => learner.Region.IsFrozen[agent]))}: "
                + $"the effect of the inputs is lost in the noise. {MoreData} would help."
            : null;

    private void NoteUnstableStart()
    {
        if (StartRanAway || (learner.HasSearched && double.IsInfinity(fitted.Best.CostWithoutIdleSums(setup.Initial))))
        {
            string fault = StartRanAway ? "does not stabilize the system" : "is not stable on the fitted model";
            notes.Add($"The initial gain {fault}, so learning went on from a stabilizing gain that was found on the model.");
            notes.AddRange(new InstabilityDiagnosis(fitted, setup.Initial).LikelyMistakes());
        }
    }

    /// <summary>
    /// No gain can be vouched for, and the initial one is unstable on the model or leaves the integrators idle.
    /// </summary>
    private void ExplainInstability(StabilityCheck initial, bool foundAny)
    {
        var diagnosis = new InstabilityDiagnosis(fitted, setup.Initial);
        bool isAmple = fitted.Samples >= Limits.AmpleSamples * fitted.SamplesNeeded;
        if (StartRanAway || (isAmple && double.IsInfinity(initial.Cost) && initial.StableDraws == 0))
        {
            string cause = foundAny
                ? $"A gain stabilizes the fitted model, but the data is too thin to vouch for it. {MoreData} would help."
                : diagnosis.UnreachedMode()
                    ?? (Unexcited() is { } held ? $"The search for another stalled {held}" : diagnosis.Pattern());
            End(LearningOutcome.Diverged, $"The data shows that the initial gain does not stabilize the system. {cause}");
            notes.AddRange(diagnosis.LikelyMistakes());
        }
        else if (Unexcited() is { } unexcited)
        {
            End(LearningOutcome.Stalled, $"Learning stalled {unexcited}");
        }
        else if (double.IsFinite(initial.Cost) && !foundAny)
        {
            End(
                LearningOutcome.Stalled,
                "Learning stalled: no gain was found that stabilizes the integrators. The inputs may be unable to hold those "
                    + "states at rest."
            );
        }
        else
        {
            string which = double.IsFinite(initial.Cost) ? "any gain with integral action" : "the initial gain, or any other,";
            End(
                LearningOutcome.Stalled,
                $"Learning stalled: the data cannot yet show that {which} is stable. {MoreData} would help."
            );
        }
    }

    /// <summary>Notes what is left to save, if that is worthwhile, and returns the cost of the best gain on the model.</summary>
    private double ExplainShortfall(
        HandOver judge,
        double handed,
        (Gain Gain, double Cost) cheapest,
        IReadOnlyList<Gain?> history
    )
    {
        var best = cheapest.Gain.Clone();
        learner.Descent.Forget();
        double bestCost = learner.Descent.Descend(fitted.Best.Cost, fitted.Best.Linear, best, BestSteps, 1e-4);
        double left = bestCost > 0 ? (handed / bestCost) - 1 : 0;
        string gap = Invariant($"The gain costs {left:0%} more than the best on the fitted model");
        if ((Unexcited() ?? learner.StallCause()) is { } held)
        {
            End(LearningOutcome.Stalled, $"Learning stalled {held}");
            return bestCost;
        }

        if (left > Limits.Worthwhile)
        {
            ExplainGap(gap, handed, cheapest.Cost, bestCost, history);
        }
        else if (bestCost > 0 && UncertaintyNote(left, judge.ExpectedRegret(best, learner.Descent), bestCost) is { } uncertainty)
        {
            notes.Add(uncertainty);
        }

        if (MemoryAdvice.For(fitted, best, bestCost) is { } advice)
        {
            notes.Add(advice);
        }

        return bestCost;
    }

    /// <summary>
    /// Why a gain that is near the model's optimum may not be near the true one; null if there is no such reason.
    /// </summary>
    private string? UncertaintyNote(double left, double regret, double bestCost)
    {
        double expectedGap = left + regret;
        double unluckyGap = left + (Limits.UnluckyRegret * regret);
        if (unluckyGap > Limits.Worthwhile)
        {
            return Invariant($"The data leaves the model uncertain, so the gain may be {unluckyGap:0%} above the best. ")
                + $"{MoreData} would help.";
        }

        // Noise on the sensors adds to every cost on the model, and so hides part of a gap. At most, all the noise is such.
        double noise = fitted.Best.Cost.Of(fitted.Best.Linear.Damped(0), new(fitted.Network)) / bestCost;
        if (expectedGap > Limits.HiddenGap * Math.Max(1 - noise, Limits.LeastSignal))
        {
            return Invariant(
                    $"The gain may be {expectedGap:0.0%} above the best on the model, where fresh noise makes {noise:0%} "
                ) + "of the cost. If that noise is the sensors', the true gap is several times wider.";
        }

        return fitted.Samples < Limits.ShortRecord
            ? $"Slow dynamics can hide in only {fitted.Samples} samples, so the predicted costs are rough."
            : null;
    }

    private void ExplainGap(string gap, double handed, double cheapest, double best, IReadOnlyList<Gain?> history)
    {
        string cautious =
            $"{gap}. It is gentler on purpose: the data is too thin to vouch for the bolder ones. {MoreData} would help.";
        if (handed - cheapest > cheapest - best)
        {
            End(LearningOutcome.Stalled, cautious);
        }
        else if (!ModelHeld(history) && (learner.FollowsModel || watch is { BlowUps: > 0 }))
        {
            End(
                LearningOutcome.Stalled,
                $"{gap}, but trials contradict that model. The system may be nonlinear, or a state edge may be missing."
            );
        }
        else if (history.Count - 1 == setup.Settings.Iterations && WasFalling(history, handed))
        {
            notes.Add($"{gap}, and its cost was still falling. More iterations would help.");
        }
        else if (learner.FollowsModel && handed > (1 + Limits.Worthwhile) * cheapest)
        {
            // Its steps did lead downhill, and were refused.
            End(LearningOutcome.Stalled, cautious);
        }
        else
        {
            End(LearningOutcome.Stalled, $"{gap}, and learning has stalled. {learner.Remedy()}");
        }
    }

    private bool WasFalling(IReadOnlyList<Gain?> history, double handed) =>
        (history[Math.Max(0, history.Count - 1 - Recent)], history[^1]) is ({ } earlier, { } last)
        && fitted.Best.CostOf(last) < Progress * handed
        && fitted.Best.CostOf(earlier) > Progress * handed;
}
