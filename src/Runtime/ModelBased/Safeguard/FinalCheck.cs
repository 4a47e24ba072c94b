using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>The gain to use, what the user should know, and what the fitted models say of the gain if they were asked.</summary>
internal sealed record Conclusion(Gain Gain, IReadOnlyList<Finding> Findings, StabilityCheck? Stability = null);

/// <summary>The one check between learning and the user: it chooses the gain, and finds why it is no better.</summary>
internal static class FinalCheck
{
    public static Conclusion Of(RunEvidence evidence, IGuardedLearner learner)
    {
        var conclusion = evidence.Fitted.IsComplete ? Judge(evidence, learner) : new(evidence.Initial, [.. NoModel(evidence)]);
        return conclusion with { Findings = [.. conclusion.Findings, .. Trials(evidence)] };
    }

    /// <summary>For a recipe with no safeguard: the gain stands, and the models only report on it.</summary>
    public static Conclusion Report(FittedModel fitted, Gain initial, Gain gain)
    {
        var judge = new RobustnessCheck(fitted, initial);
        var check = judge.Check(gain);
        Finding?[] findings = [double.IsFinite(check.Cost) ? judge.ExcessSensitivity(gain) : null, .. judge.Tests.Findings()];
        return new(gain, [.. findings.OfType<Finding>()], check);
    }

    private static Conclusion Judge(RunEvidence evidence, IGuardedLearner learner)
    {
        // A gain from critics that failed contradicts the model only if the model would have preferred it to the start.
        var best = evidence.Fitted.Best;
        bool isContradicted = evidence.LateFailures.Any(gain =>
            learner is IModelDesigner || best.CostOf(gain) < best.CostOf(evidence.Initial)
        );
        var judge = new RobustnessCheck(evidence.Fitted, evidence.Initial, evidence.InitialFailed, isContradicted);
        if (!evidence.HasIterated)
        {
            return JudgeStart(evidence.Initial, judge);
        }

        var choice = GainChoice.Make(evidence, judge, learner as IModelDesigner);
        var gain = choice.Chosen?.Gain ?? evidence.Initial;
        var check = judge.Check(gain);
        var (findings, bestCost) = new Diagnosis(evidence, learner, judge, choice).Explain(check);
        bool isMistimed = InputFaults.First(evidence.Fitted)?.Cause is InputsActInSameRow;
        if (learner is IModelDesigner && !isMistimed && judge.Tests.NoiseGrowth is { } growth)
        {
            findings.Add(growth);
        }

        return new(gain, [.. findings, .. judge.Tests.Findings()], check with { BestCost = bestCost });
    }

    /// <summary>
    /// With no iterations there is nothing to choose from, but the evidence may still be against the initial gain.
    /// </summary>
    private static Conclusion JudgeStart(Gain initial, RobustnessCheck judge)
    {
        var check = judge.Check(initial);
        var outcome = check.StableDraws == 0 ? LearningOutcome.Diverged : LearningOutcome.Stalled;
        return new(initial, double.IsInfinity(check.Cost) ? [new DoubtfulStart { Outcome = outcome }] : [], check);
    }

    private static IEnumerable<Finding> NoModel(RunEvidence evidence)
    {
        var fitted = evidence.Fitted;
        if (evidence.StartRanAway || evidence.HasIterated)
        {
            var outcome = evidence.StartRanAway ? LearningOutcome.Diverged : LearningOutcome.Stalled;
            yield return new NoModel(fitted.Samples, fitted.SamplesNeeded, fitted.FirstUnfitted) { Outcome = outcome };
        }
    }

    private static IEnumerable<Finding> Trials(RunEvidence evidence)
    {
        if (evidence.BlowUps > 0)
        {
            yield return new RolloutsCutShort(evidence.BlowUps);
        }

        if (evidence.RuledOut is > 0 and int count && !evidence.StartRanAway)
        {
            yield return new GainsRuledOut(count);
        }
    }
}
