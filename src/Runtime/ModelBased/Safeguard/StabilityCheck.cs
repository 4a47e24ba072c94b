using MalspiGen.Identification;
using static System.FormattableString;

namespace MalspiGen.Safeguard;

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

    /// <summary>
    /// The evidence for a gain that nobody has tried. A null check stands for a log too poor to fit a model to.
    /// </summary>
    public static string Describe(StabilityCheck? check) =>
        "The gain has not been tried. "
        + check switch
        {
            null => "The log is too short or too poorly excited to fit a model, so there is no evidence that it is stable.",
            { Cost: double.PositiveInfinity } => "It is unstable on a linear model fitted to the log. Do not use it.",
            _ => check.Describe(),
        };

    private string Describe()
    {
        string tests = Array.TrueForAll(Validation, ModelTests.Passes) ? "passes" : "does not pass all";
        string against = double.IsFinite(InitialCost) ? Invariant($" against the initial gain's {InitialCost:G5}") : "";
        return $"A linear model with up to {Validation.Max(agent => agent.Order)} lag(s) {tests} its tests on the log. "
            + Invariant($"On it the gain is stable, and costs {Cost:G5}{against}. ")
            + Invariant($"It is stable on {StableDraws} of {Draws} models drawn at up to {Inflation} times the fit's standard ")
            + $"errors, and on {StableAlternatives} of {Alternatives} models of other forms.";
    }
}
