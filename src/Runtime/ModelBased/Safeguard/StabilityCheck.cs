using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>What the models fitted to the data say about a gain.</summary>
/// <param name="InitialCost">The model's J for the initial gain; infinite if unstable.</param>
/// <param name="Cost">The model's J for the gain; infinite if unstable.</param>
/// <param name="StableDraws">How many of the models drawn from the fit's uncertainty it stabilizes.</param>
/// <param name="Draws">How many were drawn.</param>
internal sealed record StabilityCheck(double InitialCost, double Cost, int StableDraws, int Draws)
{
    /// <summary>How many times the fit's standard errors the draws use.</summary>
    public required double Inflation { get; init; }

    /// <summary>
    /// The models of other forms: higher orders, each half of the data, and after a failed test other input strengths.
    /// </summary>
    public required int Alternatives { get; init; }

    public required int StableAlternatives { get; init; }

    /// <summary>For each agent.</summary>
    public required AgentValidation[] Validation { get; init; }

    /// <summary>For each agent, on the fitted model; empty if the gain is unstable there.</summary>
    public required AgentMargins[] Margins { get; init; }

    /// <summary>The model's J for the best controller that was found on it, if one was looked for.</summary>
    public double? BestCost { get; init; }

    /// <summary>Whether the gain is unstable on the fitted model, and on every draw.</summary>
    public bool IsSurelyUnstable => double.IsInfinity(Cost) && StableDraws == 0;
}
