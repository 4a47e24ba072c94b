using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;

namespace MalspiGen.Plants;

/// <summary>The kernels of an agent's controller, step and stage cost. An agent without inputs has no controller.</summary>
internal sealed record AgentKernels(BlockKernel? Feedback, BlockKernel Dynamics, BlockKernel Cost);

/// <summary>A plant packed for its generated kernels. Any number of runs may share it.</summary>
internal sealed record TiledPlant(Network Network, LanePlant[] Tiles, int Window, NoiseKind Noise)
{
    // With more kinds of agent than this, most lanes would be spare.
    private const int MostClasses = 64;

    /// <summary>Null if the plant has more to it than the paper's, or any of its blocks lacks a kernel.</summary>
    public static TiledPlant? Create(Plant plant, KernelTables kernels, NoiseKind noise, WorkerPool pool)
    {
        var network = plant.Network;
        if (kernels.Blocks.Length == 0 || !plant.HasIndependentStateNoise || !AgentBlocks.AreDeclared(plant.Model.Network))
        {
            return null;
        }

        Dictionary<AgentKernels, AgentKernels> classes = [];
        var classOf = new AgentKernels[network.AgentCount];
        for (int agent = 0; agent < classOf.Length; agent++)
        {
            var feedback = kernels.BlockFor(network.Inputs(agent), network.ObservedCount(agent));
            var dynamics = kernels.BlockFor(network.States(agent), plant.Model.Dynamics[agent].Columns);
            var cost = kernels.BlockFor(0, plant.Model.Costs.Forms[agent].Columns);
            if (
                dynamics is null
                || cost is null
                || (feedback is null && network.Inputs(agent) > 0)
                || classes.Count > MostClasses
            )
            {
                return null;
            }

            var own = new AgentKernels(network.Inputs(agent) > 0 ? feedback : null, dynamics, cost);
            classes.TryAdd(own, own);
            classOf[agent] = classes[own];
        }

        var tiling = Tiling.Of(network, noise);
        double[] deviations = [.. plant.Variances.Select(Math.Sqrt)];
        var tiles = new LanePlant[tiling.Tiles.Length];
        pool.For(tiles.Length, (tile, _) =>
            tiles[tile] = new(plant.Model, deviations, new(network, tiling.Tiles[tile], classOf))
        );
        return new(network, tiles, tiling.Window, noise);
    }
}
