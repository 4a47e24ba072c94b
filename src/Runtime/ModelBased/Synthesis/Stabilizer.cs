using MalspiGen.Models;

namespace MalspiGen.Synthesis;

/// <summary>
/// Finds a stabilizing gain by discount annealing: damp the model until the gain stabilizes it, descend, ease the damping.
/// </summary>
internal static class Stabilizer
{
    private const int MostStages = 80;
    private const int StepsInStage = 12;
    private const int StepsFromEdge = 3;
    private const int Bisections = 10;

    // Each stage eases the damping until the cost has grown this many times, which keeps the loop clear of the edge of stability.
    private const double Growth = 5;

    // The search gives up when a stage closes no more than this share of the gap to no damping, several times in a row.
    private const double LeastProgress = 0.01;
    private const int Patience = 5;

    /// <summary>The mildest damping, from 1 down, under which a gain is well clear of instability; 0 if there is none.</summary>
    public static double DampingFor(NetworkCost cost, LinearModel model, Gain gain)
    {
        double damping = 1;
        for (double margin = 0.01; damping > 1e-12; margin = Math.Min(2 * margin, 0.5))
        {
            if (double.IsFinite(cost.Of(model.Damped(damping), gain)))
            {
                return damping == 1 ? 1 : damping * (1 - (margin / 2));
            }

            damping *= 1 - margin;
        }

        return 0;
    }

    /// <summary>A gain that stabilizes the model, found from one that need not; null if none is found.</summary>
    /// <param name="cost">Evaluates the model.</param>
    /// <param name="model">The model.</param>
    /// <param name="start">Where to search from.</param>
    /// <param name="frozen">The agents whose gains must stay as they are, if any.</param>
    public static Gain? Find(NetworkCost cost, LinearModel model, Gain start, bool[]? frozen = null)
    {
        var gain = start.Clone();
        double damping = DampingFor(cost, model, gain);
        if (damping == 1)
        {
            return gain;
        }

        var descent = new StructuredDescent(model.Network, cost.Pool);
        var region = new TrustRegion(model.Network);
        frozen?.CopyTo(region.IsFrozen, 0);
        for (int stage = 0, idle = 0; stage < MostStages && idle < Patience && damping is > 0 and < 1; stage++)
        {
            descent.Forget();
            double reached = descent.Descend(cost, model.Damped(damping), gain, StepsInStage, 1e-3, region);
            double eased = Ease(cost, model, gain, damping, Growth * reached);
            idle = eased - damping < LeastProgress * damping * (1 - damping) ? idle + 1 : 0;
            damping = eased;

            // The last easing may have left a mode just inside the edge.
            if (damping == 1)
            {
                descent.Forget();
                descent.Descend(cost, model, gain, StepsFromEdge, 1e-3, region);
            }
        }

        return damping == 1 ? gain : null;
    }

    /// <summary>The mildest damping under which the gain costs no more than a bound.</summary>
    private static double Ease(NetworkCost cost, LinearModel model, Gain gain, double damping, double bound)
    {
        double tooMild = 1;
        for (int bisection = 0; bisection < Bisections && damping < 1; bisection++)
        {
            double trial = bisection == 0 ? 1 : Math.Sqrt(damping * tooMild);
            if (cost.Of(model.Damped(trial), gain, bound) is var own && own <= bound && double.IsFinite(own))
            {
                damping = trial;
            }
            else
            {
                tooMild = trial;
            }
        }

        return damping;
    }
}
