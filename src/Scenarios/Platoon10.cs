namespace MalspiGen.Scenarios;

/// <summary>A string of vehicles. Each has a speed and, but for the last, a gap to the next one.</summary>
[Scenario(agents: 10, states: 2, inputs: 1, Hops = 2)]
[Agent(9, States = 1)]
[Topology(Coupling.State, Shape.Chain, Direction = Direction.Reverse)]
public sealed partial class Platoon10
{
    private const double SampleTime = 0.1;

    private static readonly double[][] InitialGains =
    [
        [-0.425, -0.846],
        [-0.815, -0.84],
        [-0.925, -0.791],
        [-0.977, -0.738],
        [-1.01, -0.684],
        [-1.02, -0.631],
        [-1.03, -0.576],
        [-1.04, -0.52],
        [-1.02, -0.47],
        [-1.14],
    ];

    public override string Source =>
        "CAREX 3.1 (Laub 1979); ten vehicles, a 0.1 s hold, local gains, unit noise and the initial gain are our choices";

    public override LearningSettings Defaults => new() { Exploration = 10 };

    public override Plant CreatePlant() => new(Network, DefineVehicle);

    /// <summary>The zero-order hold of dv/dt = u − v, and of the gap, whose rate is this speed less the next vehicle's.</summary>
    private void DefineVehicle(AgentModel vehicle)
    {
        double decay = Math.Exp(-SampleTime);
        double speedPerInput = 1 - decay;
        double distancePerSpeed = 1 - decay;
        double distancePerInput = SampleTime - distancePerSpeed;
        vehicle.R = [[1]];
        vehicle.K = [InitialGains[vehicle.Index]];
        int next = vehicle.Index + 1;
        if (next == Network.AgentCount)
        {
            vehicle.SetDynamics(from: vehicle.Index, a: [[decay]], b: [[speedPerInput]]);
            return;
        }

        double[][] fromItself = [[decay, 0], [distancePerSpeed, 1]];
        double[][] fromNext = Network.States(next) == 2 ? [[0, 0], [-distancePerSpeed, 0]] : [[0], [-distancePerSpeed]];
        vehicle.SetDynamics(from: vehicle.Index, a: fromItself, b: [[speedPerInput], [distancePerInput]]);
        vehicle.SetDynamics(from: next, a: fromNext, b: [[0], [-distancePerInput]]);
        vehicle.S = [[0, 0], [0, 10]];
    }
}
