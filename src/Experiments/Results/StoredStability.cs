using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;

namespace MalspiGen.Experiments.Results;

/// <summary>What the fitted models say about a gain. A cost is null where the gain is unstable.</summary>
/// <remarks>Release 1.0 stored only the first four values.</remarks>
internal sealed record StoredStability(double? InitialCost, double? Cost, int StableDraws, int Draws)
{
    /// <summary>The columns of the tests and the margins.</summary>
    public const int NumbersForAgent = 11;

    public double? Inflation { get; init; }

    public int? StableAlternatives { get; init; }

    public int? Alternatives { get; init; }

    public double? BestCost { get; init; }

    public StoredTests? Tests { get; init; }

    /// <summary>Null if the gain is unstable on the model.</summary>
    public StoredMargins? Margins { get; init; }

    public static StoredStability? From(StabilityCheck? check) =>
        check is null
            ? null
            : new(Summary.Finite(check.InitialCost), Summary.Finite(check.Cost), check.StableDraws, check.Draws)
            {
                Inflation = check.Inflation,
                StableAlternatives = check.StableAlternatives,
                Alternatives = check.Alternatives,
                BestCost = Summary.Finite(check.BestCost),
                Tests = StoredTests.From(check.Validation),
                Margins = check.Margins.Length > 0 ? StoredMargins.From(check.Margins) : null,
            };
}

/// <summary>Each agent's <see cref="AgentValidation"/>, by columns, so that a large network repeats no names.</summary>
internal sealed record StoredTests
{
    public required int[] Order { get; init; }

    /// <summary>
    /// About how many steps back each equation looks. Up to release 1.1 that was its order, and was not stored.
    /// </summary>
    public int[]? Reach { get; init; }

    public required bool[] Passed { get; init; }

    public required double?[] Autocorrelation { get; init; }

    public required double?[] InputCorrelation { get; init; }

    public required double?[] HeldOutRatio { get; init; }

    public required double?[] Disagreement { get; init; }

    public static StoredTests From(AgentValidation[] agents) =>
        new()
        {
            Order = [.. agents.Select(agent => agent.Form.Order)],
            Reach = [.. agents.Select(agent => agent.Form.Reach)],
            Passed = [.. agents.Select(ModelTests.Passes)],
            Autocorrelation = [.. agents.Select(agent => Summary.Rounded(agent.Residuals.WithPast))],
            InputCorrelation = [.. agents.Select(agent => Summary.Rounded(agent.Residuals.WithInputs))],
            HeldOutRatio = [.. agents.Select(agent => Summary.Rounded(agent.HeldOut?.Ratio))],
            Disagreement = [.. agents.Select(agent => Summary.Rounded(agent.HeldOut?.Disagreement))],
        };
}

/// <summary>Each agent's <see cref="AgentMargins"/>, by columns. Null stands for infinity.</summary>
internal sealed record StoredMargins
{
    public required double[] LowerGain { get; init; }

    public required double?[] UpperGain { get; init; }

    public required double?[] Delay { get; init; }

    /// <summary>The peak sensitivity Ms. Releases up to 1.1 did not store it.</summary>
    public double?[]? Sensitivity { get; init; }

    public static StoredMargins From(AgentMargins[] agents) =>
        new()
        {
            LowerGain = [.. agents.Select(agent => Summary.Rounded(agent.LowerGain) ?? 0)],
            UpperGain = [.. agents.Select(agent => Summary.Rounded(agent.UpperGain))],
            Delay = [.. agents.Select(agent => Summary.Rounded(agent.Delay))],
            Sensitivity = [.. agents.Select(agent => Summary.Rounded(agent.Sensitivity))],
        };
}
