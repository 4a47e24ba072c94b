using MalspiGen.Analysis;
using MalspiGen.Contracts;
using MalspiGen.Models;
using MalspiGen.Networks;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;
using MalspiGen.Synthesis;

namespace MalspiGen;

/// <summary>Exact answers from a plant's matrices, for scoring a learner from outside.</summary>
/// <remarks>Time grows with the cube of the states in a value set, or in the whole network where the sets are approximate.</remarks>
public static class ExactAnalysis
{
    /// <summary>J(K): the long-run stage cost averaged over the agents; infinite if the gain does not stabilize the plant.</summary>
    public static double Cost(Plant plant, Gain gain)
    {
        Check(plant, gain);
        using var pool = new WorkerPool(1);
        return new ClosedPieces(plant.Network).Cost(plant.Model, gain, pool);
    }

    /// <summary>An agent's true Q matrix under a stabilizing gain, over the states and then the inputs of its value set.</summary>
    /// <remarks>Where the sets are approximate, this is a block of the true matrix, which is not zero outside it.</remarks>
    public static double[][] QMatrix(Plant plant, Gain gain, int agent)
    {
        Check(plant, gain);
        var set = plant.Network.ValueSet(agent);
        var over = plant.Network.IsApproximate ? Subsystem.Everyone(plant.Network) : new Subsystem(plant.Network, set);
        var (q, kept) = (Q(plant, gain, over, [agent]), over.Coordinates(set));
        return [.. kept.Select(row => kept.Select(column => q[row, column]).ToArray())];
    }

    /// <summary>The cost of the best gain with no limits on observation: a lower bound for every distributed gain.</summary>
    /// <param name="plant">The plant.</param>
    /// <param name="start">Any stabilizing gain; null for the plant's initial gain.</param>
    public static double RiccatiCost(Plant plant, Gain? start = null) => Riccati.Cost(plant, Stabilizing(plant, start));

    /// <summary>A local optimum among the gains that respect the observation sets.</summary>
    /// <param name="plant">The plant.</param>
    /// <param name="start">The stabilizing gain to descend from; null for the plant's initial gain.</param>
    public static Gain StructuredOptimum(Plant plant, Gain? start = null) =>
        StructuredDescent.From(plant, Stabilizing(plant, start));

    /// <summary>The true Q of some agents' summed cost, over a self-contained subsystem.</summary>
    internal static Matrix Q(Plant plant, Gain gain, Subsystem over, ReadOnlySpan<int> payers)
    {
        var workspace = new Workspace();
        var (loop, stage) = (new LocalLoop(plant.Model, over, gain, workspace), plant.Model.Stage(over, payers, workspace));
        return loop.TryValue(stage, out var value)
            ? loop.Q(stage, value).Clone()
            : throw new InvalidInputException("The gain does not stabilize the plant, so it has no Q-function.");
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
