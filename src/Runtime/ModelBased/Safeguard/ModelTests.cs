using MalspiGen.Identification;
using static System.FormattableString;

namespace MalspiGen.Safeguard;

/// <summary>Tests the fitted model's form against its data, before any gain is judged on it.</summary>
internal sealed class ModelTests
{
    private static readonly Thresholds Limits = Thresholds.Standard;

    private readonly FittedModel fitted;

    public ModelTests(FittedModel fitted)
    {
        this.fitted = fitted;
        Agents = Validation.Of(fitted);
    }

    public AgentValidation[] Agents { get; }

    public bool Passed => Array.TrueForAll(Agents, Passes);

    public static bool Passes(AgentValidation agent) => IsWhite(agent.Residuals) && Predicts(agent.HeldOut);

    /// <summary>What the user should know about the model and the costs.</summary>
    public IEnumerable<string> Notes()
    {
        const string Consequence = "So gains were held to wider margins, and predicted costs are rough.";
        if (Worst(agent => IsWhite(agent.Residuals) ? 0 : agent.Residuals.Largest) is var (coloured, validation))
        {
            var scores = validation.Residuals;
            string partner = scores.WithInputs > scores.WithPast ? "past inputs" : "their own past";
            string remedy =
                validation.Order >= fitted[coloured].HighestOrder
                    ? "It already has all the lags allowed; a longer sample time would let them reach further."
                    : "The system may be nonlinear, or a state edge may be missing.";
            yield return Invariant($"The model does not explain agent {coloured}: its residuals correlate with {partner}, ")
                + Invariant($"at {scores.Largest / Math.Sqrt(scores.Samples):0.00}. {remedy} {Consequence}");
        }

        if (Worst(agent => Predicts(agent.HeldOut) ? 0 : agent.HeldOut!.Ratio) is var (drifting, heldOut))
        {
            yield return Invariant(
                $"A model of one half of the data predicts agent {drifting} in the other with {heldOut.HeldOut!.Ratio:G3} "
            ) + $"times the noise's variance as its error. The system changes with time, or is nonlinear. {Consequence}";
        }

        if (Largest(fit => fit.Unexplained) is var (rough, unexplained))
        {
            yield return Invariant(
                $"Agent {rough}'s costs are not a quadratic function of its cost set's readings and inputs: {unexplained:0%} "
            )
                + "of their variance is left, by noise, a missing cost edge or another shape. The gain is for the nearest "
                + "quadratic cost.";
        }

        if (fitted.Origin is null && Largest(fit => fit.LinearShare) is var (tilted, _))
        {
            yield return $"Agent {tilted}'s costs have linear terms, so zero is not its cheapest operating point. A gain cannot "
                + "move that point; give targets in the signals.";
        }
    }

    private static bool Predicts(HeldOutScores? scores) =>
        scores is null || scores.Ratio <= Limits.HeldOutRatio || scores.Disagreement <= Limits.ClearErrors;

    private static bool IsWhite(ResidualScores scores) =>
        scores.Largest <= Math.Max(Limits.ClearErrors, Limits.ResidualCorrelation * Math.Sqrt(scores.Samples));

    private (int Agent, AgentValidation Validation)? Worst(Func<AgentValidation, double> fault) =>
        Agents.Index().MaxBy(agent => fault(agent.Item)) is var worst && fault(worst.Item) > 0 ? worst : null;

    private (int Agent, double Share)? Largest(Func<CostFit, double> share) =>
        fitted.CostFits.Select(share).DefaultIfEmpty().Index().MaxBy(agent => agent.Item) is var worst
        && worst.Item > Limits.Worthwhile
            ? worst
            : null;
}
