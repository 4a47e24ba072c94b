namespace MalspiGen.Scenarios;

/// <summary>A string of vehicles. Each has a speed and, but for the last, a gap to the next one.</summary>
[Scenario(agents: 10, states: 2, inputs: 1, Hops = 2)]
[Agent(9, States = 1)]
[Topology(Coupling.State, Shape.Chain, Direction = Direction.Reverse)]
public sealed partial class Platoon10
{
    // The speed follows v' = u − v, and each input is held for 0.1 s.
    private const double Hold = 0.1;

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

    public override Plant CreatePlant() => new(Network, vehicle =>
        {
            double decay = Math.Exp(-Hold),
                coasted = 1 - decay,
                pushed = Hold - coasted;
            (vehicle.R, vehicle.K) = (
                [
                    [1],
                ],
                [InitialGains[vehicle.Index]]
            );
            int next = vehicle.Index + 1;
            if (next == Network.AgentCount)
            {
                vehicle.SetDynamics(
                    vehicle.Index,
                    [
                        [decay],
                    ],
                    [
                        [coasted],
                    ]
                );
                return;
            }

            vehicle.SetDynamics(
                vehicle.Index,
                [
                    [decay, 0],
                    [coasted, 1],
                ],
                [
                    [coasted],
                    [pushed],
                ]
            );
            vehicle.SetDynamics(
                next,
                Network.States(next) == 2
                    ?
                    [
                        [0, 0],
                        [-coasted, 0],
                    ]
                    :
                    [
                        [0],
                        [-coasted],
                    ],
                [
                    [0],
                    [-pushed],
                ]
            );
            vehicle.S =
            [
                [0, 0],
                [0, 10],
            ];
        });
}
