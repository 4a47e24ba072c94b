using MalspiGen.Learners;
using MalspiGen.ModelBased.Safeguard;
using static System.FormattableString;

namespace MalspiGen.Notes;

internal sealed partial class Wording
{
    private const string StartIsUnstable = "The data shows that the initial gain does not stabilize the system.";
    private const string WiderMargins = "So larger stability margins were required, and the predicted costs are approximate.";

    /// <summary>
    /// The evidence for a gain that nobody has tried. A null check stands for a log too poor to fit a model to.
    /// </summary>
    public static string Evidence(StabilityCheck? check, LearningOutcome outcome) =>
        "The gain has not been tried. "
        + check switch
        {
            null => "The log is too short or too poorly excited to fit a model, so there is no evidence that it is stable.",
            { Cost: double.PositiveInfinity } when outcome == LearningOutcome.Diverged =>
                "It is unstable on a linear model fitted to the log. Do not use it.",
            { Cost: double.PositiveInfinity } => "The log is too short or too poorly excited to show whether it is stable.",
            _ => Support(check),
        };

    private static string Support(StabilityCheck check)
    {
        string tests = Array.TrueForAll(check.Validation, ModelTests.Passes) ? "passes" : "does not pass all";
        double initial = check.InitialCost;
        string against = double.IsFinite(initial) ? Invariant($" against the initial gain's {initial:G5}") : "";
        return $"A linear model that looks up to {check.Validation.Max(agent => agent.Form.Reach)} step(s) back {tests} its "
            + "tests on the log. "
            + Invariant($"On it the gain is stable, and costs {check.Cost:G5}{against}. ")
            + Invariant($"It is stable on {check.StableDraws} of {check.Draws} models drawn at up to {check.Inflation} times ")
            + $"the fit's standard errors, and on {check.StableAlternatives} of {check.Alternatives} models of other forms.";
    }

    private static string? OfModelTests(Finding finding) =>
        finding switch
        {
            CorrelatedResiduals(var agent, var correlation, var withInputs, var hasAllLags) =>
                $"The model does not explain agent {agent}: its residuals correlate with "
                    + Invariant($"{(withInputs ? "past inputs" : "their own past")}, at {correlation:0.00}. ")
                    + (
                        hasAllLags
                            ? "Its order is already the highest allowed; a longer sample time would extend its memory. "
                            : "The system may be nonlinear, or a state edge may be missing. "
                    )
                    + WiderMargins,
            HalvesDisagree(var agent, var ratio) =>
                $"A model fitted to one half of the data predicts agent {agent} poorly in the other half: the mean squared error "
                    + Invariant($"is {ratio:G3} times the noise variance. The system changes with time, or is nonlinear. ")
                    + WiderMargins,
            MultiplicativeNoise(var agent, var withInputs) =>
                $"The model's errors for agent {agent} grow with the {(withInputs ? "inputs" : "states")}, as when commands are "
                    + "lost, an actuator saturates or the dynamics vary at random. A linear model ignores that, so its best gain "
                    + "can be too high. The pooled recipe does not assume such a model.",
            CostNotQuadratic(var agent, var unexplained) =>
                $"Agent {agent}'s costs are not a quadratic function of its cost set's readings and inputs: "
                    + Invariant($"{unexplained:0%} of their variance is unexplained. The cause may be noise, a missing cost ")
                    + "edge or a cost of another form. The gain was designed for the nearest quadratic cost.",
            CostHasLinearTerms(var agent) =>
                $"Agent {agent}'s costs have linear terms, so zero is not its cheapest operating point. A gain cannot move that "
                    + "point; give targets in the signals.",
            _ => null,
        };

    private string? OfModel(Finding finding) => OfStability(finding) ?? OfShortfall(finding) ?? OfModelTests(finding);

    private string? OfStability(Finding finding) =>
        finding switch
        {
            NoModel(var samples, var needed, var agent) =>
                (
                    finding.Outcome == LearningOutcome.Diverged
                        ? "The state blows up under the initial gain, and there is no model to find another on: "
                        : "Learning stalled: "
                )
                    + (
                        samples < needed
                            ? $"{samples} samples are too few to fit a model, which takes {needed}. Use more samples."
                            : $"the states and inputs around agent {agent} are linearly dependent in the data. More exploration "
                                + "would help."
                    ),
            DoubtfulStart { Outcome: LearningOutcome.Diverged } =>
                "The initial gain does not stabilize the fitted model, and no iteration was asked for to find another.",
            DoubtfulStart =>
                "The model is too uncertain to show that the initial gain is stable, and no iteration was asked for to find "
                    + "another.",
            StartReplaced(var ranAway) =>
                $"The initial gain {(ranAway ? "does not stabilize the system" : "is not stable on the fitted model")}, so "
                    + "learning continued from a stabilizing gain that was found on the model.",
            UnstableStart(Stall(var agents, var cause)) =>
                $"{StartIsUnstable} The search for another stalled for {Named(agents)}: {Of(cause)}",
            UnstableStart(var cause) => $"{StartIsUnstable} {Of(cause)}",
            UnsupportedStabilizer =>
                "A gain stabilizes the fitted model, but that model is too uncertain to show that it stabilizes the system. "
                    + MoreData,
            StabilizerFailedTrials =>
                "Gains that stabilize the fitted model failed when they were tried. An input may saturate, or the system may be "
                    + "nonlinear.",
            UnreachedMode(var magnitude, var agent) =>
                Invariant($"No input reaches an unstable mode, of magnitude {magnitude:G3} and mostly in agent {agent}, as far ")
                    + "as the data shows. It needs an input, or more exploration if it has one.",
            PatternCannotStabilize(var modesAreReached) =>
                $"{(modesAreReached ? "The inputs reach every unstable mode, but the" : "The")} observation pattern seems unable "
                    + "to stabilize the system. Add observation edges or PastStates, or give a stabilizing gain.",
            NegatedGainIsStable =>
                "The negative of the initial gain is stable. It may be written for u = −K x, but gains here mean u = K x.",
            LooksContinuous =>
                "No eigenvalue of the fitted A has a positive real part, so A looks continuous-time. It must be the sampled one.",
            Unexcited => $"the effect of the inputs is too small to distinguish from the noise. {MoreData}",
            UnderFeedback =>
                "the log was taken under feedback, and too little else moves the inputs to tell the process from its controller. "
                    + "Log a test with steps of the set point, or with steps or noise added to the inputs, well above the usual "
                    + "disturbances.",
            InputsActInSameRow =>
                "the readings in a row already show that row's inputs, but inputs are taken to act after the readings. Put "
                    + "\"inputsAct\": \"before\" in the signals, or \"after\" if the inputs do follow the readings.",
            MovesIgnored => "Only the identified recipe uses moveTolerance, so the inputs' moves had no weight.",
            SensitivityAboveLimit { Outcome: null } excess =>
                Invariant($"The gain has a peak sensitivity of {excess.Peak:G3} in agent {excess.Agent}, above maxSensitivity, ")
                    + Invariant($"which is {excess.Limit}. The identified recipe designs within that limit."),
            SensitivityAboveLimit(var agent, var peak, var limit) =>
                Invariant($"Learning stalled: no gain was found within maxSensitivity, which is {limit}. The best has a peak ")
                    + Invariant($"sensitivity of {peak:G3} in agent {agent}. Raise the limit, or give the controllers more ")
                    + "memory or more readings. Only the identified recipe designs within the limit.",
            IntegratorsCannotBeStabilized =>
                "Learning stalled: no gain was found that stabilizes the integrators. The inputs may be unable to hold those "
                    + "states at rest, and then the scenario should have fewer Integrators.",
            StabilityUnproven(var initialIsStable) =>
                "Learning stalled: the model is too uncertain to show that "
                    + $"{(initialIsStable ? "any gain with integral action" : "the initial gain, or any other,")} is stable. "
                    + MoreData,
            _ => null,
        };

    private string? OfShortfall(Finding finding) =>
        finding switch
        {
            Shortfall(var share, var cause) =>
                Invariant($"The gain costs {share:0%} more than the best on the fitted model")
                    + cause switch
                    {
                        Detuned =>
                            ". It was detuned, because the model is too uncertain to show that a higher gain is stable and "
                                + $"better. {MoreData}",
                        PassedOver =>
                            ". The critics made one that is cheaper there, but the data cannot show that it is stable and "
                                + $"better. {MoreData}",
                        ModelContradicted =>
                            ", but trials contradict that model. The system may be nonlinear, or a state edge may be missing.",
                        StillFalling => ", and its cost was still falling. More iterations would help.",
                        _ when finding.Outcome == LearningOutcome.Stalled => $", and learning has stalled. {Of(cause)}",
                        _ => $". {Of(cause)}",
                    },
            FlatCost => "The cost is flat around the gain; more iterations would help.",
            UnrememberedLags(var lags) =>
                $"The model needs {lags} lag(s), which suggests a delay, a slow actuator or sensor noise, but the critics assume "
                    + "that the readings are the whole state. The identified recipe, or more PastInputs and PastStates, would "
                    + "help.",
            UncertainOptimum(var share) =>
                Invariant($"The model is uncertain, so the gain may cost {share:0%} more than the best one. {MoreData}"),
            GapHiddenByNoise(var share, var noise) =>
                Invariant($"The gain may cost {share:0.0%} more than the best on the model. Unpredictable noise accounts for ")
                    + Invariant($"{noise:0%} of the cost there. If that is sensor noise, the true gap is several times wider."),
            ShortRecord(var samples) => $"Slow dynamics can hide in only {samples} samples, so the predicted costs are rough.",
            MemoryWouldPay(var states, var inputs, var saving) =>
                $"The readings are not the whole state. On the fitted model, {(states > 0 ? $"PastStates = {states} and " : "")}"
                    + Invariant($"PastInputs = {inputs} would save {saving:0%} of the best cost."),
            _ => null,
        };
}
