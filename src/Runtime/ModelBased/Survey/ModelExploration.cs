using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;

namespace MalspiGen.ModelBased.Survey;

/// <summary>Chooses each input's exploration from the fitted model.</summary>
/// <remarks>
/// Noise of variance σ² on an input adds σ² (R + Bᵀ P B) to the cost. Each chosen level adds an equal share of J, so that
/// together they double it. While an input's effect is lost in the noise, so is its cost, and the rule raises it.
/// </remarks>
internal sealed class ModelExploration(FittedModel fitted, ExplorationLevels levels)
{
    // An unstable loop costs without bound until its inputs' effect is known. A discount hides that, above all on a plant that is
    // sampled fast, so such an input may have this many times its discounted share.
    private const double Urgency = 30;

    private readonly Network network = fitted.Network.Augmented;
    private CostGradient? derivatives;

    /// <summary>Chooses the levels anew for a gain, and says whether any is still growing clearly.</summary>
    public bool Update(Gain gain)
    {
        if (!levels.AreChosen)
        {
            return false;
        }

        double damping = fitted.IsComplete ? Differentiate(fitted.Best, gain) : 0;
        bool isGrowing = false;
        for (int agent = 0, input = 0; agent < network.AgentCount; agent++)
        {
            double factor = damping is > 0 and < 1 && InputFaults.Of(fitted, agent) is not null ? Urgency : 1;
            for (int k = 0; k < network.Inputs(agent); k++, input++)
            {
                double wanted = damping > 0 ? Math.Sqrt(derivatives!.AffordableVariance(agent, k)) : double.PositiveInfinity;
                isGrowing |= levels.Approach(input, factor * wanted);
            }
        }

        return isGrowing;
    }

    /// <summary>
    /// An unstable loop has no J, so it is evaluated under a damping that gives it one. Returns that, or else 0.
    /// </summary>
    private double Differentiate(ArxModel model, Gain gain)
    {
        derivatives ??= new(network);
        var linear = model.Unloaded.WithoutUnusedIntegrators(gain);
        if (model.Cost.TryDifferentiate(linear, gain, derivatives))
        {
            return 1;
        }

        double damping = Stabilizer.DampingFor(model.Cost, linear, gain);
        return damping > 0 && model.Cost.TryDifferentiate(linear.Damped(damping), gain, derivatives) ? damping : 0;
    }
}
