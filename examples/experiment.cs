#:package MalspiGen.Experiments@1.2.0
#:property Optimize=true

// A whole experiment in one file. Copy it out of this repository, and then: dotnet run experiment.cs -- run Tanks
using MalspiGen;
using MalspiGen.Experiments;

return ExperimentCli.Run(args, new Tanks());

// Five tanks, each draining into the next, with a pump on each.
[Scenario(agents: 5, states: 1, inputs: 1)]
[Topology(Coupling.State | Coupling.Observation, Shape.Chain)]
public sealed partial class Tanks
{
    public override Plant CreatePlant() => new(Network, tank =>
    {
        tank.SetDynamics(from: tank.Index, a: [[0.8]], b: [[0.5]]);
        if (tank.Index > 0)
        {
            tank.SetDynamics(from: tank.Index - 1, a: [[0.2]]);
        }

        (tank.S, tank.R) = ([[1]], [[0.2]]);
    });
}
