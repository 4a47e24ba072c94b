using MalspiGen;

// Four vehicles in a line. Each has two states, its errors in position and speed, and one input, its acceleration.
[Scenario(agents: 4, states: 2, inputs: 1)]

// Each sees the vehicle ahead, and pays for the gap to it. An edge j → i puts j in i's set; self-edges are implied.
[Topology(Coupling.Observation | Coupling.Cost, Shape.Chain)]
public sealed partial class Convoy
{
    // The command line's options override these.
    public override LearningSettings Defaults => new() { Iterations = 20, AutoExploration = true };

    // The plant is only simulated: the learner never sees these matrices. For a simulator or rig of your own,
    // override CreateEnvironment instead. To learn from logs, override neither.
    public override Plant CreatePlant() => new(Network, vehicle =>
    {
        int own = vehicle.Index;
        int ahead = own - 1;
        vehicle.SetDynamics(from: own, a: [[0.98, 0.1], [0, 0.9]], b: [[0], [0.1]]);
        vehicle.Noise = 0.1;

        // Its own errors and effort, plus (its position − the position ahead)².
        vehicle.SetCost(own, own, s: [[ahead < 0 ? 1 : 2, 0], [0, 0.1]], r: [[0.1]]);
        if (ahead >= 0)
        {
            vehicle.SetCost(ahead, ahead, s: [[1, 0], [0, 0]]);
            vehicle.SetCost(ahead, own, s: [[-1, 0], [0, 0]]);
        }

        // Learning starts from vehicle.K, which is zero unless set.
    });
}
