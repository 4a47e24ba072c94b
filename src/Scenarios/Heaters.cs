namespace MalspiGen.Scenarios;

/// <summary>Two heaters on one board, each warming the other. Each holds its own sensor at a set point.</summary>
[Scenario(agents: 2, states: 1, inputs: 1, Integrators = 1)]
[Topology(Coupling.State, Shape.TwoWayChain)]
public sealed partial class Heaters
{
    public override string Source =>
        "The Temperature Control Lab of John Hedengren and APMonitor; the model is our fit to one of their logs";

    public override LearningSettings Defaults => new() { Recipe = Recipe.Identified, Exploration = 20 };

    /// <summary>There is no sample time, so that a log's own period is used.</summary>
    public override Signals CreateSignals() => new([Heater(1, target: 45), Heater(2, target: 35)]);

    public override IEnvironment CreateEnvironment() => new Simulator();

    private static AgentSignals Heater(int number, double target) =>
        new(
            [new($"Temperature {number}") { Unit = "°C", Target = target, Tolerance = 1, IntegralTime = 100 }],
            [new($"Heater {number}") { Unit = "%", Min = 0, Max = 100, Tolerance = 30 }]
        );

    /// <summary>With no sample time the integral time counts steps. A step is a second, so it is still in seconds.</summary>
    private sealed class Simulator : IEnvironment
    {
        private HeaterBoard board = new(0);

        public void Reset(int seed, Span<double> state)
        {
            board = new(seed);
            board.Read(state);
        }

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            // The signals' tolerances define the costs.
            costs.Clear();
            board.Advance(inputs, seconds: 1);
            board.Read(state);
        }
    }
}
