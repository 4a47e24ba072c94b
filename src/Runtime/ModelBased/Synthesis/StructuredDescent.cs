using System.Runtime.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelBased.Synthesis;

/// <summary>
/// Descends on a model's J among the distributed gains, by L-BFGS with the Gauss-Newton step as its preconditioner.
/// </summary>
/// <remarks>
/// MathNet's minimizers take no preconditioner, and their line searches fail on the infinite cost of an unstable gain. What one
/// call learns of the curvature serves the next, which suits a model that changes little between them.
/// </remarks>
internal sealed class StructuredDescent(Network network, WorkerPool pool)
{
    private const int Memory = 12;
    private const int MostHalvings = 30;

    // Armijo's condition: a step must save this share of what its slope promises.
    private const double SufficientDecrease = 1e-2;

    // A ring of the latest steps, and of the changes that they made to the gradient.
    private readonly double[][] steps = Ring(network);
    private readonly double[][] changes = Ring(network);
    private readonly Gain direction = new(network);
    private readonly Gain trial = new(network);
    private CostGradient here = new(network);
    private CostGradient there = new(network);
    private readonly GaussNewton newton = new();
    private readonly double[] relativeChanges = new double[network.AgentCount];
    private Action<int>? judgeAgent;
    private (Gain Gain, TrustRegion Region) judged;
    private int remembered;

    /// <summary>Drops what was learned of the curvature, for a start on another model.</summary>
    public void Forget() => remembered = 0;

    /// <summary>
    /// Overwrites the gain with a better one, and returns its J; infinite, with no change, if it is not stabilizing.
    /// </summary>
    /// <param name="cost">Evaluates the model.</param>
    /// <param name="model">The model.</param>
    /// <param name="gain">The start, and then the result.</param>
    /// <param name="mostSteps">The most steps to take.</param>
    /// <param name="tolerance">Descent ends before a step whose slope promises less than this share of J.</param>
    /// <param name="region">Limits the whole path, if given.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Descend(
        NetworkCost cost,
        LinearModel model,
        Gain gain,
        int mostSteps,
        double tolerance,
        TrustRegion? region = null
    )
    {
        if (!cost.TryDifferentiate(model, gain, here))
        {
            return double.PositiveInfinity;
        }

        double room = region?.Radius ?? double.PositiveInfinity;
        for (int step = 0; step < mostSteps && room > 0; step++)
        {
            double slope = FindDirection(region);
            if (!(slope > tolerance * here.Cost))
            {
                break;
            }

            double change = double.IsFinite(room) ? RelativeChange(gain, region!) : 0;
            double longest = change > room ? room / change : 1;
            double length = Search(cost, model, gain, longest, slope);
            if (length == 0 && remembered == 0)
            {
                break;
            }

            if (length == 0)
            {
                Forget();
                continue;
            }

            room = length == longest && longest < 1 ? 0 : room - (length * change);
            Remember(length);
            trial.CopyTo(gain);
            (here, there) = (there, here);
        }

        // Far from the optimum the curvature changes fast, and old pairs would carry the gain toward the edge of stability.
        if (room <= 0)
        {
            Forget();
        }

        return here.Cost;
    }

    /// <summary>
    /// Where the last descent ended, what noise of variance 1 on each input adds to the total cost: R + Bᵀ P B.
    /// </summary>
    public double[] NoiseCosts() => here.NoiseCosts();

    private static double[][] Ring(Network network) =>
        [.. Enumerable.Range(0, Memory).Select(_ => new double[network.GainCount])];

    /// <summary>The two-loop recursion. Returns the slope of J along the direction, which points uphill.</summary>
    private double FindDirection(TrustRegion? region)
    {
        Span<double> weights = stackalloc double[Memory];
        int oldest = Math.Max(0, remembered - Memory);
        here.Gradient.CopyTo(direction);
        Freeze(region);
        for (int pair = remembered - 1; pair >= oldest; pair--)
        {
            int k = pair % Memory;
            weights[k] = Vectors.Dot(steps[k], direction.Values) / Vectors.Dot(steps[k], changes[k]);
            Vectors.AddScaled(direction.Values, -weights[k], changes[k]);
        }

        Freeze(region);
        Precondition();
        for (int pair = oldest; pair < remembered; pair++)
        {
            int k = pair % Memory;
            double back = Vectors.Dot(changes[k], direction.Values) / Vectors.Dot(steps[k], changes[k]);
            Vectors.AddScaled(direction.Values, weights[k] - back, steps[k]);
        }

        Freeze(region);
        return Vectors.Dot(direction.Values, here.Gradient.Values);
    }

    /// <summary>
    /// Agents that step together overshoot, so Shanno and Phua's factor fits the preconditioner to the latest pair.
    /// </summary>
    private void Precondition()
    {
        if (remembered == 0)
        {
            newton.Precondition(here, direction, pool);
            return;
        }

        int latest = (remembered - 1) % Memory;
        changes[latest].CopyTo(trial.Values, 0);
        newton.Precondition(here, direction, pool, other: trial);
        double factor = Vectors.Dot(steps[latest], changes[latest]) / Vectors.Dot(trial.Values, changes[latest]);
        Vectors.Scale(direction.Values, Math.Min(1, factor));
    }

    private void Freeze(TrustRegion? region)
    {
        for (int agent = 0; region is not null && agent < network.AgentCount; agent++)
        {
            if (region.IsFrozen[agent])
            {
                direction.Block(agent).Clear();
            }
        }
    }

    private double RelativeChange(Gain gain, TrustRegion region)
    {
        judged = (gain, region);
        pool.ForBlocks(network.AgentCount, judgeAgent ??= JudgeAgent);
        return Vectors.MaxAbs(relativeChanges);
    }

    private void JudgeAgent(int agent) =>
        relativeChanges[agent] = judged.Region.RelativeChange(
            agent,
            direction.Block(agent),
            judged.Gain,
            here.Covariances[agent]
        );

    /// <summary>Backtracks until the cost falls enough, and returns the length; 0 if it never does.</summary>
    private double Search(NetworkCost cost, LinearModel model, Gain gain, double length, double slope)
    {
        for (int halving = 0; halving < MostHalvings; halving++, length /= 2)
        {
            gain.CopyTo(trial);
            Vectors.AddScaled(trial.Values, -length, direction.Values);
            if (
                cost.TryDifferentiateNear(here, model, trial, there)
                && there.Cost <= here.Cost - (SufficientDecrease * length * slope)
            )
            {
                return length;
            }
        }

        return 0;
    }

    private void Remember(double length)
    {
        double[] step = steps[remembered % Memory];
        double[] change = changes[remembered % Memory];
        direction.Values.CopyTo(step, 0);
        Vectors.Scale(step, -length);
        there.Gradient.Values.CopyTo(change, 0);
        Vectors.AddScaled(change, -1, here.Gradient.Values);
        remembered = Vectors.Dot(step, change) > 0 ? remembered + 1 : 0;
    }
}
