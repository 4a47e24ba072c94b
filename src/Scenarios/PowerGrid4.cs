namespace MalspiGen.Scenarios;

/// <summary>Load-frequency control of four areas in a line.</summary>
/// <remarks>An area's states are its rotor angle, frequency, mechanical power and valve position.</remarks>
[Scenario(agents: 4, states: 4, inputs: 1, Hops = 1)]
[Topology(Coupling.State, Shape.TwoWayChain)]
public sealed partial class PowerGrid4
{
    // Each row is an area's own four columns of A, its column of B, and the effect of each neighbour's angle, the lower first.
    private static readonly double[][][] Areas =
    [
        [
            [0.923201525138, 0.848564062817, 0.0120290394863, 0.0015931028348, 0.0055774763944, 0.076798474862],
            [-0.141427343803, 0.579831173012, 0.0168506213564, 0.0025751862463, 0.015931028348, 0.141427343803],
            [1.27448226784, -12.3608939823, 0.0175659773628, 0.012307131143, 0.651506324534, -1.27448226784],
            [2.61357911592, -12.8980656083, -0.334774212019, -0.0501232439237, 0.731502676963, -2.61357911592],
        ],
        [
            [0.866801527429, 0.7903373388, 0.0108605154765, 0.00239066814914, 0.00894856180283, 0.0887989817137, 0.0443994908569],
            [-0.23710120164, 0.44872944332, 0.0123655782489, 0.00324460719969, 0.0239066814914, 0.15806746776, 0.07903373388],
            [2.29504142318, -10.382743039, -0.093257355841, -0.0133783721197, 0.724128824097, -1.53002761545, -0.765013807726],
            [3.54097058786, -8.42162127938, -0.20765486078, -0.0531222394818, 0.670615335619, -2.36064705857, -1.18032352929],
        ],
        [
            [0.89036516841, 0.775223891291, 0.0111587050692, 0.00331505104377, 0.0129349517846, 0.0548174157952, 0.0548174157952],
            [
                -0.193805972823,
                0.432377444053,
                0.0112558096418,
                0.00404517312623,
                0.0331505104377,
                0.0969029864114,
                0.0969029864114,
            ],
            [1.65752552188, -8.09034625247, -0.113167354553, -0.0300169926486, 0.72880296673, -0.828762760942, -0.828762760942],
            [2.26430149082, -6.33092677857, -0.151693992234, -0.0531333692554, 0.638751988784, -1.13215074541, -1.13215074541],
        ],
        [
            [0.942457928939, 0.849629921228, 0.0174312265256, 0.00250588864055, 0.00883392036436, 0.0575420710611],
            [-0.106203740154, 0.592050539816, 0.0240498258674, 0.0039931578039, 0.0250588864055, 0.106203740154],
            [0.626472160138, -7.9863156078, 0.00241918117828, 0.0102304289165, 0.674114309836, -0.626472160138],
            [1.22544583072, -8.16807369575, -0.299486835292, -0.0487329634042, 0.735496883335, -1.22544583072],
        ],
    ];

    private static readonly double[][] InitialGains =
    [
        [-0.314, -0.14, -0.0301, 0.0241],
        [-0.353, -0.117, -0.063, 0.0665],
        [-0.37, -0.119, -0.126, 0.148],
        [-0.315, -0.147, -0.0609, 0.06],
    ];

    public override string Source =>
        "Riverso and Ferrari-Trecate 2012, Hycon2 four-area benchmark at 1 s; "
        + "local gains, unit noise and the initial gain are our choices";

    public override LearningSettings Defaults => new() { Exploration = 10 };

    public override Plant CreatePlant() => new(Network, DefineArea);

    private void DefineArea(AgentModel area)
    {
        double[][] rows = Areas[area.Index];
        area.SetDynamics(from: area.Index, a: [.. rows.Select(row => row[..4])], b: [.. rows.Select(row => row[4..5])]);
        var neighbours = Network.StateSet(area.Index).Where(other => other != area.Index);
        foreach (var (position, neighbour) in neighbours.Index())
        {
            area.SetDynamics(from: neighbour, a: [.. rows.Select(row => new[] { row[5 + position], 0, 0, 0 })]);
        }

        area.S =
        [
            [500, 0, 0, 0],
            [0, 0.01, 0, 0],
            [0, 0, 0.01, 0],
            [0, 0, 0, 10],
        ];
        area.R = [[10]];
        area.K = [InitialGains[area.Index]];
    }
}
