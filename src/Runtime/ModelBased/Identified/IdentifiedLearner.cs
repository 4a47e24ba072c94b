using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Synthesis;

namespace MalspiGen.Recipes.Identified;

/// <summary>
/// The identified recipe: certainty equivalence. It descends on the fitted model of the whole network, and needs no critics.
/// </summary>
internal sealed class IdentifiedLearner(GuardedSetup setup) : GuardedLearner(setup)
{
    private const int StepsInIteration = 10;
    private const int RedesignSteps = 30;
    private const int FewSamples = 5000;

    // Detuned gains go only these shares of the way from the start.
    private static readonly double[] Shares = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05];

    // Or they pay for each input's variance again, at these multiples of what noise on that input would cost.
    private static readonly double[] Penalties = [0.03, 0.1, 0.3, 1, 3, 10, 30];

    // Or they are designed for a system whose every pole is larger by these shares.
    private static readonly double[] DecayMargins = [0.005, 0.01, 0.015, 0.02, 0.03, 0.05];

    public override bool FollowsModel => true;

    /// <summary>
    /// Each entry of a K_i costs about one part in the number of samples by its error. Descent goes a tenth as far as that.
    /// </summary>
    private double Tolerance => 0.1 * Fitted.Network.GainCount / Fitted.Network.AgentCount / Math.Max(Fitted.Samples, FewSamples);

    /// <summary>Lower gains suit uncertain effects of the inputs, and faster decay suits an uncertain slow mode.</summary>
    public override IEnumerable<Gain>[] Detuned(Gain refused)
    {
        var model = Fitted.Best.Linear;
        var at = new CostGradient(Fitted.Network);
        Fitted.Best.Cost.TryDifferentiate(model, refused, at);
        double[] noiseCosts = [.. at.Curvatures.SelectMany(block => Enumerable.Range(0, block.Rows).Select(k => block[k, k]))];
        Vectors.Scale(noiseCosts, Fitted.Network.AgentCount / 2.0);
        var penalized = Penalties.Select(penalty =>
            model with
            {
                InputPenalties = [.. noiseCosts.Select(noiseCost => penalty * noiseCost)],
            }
        );
        var withDecayMargin = DecayMargins.Select(margin => model.Damped(1 + margin));
        return
        [
            Shares.Select(share => Start.Toward(refused, share)),
            Redesigns(refused, penalized),
            Redesigns(refused, withDecayMargin),
        ];
    }

    public override string Remedy() => "The cost is flat around the gain; more iterations would help.";

    protected override bool TryStep() =>
        double.IsFinite(Descent.Descend(Fitted.Best.Cost, Fitted.Best.Linear, Gain, StepsInIteration, Tolerance, Region));

    /// <summary>The best gain on each model in turn, each found from the one before.</summary>
    private IEnumerable<Gain> Redesigns(Gain gain, IEnumerable<LinearModel> models)
    {
        var region = new TrustRegion(Fitted.Network);
        Region.IsFrozen.CopyTo(region.IsFrozen, 0);
        foreach (var model in models)
        {
            if (Stabilizer.Find(Fitted.Best.Cost, model, gain, region.IsFrozen) is not { } start)
            {
                yield break;
            }

            Descent.Forget();
            Descent.Descend(Fitted.Best.Cost, model, start, RedesignSteps, 1e-3, region);
            yield return gain = start;
        }
    }
}
