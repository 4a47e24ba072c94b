using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Scheduling;
using static System.FormattableString;

namespace MalspiGen.Safeguard;

/// <summary>What a model fitted to a log says about a gain that nobody has tried.</summary>
/// <param name="InitialCost">The model's J for the initial gain; infinite if unstable.</param>
/// <param name="Cost">The model's J for the gain; infinite if unstable.</param>
/// <param name="StableDraws">How many of the other models that the data allows it stabilizes.</param>
/// <param name="Draws">How many of those were drawn.</param>
internal sealed record StabilityCheck(double InitialCost, double Cost, int StableDraws, int Draws)
{
    /// <summary>Null if the log is too poor to fit a model to.</summary>
    public static StabilityCheck? Run(FittedModel fitted, Gain initial, Gain gain, WorkerPool pool)
    {
        var cost = new NetworkCost(gain.Network, pool);
        return fitted.IsComplete
            ? new(
                cost.Of(fitted.Model, initial),
                cost.Of(fitted.Model, gain),
                new HandOver(fitted, cost, initial).StableDraws(gain),
                HandOver.Draws
            )
            : null;
    }

    public static string Describe(StabilityCheck? check) =>
        "The gain has not been tried. "
        + check switch
        {
            null => "The log is too short or too poorly excited to fit a model, so there is no evidence that it is stable.",
            { Cost: double.PositiveInfinity } => "It is unstable on a linear model fitted to the log. Do not use it.",
            _ => Invariant(
                $"It is stable on a linear model fitted to the log, where it costs {check.Cost:G5} against the initial gain's {check.InitialCost:G5}, "
            )
                + Invariant(
                    $"and on {check.StableDraws} of {check.Draws} models drawn at {HandOver.Inflation} times the fit's standard errors."
                ),
        };
}
