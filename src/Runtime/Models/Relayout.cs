namespace MalspiGen.Models;

/// <summary>Moves a model to a network with other observation sets, where controllers may remember other things.</summary>
internal static class Relayout
{
    /// <summary>
    /// The same system and costs. Memory has no effect on the system, so only the other states are carried over.
    /// </summary>
    public static LinearModel On(this LinearModel model, Network declared)
    {
        var from = model.Network;
        var agents = Enumerable.Range(0, from.AgentCount);
        var to = declared.WithHiddenStates([.. agents.Select(agent => from.States(agent) - from.Memory(agent).Size)]);
        var moved = new LinearModel(to, model.Costs)
        {
            SumWeights = model.SumWeights,
            InputPenalties = model.InputPenalties,
            MoveWeights = model.MoveWeights,
            Correlation = model.Correlation,
        };
        foreach (int agent in agents)
        {
            var columns = Columns(model, agent).Zip(Columns(moved, agent)).ToList();
            moved.NoiseRoots[agent] = new(to.States(agent), model.NoiseRoots[agent].Columns);
            moved.TrueStateOffsets[agent] = model.TrueStateOffsets[agent] > 0 ? to.Memory(agent).Size : 0;
            foreach (var (source, target) in SystemStates(from, agent).Zip(SystemStates(to, agent)))
            {
                model.NoiseRoots[agent].Row(source).CopyTo(moved.NoiseRoots[agent].Row(target));
                columns.ForEach(column =>
                    moved.Dynamics[agent][target, column.Second] = model.Dynamics[agent][source, column.First]
                );
            }
        }

        return moved;
    }

    /// <summary>The positions of an agent's readings and hidden states.</summary>
    private static IEnumerable<int> SystemStates(Network network, int agent) =>
        Enumerable
            .Range(0, network.States(agent))
            .Where(k => k < network.Memory(agent).States || k >= network.Memory(agent).Size);

    private static IEnumerable<int> Columns(LinearModel model, int agent)
    {
        var drivers = model.Network.StateSet(agent);
        return drivers
            .SelectMany(driver => SystemStates(model.Network, driver).Select(k => model.StateColumn(agent, driver) + k))
            .Concat(Enumerable.Range(model.Network.StatesOf(drivers), model.Network.InputsOf(drivers)));
    }
}
