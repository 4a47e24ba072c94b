using MalspiGen.Identification;
using MalspiGen.Models;
using MalspiGen.Synthesis;

namespace MalspiGen.Learning;

/// <summary>Sets each input's exploration: its signal's own, the settings', or a level chosen from the data.</summary>
/// <remarks>
/// Noise of variance σ² on an input adds σ² (R + Bᵀ P B) to the cost. Each chosen level adds an equal share of J, so that
/// together they double it. Levels start small. While an input's effect is lost in the noise, so is its cost, and the rule
/// raises it.
/// </remarks>
internal sealed class ExplorationLevels
{
    // The first level is a share of an input's range or tolerance. With neither, it is a smaller share of the settings'
    // exploration.
    private const double FirstShare = 0.01;
    private const double BlindShare = 0.001;

    // The noise keeps to this share of the range between an input's limits.
    private const double WidestShare = 0.25;

    // An input with no effect and no cost adds nothing to J, so without limits its level stops at this many times the first.
    private const double WholeGrowth = 1e12;

    // The most that a level grows in one go, and the growth that shows that it is not there yet.
    private const double MostGrowth = 10;
    private const double ClearGrowth = 2;

    private readonly Network network;
    private readonly double[] levels;
    private readonly double[] ceilings;
    private readonly bool[] isChosen;
    private CostGradient? derivatives;

    /// <param name="run">The settings and signals.</param>
    /// <param name="levels">Receives the levels, now and whenever they change.</param>
    public ExplorationLevels(PreparedRun run, double[] levels)
    {
        this.levels = levels;
        network = run.Plan.Network;
        isChosen = new bool[levels.Length];
        ceilings = new double[levels.Length];
        InputSignal?[] signals = run.Signals is null ? new InputSignal?[levels.Length] : [.. run.Signals.Inputs];
        foreach (var (input, signal) in signals.Index())
        {
            double? range = signal?.Max - signal?.Min;
            isChosen[input] = run.Settings.AutoExploration && signal?.Exploration is null;
            levels[input] = isChosen[input]
                ? FirstShare * (range ?? signal?.Tolerance) ?? BlindShare * run.Settings.Exploration
                : signal?.Exploration ?? run.Settings.Exploration;
            ceilings[input] = WidestShare * range ?? WholeGrowth * levels[input];
        }
    }

    /// <summary>Chooses the levels anew for a gain, and says whether any is still growing clearly.</summary>
    public bool Update(FittedModel fitted, Gain gain)
    {
        if (!isChosen.Contains(true))
        {
            return false;
        }

        bool isDifferentiated = fitted.IsComplete && TryDifferentiate(fitted.Best, gain);
        bool isGrowing = false;
        for (int agent = 0, input = 0; agent < network.AgentCount; agent++)
        {
            for (int k = 0; k < network.Inputs(agent); k++, input++)
            {
                double wanted = isDifferentiated
                    ? Math.Sqrt(derivatives!.AffordableVariance(agent, k))
                    : MostGrowth * levels[input];
                double next =
                    isChosen[input] && wanted > 0
                        ? Math.Min(wanted, Math.Min(MostGrowth * levels[input], ceilings[input]))
                        : levels[input];
                isGrowing |= next > ClearGrowth * levels[input];
                levels[input] = next;
            }
        }

        return isGrowing;
    }

    /// <summary>An unstable loop has no J, so it is evaluated under a discount that gives it one.</summary>
    private bool TryDifferentiate(ArxModel model, Gain gain)
    {
        derivatives ??= new(network);
        var linear = model.Linear.WithoutIdleSums(gain);
        return model.Cost.TryDifferentiate(linear, gain, derivatives)
            || (
                Stabilizer.DampingFor(model.Cost, linear, gain) is > 0 and var damping
                && model.Cost.TryDifferentiate(linear.Damped(damping), gain, derivatives)
            );
    }
}
