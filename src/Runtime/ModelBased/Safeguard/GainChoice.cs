using MalspiGen.Learners;
using MalspiGen.ModelBased.Synthesis;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>A learner whose gains are the model's own, so that the final check may ask it for others.</summary>
internal interface IModelDesigner
{
    /// <summary>Descends on the fitted model. It is large, so the steps and the final check share it.</summary>
    StructuredDescent Descent { get; }

    /// <summary>
    /// Gains that ask less and less of the model than one that the check refused. Each is designed only when it is asked for.
    /// </summary>
    IEnumerable<Gain> Detuned(Gain refused);
}

/// <summary>The gain to hand over, among others with their costs on the model.</summary>
/// <param name="Chosen">Null if the initial gain is kept.</param>
/// <param name="Cheapest">The candidate that the model likes best; null if none beats the initial gain there.</param>
internal sealed record GainChoice((Gain Gain, double Cost)? Chosen, (Gain Gain, double Cost)? Cheapest)
{
    /// <summary>The cheapest gain on the model that every other plausible model supports.</summary>
    public static GainChoice Make(RunEvidence evidence, RobustnessCheck judge, IModelDesigner? designer)
    {
        var ranked = judge.Rank(evidence.Candidates());
        if (designer is null)
        {
            return new(AmongCritics(evidence, judge, ranked), ranked is [var first, ..] ? first : null);
        }

        if (ranked is not [var cheapest, ..])
        {
            return new(null, null);
        }

        var chosen = judge.Choose(ranked);
        if (chosen?.Gain != cheapest.Gain && evidence.ModelHeld)
        {
            double toBeat = chosen?.Cost ?? judge.InitialCost;
            var detuned = judge.WithCosts(designer.Detuned(cheapest.Gain));
            chosen = judge.Choose(detuned.TakeWhile(candidate => candidate.Cost < toBeat)) ?? chosen;
        }

        return new(chosen, cheapest);
    }

    /// <summary>The model only chooses among the gains that critics made, and measurements outrank it.</summary>
    private static (Gain Gain, double Cost)? AmongCritics(
        RunEvidence evidence,
        RobustnessCheck judge,
        List<(Gain Gain, double Cost)> ranked
    )
    {
        // A model whose errors grow with its signals favours gains that are too high, so then the latest comes first.
        var latestFirst = evidence.Candidates().Reverse().SelectMany(gain => ranked.Where(entry => entry.Gain == gain));
        var chosen = judge.Choose(judge.Tests.NoiseGrowth is null ? ranked : latestFirst);

        // A model with lags only approximates the hidden dynamics, and a small saving on it can be a small loss in truth.
        bool isSlight = evidence.Fitted.Best.Order > 0 && chosen?.Cost > (1 - Thresholds.Standard.Worthwhile) * judge.InitialCost;

        // A model that the trials went against cannot vouch for a gain that measured no better than the start.
        bool isRefuted = judge.IsContradicted
            && chosen is var (favourite, _)
            && evidence.MeasurementOf(favourite)?.Total >= evidence.MeasurementOf(evidence.Initial)?.Total;
        chosen = isSlight || isRefuted ? null : chosen;

        // One episode can miss a slow mode that is unstable, or that makes a gain worse than the start. Only a model that passed
        // its tests is trusted to see the first, and only one whose noise is also right to see the second.
        double ceiling = judge.Tests.NoiseGrowth is null ? MeasuredEvidence.Slack * judge.InitialCost : double.PositiveInfinity;
        var rival = chosen?.Gain ?? evidence.Initial;
        var better = evidence.Candidates().Where(gain => evidence.MeasuredBetter(gain, rival));
        foreach (var candidate in judge.WithCosts(better.OrderBy(gain => evidence.MeasurementOf(gain)!.Total)))
        {
            // A runaway is beaten by a slower runaway too.
            bool mayRunAway = chosen is null && evidence.InitialFailed && evidence.MeasurementOf(candidate.Gain)!.WasGrowing;
            bool hidesSlowMode = judge.Tests.Passed && !(candidate.Cost < ceiling);
            if (!mayRunAway && !hidesSlowMode && !IsNearInstability(candidate.Gain))
            {
                return candidate;
            }
        }

        return chosen;

        // Nor can an episode show an instability that saturation bounds, so a start that works is not given up for that risk.
        bool IsNearInstability(Gain gain) =>
            judge.Tests is { Passed: true, NoiseGrowth: null } && judge.InitialWorks && !judge.IsStableWithinErrors(gain);
    }
}
