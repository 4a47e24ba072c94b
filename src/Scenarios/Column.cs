using MalspiGen.Tuning;

namespace MalspiGen.Scenarios;

/// <summary>
/// A distillation column with dead times of 1 to 8 minutes. Reflux holds the top's composition, and steam the bottom's. Both feed
/// forward from agent 2, the measured feed.
/// </summary>
[Scenario(agents: 3, states: 1, inputs: 1, PastStates = 1, PastInputs = 1, Integrators = 1)]
[Agent(2, Inputs = 0, PastStates = 0, PastInputs = 0, Integrators = 0)]
[Edge(Coupling.State, 0, 1, Direction = Direction.Both)]
[Edge(Coupling.State | Coupling.Observation, 2, 0)]
[Edge(Coupling.State | Coupling.Observation, 2, 1)]
public sealed partial class Column
{
    // A log's times are read in seconds, whatever unit its clock is in.
    private const double Minute = 60;

    public override string Source => "Wood and Berry, Chem. Eng. Sci. 28 (1973) 1707, with Luyben's PI settings of 1986";

    public override Signals CreateSignals() =>
        new([
            Loop("Top", target: 96.25, "Reflux", trim: 1.95, new(Gain: 0.375, IntegralTime: 8.29 * Minute)),
            Loop("Bottom", target: 0.5, "Steam", trim: 1.71, new(Gain: -0.075, IntegralTime: 23.6 * Minute)),
            new([new("Feed") { Unit = "lb/min" }], []),
        ])
        {
            SampleTime = Minute,
            MaxSensitivity = 1.9,
        };

    private static AgentSignals Loop(string reading, double target, string input, double trim, PiSettings current) =>
        new(
            [new(reading) { Unit = "wt%", Target = target, Tolerance = 0.05, IntegralTime = 10 * Minute }],
            [
                new(input)
                {
                    Unit = "lb/min",
                    Min = trim - 0.25,
                    Max = trim + 0.25,
                    Tolerance = 0.04,
                    MoveTolerance = 0.009,
                    Current = current,
                },
            ]
        );
}
