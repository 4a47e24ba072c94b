using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>Tests the fitted model's form against its data, before any gain is judged on it.</summary>
internal sealed class ModelTests
{
    private static readonly Thresholds Limits = Thresholds.Standard;

    private readonly FittedModel fitted;

    public ModelTests(FittedModel fitted)
    {
        this.fitted = fitted;
        Agents = Validation.Of(fitted);
        var (agent, growth) = Enumerable.Range(0, Agents.Length).Select(fitted.NoiseGrowthOf).Index().MaxBy(Excess);
        NoiseGrowth = Excess((agent, growth)) > 1 ? new(agent, growth.WithInputs) : null;

        static double Excess((int Agent, NoiseGrowth Growth) entry) =>
            entry.Growth.Correlation / Math.Max(Limits.NoiseGrowth, Limits.ClearErrors / Math.Sqrt(entry.Growth.Samples));
    }

    public AgentValidation[] Agents { get; }

    /// <summary>Null if the size of the residuals does not depend on the signals, as the model assumes.</summary>
    public MultiplicativeNoise? NoiseGrowth { get; }

    public bool Passed => Array.TrueForAll(Agents, Passes);

    public static bool Passes(AgentValidation agent) => IsWhite(agent.Residuals) && Predicts(agent.HeldOut);

    /// <summary>What the user should know about the model and the costs.</summary>
    public IEnumerable<Finding> Findings()
    {
        if (Worst(agent => IsWhite(agent.Residuals) ? 0 : agent.Residuals.Largest) is var (coloured, validation))
        {
            var scores = validation.Residuals;
            yield return new CorrelatedResiduals(
                coloured,
                Correlation: scores.Largest / Math.Sqrt(scores.Samples),
                WithInputs: scores.WithInputs > scores.WithPast,
                HasAllLags: validation.Form.Order >= fitted[coloured].HighestOrder
            );
        }

        if (Worst(agent => Predicts(agent.HeldOut) ? 0 : agent.HeldOut!.Ratio) is var (drifting, heldOut))
        {
            yield return new HalvesDisagree(drifting, heldOut.HeldOut!.Ratio);
        }

        if (Largest(fit => fit.Unexplained) is var (rough, unexplained))
        {
            yield return new CostNotQuadratic(rough, unexplained);
        }

        if (fitted.Origin is null && Largest(fit => fit.LinearShare) is var (tilted, _))
        {
            yield return new CostHasLinearTerms(tilted);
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
