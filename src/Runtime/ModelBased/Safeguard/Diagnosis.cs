using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Synthesis;
using static MalspiGen.LearningOutcome;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>Finds why the gain that was chosen is not the best on the model, or why no stable one could be chosen.</summary>
internal sealed class Diagnosis(RunEvidence evidence, IGuardedLearner learner, RobustnessCheck judge, GainChoice choice)
{
    private const int BestSteps = 100;

    // A cost that was this many times higher a few iterations before the end is still falling.
    private const double Progress = 1.01;
    private const int Recent = 5;

    private static readonly Thresholds Limits = Thresholds.Standard;

    private readonly FittedModel fitted = evidence.Fitted;
    private readonly IModelDesigner? designer = learner as IModelDesigner;

    /// <summary>
    /// Whether critics gave a gain that measured clearly better than the start, which no model may call stalled.
    /// </summary>
    private bool IsProved =>
        designer is null && choice.Chosen is var (gain, _) && evidence.MeasuredBetter(gain, evidence.Initial);

    /// <summary>The findings, and the cost of the best gain on the model if one was looked for.</summary>
    /// <param name="check">What the models say of the gain that is handed over.</param>
    public (List<Finding> Findings, double? BestCost) Explain(StabilityCheck check)
    {
        bool isDataSound = (UnexcitedAgents() ?? InputFaults.Feedback(fitted)) is null;
        if (choice.Chosen is null && isDataSound && LimitOutOfReach() is { } excess)
        {
            return ([excess with { Outcome = evidence.StartRanAway ? Diverged : Stalled }], null);
        }

        if (choice.Chosen is null && (evidence.StartRanAway || double.IsInfinity(judge.InitialCost)))
        {
            return ([.. Instability(check)], null);
        }

        var handed = choice.Chosen ?? (evidence.Initial, judge.InitialCost);
        if (designer is null && (judge.Tests.NoiseGrowth is not null || double.IsInfinity(handed.Cost)))
        {
            return ([.. WithoutOptimum(), .. ReplacedStart()], null);
        }

        var cheapest = choice.Cheapest ?? handed;
        var best = cheapest.Gain.Clone();
        var descent = designer?.Descent ?? new(fitted.Network, fitted.Pool);
        descent.Forget();
        double bestCost = descent.Descend(fitted.Best.Cost, fitted.Best.Linear, best, BestSteps, 1e-4);
        double left = bestCost > 0 ? (handed.Cost / bestCost) - 1 : 0;
        if (Obstacle(isShort: left > Limits.Worthwhile) is { } stall)
        {
            return ([stall with { Outcome = Stalled }, .. Caveats(), .. ReplacedStart()], bestCost);
        }

        var gap =
            left > Limits.Worthwhile ? Gap(left, handed.Cost, cheapest.Cost, bestCost)
            : bestCost > 0 ? Uncertainty(left, judge.ExpectedRegret(best, descent), bestCost)
            : null;

        // A gain that is still improving may be slow for a reason that the learner knows.
        var slowness = gap is Shortfall(_, StillFalling) ? Caveats().FirstOrDefault() : null;
        Finding?[] findings = [gap, slowness, MemoryAdvice.For(fitted, best, bestCost), .. ReplacedStart()];
        return ([.. findings.OfType<Finding>()], bestCost);
    }

    private IEnumerable<Finding> Caveats() => learner.Findings().Where(finding => finding is not Stall);

    /// <summary>Why some agents could take no step. Critics that stopped only near the optimum are no obstacle.</summary>
    /// <remarks>Where the readings are not the whole state, that is why critics fail, and more samples would not help.</remarks>
    private Finding? Obstacle(bool isShort)
    {
        var stall = isShort || choice.Chosen is null ? learner.Findings().OfType<Stall>().FirstOrDefault() : null;
        var own = stall is null ? null : MissingLags() ?? (Finding)stall;
        return IsProved ? null : UnexcitedAgents() ?? own;
    }

    /// <summary>The model's optimum is not the system's, so only the critics and the data can say what is left to save.</summary>
    private IEnumerable<Finding> WithoutOptimum()
    {
        var cause = UnexcitedAgents() ?? learner.Findings().FirstOrDefault() ?? MissingLags();
        if (choice.Chosen is null)
        {
            return [(cause ?? learner.Weakness()) with { Outcome = Stalled }];
        }

        return cause is null ? [] : [cause with { Outcome = cause is Stall && !IsProved ? Stalled : null }];
    }

    /// <summary>Null unless even the best candidate, or with none a stable initial gain, is above the limit on Ms.</summary>
    private SensitivityAboveLimit? LimitOutOfReach() =>
        choice.Cheapest is var (gain, _) ? judge.ExcessSensitivity(gain)
        : double.IsFinite(judge.InitialCost) ? judge.ExcessSensitivity(evidence.Initial)
        : null;

    private Stall? UnexcitedAgents() => InputFaults.First(fitted);

    private IEnumerable<Finding> ReplacedStart() =>
        evidence.StartRanAway
        || (evidence.HasSearched && double.IsInfinity(fitted.Best.CostWithoutUnusedIntegrators(evidence.Initial)))
            ? [new StartReplaced(evidence.StartRanAway), .. new InstabilityDiagnosis(fitted, evidence.Initial).LikelyMistakes()]
            : [];

    /// <summary>
    /// No gain can be shown to be stable, and the initial one is unstable on the model or leaves the integrators unused.
    /// </summary>
    private IEnumerable<Finding> Instability(StabilityCheck initial)
    {
        // A model of such a log can be unstable although the process is not.
        if ((UnexcitedAgents() is { Cause: not Unexcited } fault ? fault : InputFaults.Feedback(fitted)) is { } flaw)
        {
            return [flaw with { Outcome = Stalled }];
        }

        bool foundAny = choice.Cheapest is not null;
        bool isStable = double.IsFinite(initial.Cost);
        bool isBelieved = evidence.InitialSurvived ? Limits.CanOverruleTrials(fitted) : Limits.HasAmpleSamples(fitted);
        if (evidence.StartRanAway || (isBelieved && initial.IsSurelyUnstable))
        {
            var modes = new InstabilityDiagnosis(fitted, evidence.Initial);
            var otherwise = evidence.HasSearched && !evidence.ModelHeld ? new StabilizerFailedTrials() : modes.Pattern();
            var cause = foundAny ? new UnsupportedStabilizer() : modes.UnreachedMode() ?? UnexcitedAgents() ?? otherwise;
            return [new UnstableStart(cause) { Outcome = Diverged }, .. modes.LikelyMistakes()];
        }

        Finding doubt = isStable && !foundAny ? new IntegratorsCannotBeStabilized() : new StabilityUnproven(isStable);
        return [(UnexcitedAgents() ?? doubt) with { Outcome = Stalled }];
    }

    /// <summary>
    /// Why a gain that is near the model's optimum may not be near the true one; null if there is no such reason.
    /// </summary>
    private Finding? Uncertainty(double left, double regret, double bestCost)
    {
        double expectedGap = left + regret;
        double unluckyGap = left + (Limits.UnluckyRegret * regret);
        if (unluckyGap > Limits.Worthwhile)
        {
            return new UncertainOptimum(unluckyGap);
        }

        // Noise on the sensors adds to every cost on the model, and so hides part of a gap. At most, all the noise is such.
        double noise = fitted.Best.Cost.Of(fitted.Best.Linear.Damped(0), new(fitted.Network)) / bestCost;
        if (expectedGap > Limits.HiddenGap * Math.Max(1 - noise, Limits.LeastSignal))
        {
            return new GapHiddenByNoise(expectedGap, noise);
        }

        return fitted.Samples < Limits.ShortRecord ? new ShortRecord(fitted.Samples) : null;
    }

    private Shortfall Gap(double left, double handed, double cheapest, double best)
    {
        Finding cause =
            handed - cheapest > cheapest - best ? (designer is null ? new PassedOver() : new Detuned())
            : judge.IsContradicted && (designer is not null || evidence.BlowUps > 0) ? new ModelContradicted()
            : evidence.RanToEnd && WasFalling(handed) ? new StillFalling()
            : designer is null ? MissingLags() ?? learner.Weakness()
            : handed > (1 + Limits.Worthwhile) * cheapest ? new Detuned()
            : learner.Weakness();
        return new(left, cause) { Outcome = cause is StillFalling || IsProved ? null : Stalled };
    }

    private UnrememberedLags? MissingLags()
    {
        var network = fitted.Network;
        int lags = fitted.Best.Estimates.Select((estimate, agent) => estimate.Order > Memory(agent) ? estimate.Order : 0).Max();
        return lags > 0 ? new(lags) : null;

        int Memory(int agent) => Math.Max(network.PastInputs(agent), network.PastStates(agent));
    }

    private bool WasFalling(double handed) =>
        (evidence.Credible[Math.Max(0, evidence.Credible.Count - 1 - Recent)], evidence.Credible[^1]) is ({ } earlier, { } last)
        && fitted.Best.CostOf(last) < Progress * handed
        && fitted.Best.CostOf(earlier) > Progress * handed;
}
