using MalspiGen.Learning;
using MalspiGen.Numerics;

namespace MalspiGen.Tests;

public static class Recordings
{
    /// <summary>One episode under the plant's initial gain, as a rig would log it: its costs are those of the readings.</summary>
    public static List<Transition> Record(
        Scenario scenario,
        Plant plant,
        int rows,
        double exploration,
        int seed,
        double limit = double.MaxValue
    )
    {
        var network = scenario.Network;
        var rig = new PreparedRun(scenario, new() { Recipe = Recipe.Identified }, plant).Simulate();
        var controller = new Controller(plant.InitialGain);
        var dither = new GaussianSource(GaussianSource.Derive(seed, 1, 0));
        var state = new double[network.StateCount];
        List<Transition> log = [];
        rig.Reset(seed, state);
        while (log.Count < rows)
        {
            var inputs = new double[network.InputCount];
            controller.Step(state, inputs);
            inputs = [.. inputs.Select(input => Math.Clamp(input + (exploration * dither.Next()), -limit, limit))];
            var costs = new double[network.AgentCount];
            double[] next = [.. state];
            rig.Step(inputs, next, costs);
            log.Add(new(state, inputs, costs, next));
            state = next;
        }

        return log;
    }
}
