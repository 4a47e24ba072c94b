using MalspiGen.Identification;
using MalspiGen.Models;

namespace MalspiGen.Safeguard;

/// <summary>Judges gains on the fitted model, and on other models that the data also allows.</summary>
internal sealed class HandOver(FittedModel fitted, NetworkCost cost, Gain initial)
{
    public const int Draws = 16;

    /// <summary>The draws use this many times the fit's standard errors, so that few of them cover unlikely plants too.</summary>
    public const double Inflation = 2;

    // On a drawn model, a gain may cost this much more than the initial one and still count as no worse.
    private const double Slack = 1.02;

    private readonly LinearModel drawn = new(initial.Network);
    private readonly double?[] initialCosts = new double?[Draws];

    /// <summary>The cheapest candidate that is no worse than the initial gain on every drawn model, and the cheapest of all.</summary>
    public (Gain Gain, double Cost, double CheapestCost) Choose(IEnumerable<Gain> candidates)
    {
        double start = cost.Of(fitted.Model, initial);
        var ranked = candidates
            .Select(gain => (Gain: gain, Cost: cost.Of(fitted.Model, gain)))
            .Where(candidate => candidate.Cost < start)
            .DistinctBy(candidate => candidate.Cost)
            .OrderBy(candidate => candidate.Cost)
            .ToList();
        var chosen = ranked.FirstOrDefault(candidate => IsSupported(candidate.Gain), (Gain: initial, Cost: start));
        return (chosen.Gain, chosen.Cost, ranked.Count > 0 ? ranked[0].Cost : start);
    }

    /// <summary>On how many of the drawn models a gain is stable.</summary>
    public int StableDraws(Gain gain) =>
        Enumerable
            .Range(0, Draws)
            .Count(draw =>
            {
                fitted.Draw(draw, Inflation, drawn);
                return double.IsFinite(cost.Of(drawn, gain));
            });

    private bool IsSupported(Gain gain)
    {
        // The initial gain is known to work, so a draw on which it fails is a wrong model, and says nothing if this gain fails too.
        int silent = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            fitted.Draw(draw, Inflation, drawn);
            double start = initialCosts[draw] ??= cost.Of(drawn, initial),
                own = cost.Of(drawn, gain);
            if (own > Slack * start || (double.IsInfinity(own) && ++silent > Draws / 4))
            {
                return false;
            }
        }

        return true;
    }
}
