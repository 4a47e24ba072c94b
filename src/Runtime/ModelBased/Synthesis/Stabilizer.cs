using MalspiGen.Models;

namespace MalspiGen.ModelBased.Synthesis;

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

    // A gentle search pays for each input again, at this many times what noise on it would cost.
    private const double GentlePenalty = 100;

    // Closing loops in turn takes a search for each.
    private const int MostLoopsInTurn = 12;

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
    /// <param name="stages">The most times that the damping is eased.</param>
    public static Gain? Find(NetworkCost cost, LinearModel model, Gain start, bool[]? frozen = null, int stages = MostStages)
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
        for (int stage = 0, idle = 0; stage < stages && idle < Patience && damping is > 0 and < 1; stage++)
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

    /// <summary>
    /// The same for a start that leaves the integrators unused. If the search fails, as a brisk controller with memory can by
    /// cancelling its own integrator, it is repeated with far heavier weights on the inputs, one agent's loop after another.
    /// </summary>
    /// <remarks>
    /// Where the loops' steady gains work against each other (a negative Niederlinski index), closing them in turn also lets one
    /// take the sign that suits the others being closed.
    /// </remarks>
    /// <inheritdoc cref="Find"/>
    public static Gain? FindForIntegrators(NetworkCost cost, LinearModel model, Gain start, bool[] frozen)
    {
        var network = model.Network;
        int[] loops = [.. Enumerable.Range(0, network.AgentCount).Where(agent => network.Integrators(agent) > 0)];
        var gain = Find(cost, model, start, frozen);
        if (gain is not null)
        {
            return gain;
        }

        var at = new CostGradient(network);
        cost.TryDifferentiate(model.Damped(DampingFor(cost, model, start)), start, at);
        var gentle = model with { InputPenalties = [.. at.NoiseCosts().Select(noiseCost => GentlePenalty * noiseCost)] };
        gain = start;
        for (int closed = loops.Length > MostLoopsInTurn ? loops.Length : 1; closed <= loops.Length && gain is not null; closed++)
        {
            int[] open = loops[closed..];
            bool[] held = [.. frozen.Select((isFrozen, agent) => isFrozen || open.Contains(agent))];
            gain = Find(cost, gentle.WithoutIntegrators((agent, _) => open.Contains(agent)), gain, held);
        }

        return gain;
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
