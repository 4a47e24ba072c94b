using MalspiGen.Analysis;
using MalspiGen.Contracts;
using MalspiGen.ModelBased.Synthesis;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen;

/// <summary>Exact answers from a plant's matrices, for scoring a learner from outside.</summary>
/// <remarks>
/// Time grows with the cube of the states in a value set, or in the whole network where the sets are approximate.
/// </remarks>
public static class ExactAnalysis
{
    /// <summary>
    /// J(K): the long-run stage cost averaged over the agents; infinite if the gain does not stabilize the plant.
    /// </summary>
    /// <remarks>It is the cost about the operating point, without limits on the inputs or weights on summed errors.</remarks>
    public static double Cost(Plant plant, Gain gain)
    {
        Check(plant, gain);
        using var pool = new WorkerPool(1);
        return new SubsystemCost(plant.Model.Network).Cost(plant.Model.WithoutUnusedIntegrators(gain), gain, pool);
    }

    /// <summary>
    /// An agent's true Q matrix under a stabilizing gain, over the states and then the inputs of its value set.
    /// </summary>
    /// <remarks>Where the sets are approximate, this is a block of the true matrix, which is not zero outside it.
    /// An agent's states are followed by what controllers remember of it.</remarks>
    public static double[][] QMatrix(Plant plant, Gain gain, int agent)
    {
        Check(plant, gain);
        var network = plant.Network.Augmented;
        var set = network.ValueSet(agent);
        var over = network.IsApproximate ? Subsystem.Everyone(network) : new Subsystem(network, set);
        var q = Q(plant, gain, over, [agent]);
        var kept = over.Coordinates(set);
        return [.. kept.Select(row => kept.Select(column => q[row, column]).ToArray())];
    }

    /// <summary>The cost of the best gain with no limits on observation: a lower bound for every distributed gain.</summary>
    /// <param name="plant">The plant.</param>
    /// <param name="start">Any stabilizing gain; null for the plant's initial gain.</param>
    public static double RiccatiCost(Plant plant, Gain? start = null)
    {
        var (model, gain) = WithoutIntegrators(plant, Stabilizing(plant, start));
        return Riccati.Cost(model, gain);
    }

    /// <summary>A local optimum among the gains that respect the observation sets.</summary>
    /// <param name="plant">The plant.</param>
    /// <param name="start">The stabilizing gain to descend from; null for the plant's initial gain.</param>
    /// <remarks>J puts no weight on summed errors, so the optimum has no gain on them.</remarks>
    public static Gain StructuredOptimum(Plant plant, Gain? start = null)
    {
        var (model, gain) = WithoutIntegrators(plant, Stabilizing(plant, start));
        using var pool = new WorkerPool(1);
        Descend(model, gain, new(new SubsystemCost(model.Network), pool));
        return gain;
    }

    /// <summary>Overwrites a stabilizing gain with a local optimum, and returns its J.</summary>
    internal static double Descend(LinearModel model, Gain gain, NetworkCost cost)
    {
        const int MostSteps = 1000;
        const double Converged = 1e-12;
        return new StructuredDescent(model.Network, cost.Pool).Descend(cost, model, gain, MostSteps, Converged);
    }

    /// <summary>A stabilizing gain with none on summed errors, found from any gain; null if none is found.</summary>
    internal static Gain? FindStart(Plant plant, Gain start, NetworkCost? cost = null)
    {
        using var pool = new WorkerPool(1);
        var gain = start.WithoutIntegrators();
        return Stabilizer.Find(cost ?? new(plant.Model.Network, pool), plant.Model.WithoutUnusedIntegrators(gain), gain);
    }

    /// <summary>The true Q of some agents' summed cost, over a self-contained subsystem.</summary>
    internal static Matrix Q(Plant plant, Gain gain, Subsystem over, ReadOnlySpan<int> costAgents)
    {
        if (!plant.ShowsItsState)
        {
            throw new InvalidInputException(
                "A plant with hidden states or sensor noise has no Q-function of its readings alone."
            );
        }

        var workspace = new Workspace();
        var loop = new LocalLoop(plant.Model, over, gain, workspace);
        var stage = plant.Model.Stage(over, costAgents, workspace);
        return loop.TryValue(stage, out var value)
            ? loop.Q(stage, value).Clone()
            : throw new InvalidInputException("The gain does not stabilize the plant, so it has no Q-function.");
    }

    private static (LinearModel Model, Gain Start) WithoutIntegrators(Plant plant, Gain stabilizing)
    {
        var gain = FindStart(plant, stabilizing)
            ?? throw new InvalidInputException("No gain was found that stabilizes the plant without its integrators.");
        return (plant.Model.WithoutUnusedIntegrators(gain), gain);
    }

    private static Gain Stabilizing(Plant plant, Gain? start)
    {
        ArgumentNullException.ThrowIfNull(plant);
        Check(plant, start ??= plant.InitialGain);
        plant.RequireStable(start, "starting gain");
        return start;
    }

    private static void Check(Plant plant, Gain gain)
    {
        ArgumentNullException.ThrowIfNull(plant);
        ArgumentNullException.ThrowIfNull(gain);
        SettingsCheck.RequireFit(gain, plant.Network, "gain");
    }
}
