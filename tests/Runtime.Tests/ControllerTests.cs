using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class ControllerTests
{
    // The columns are e(t), e(t − 1), u(t − 1) and the sum.
    private static readonly double[] Row = [-2, 0.5, 0.25, -0.125];

    private static readonly Signals Heater = new([
        new([new("T") { Target = 40 }], [new("Q") { Min = 0, Max = 100, Trim = 30 }]),
    ]);

    [Fact]
    public void Commands_follow_the_law_by_hand() =>
        Assert.Equal([30 + 4, 30 + 2 - 1 + 1 + 0.25, 30 - 2 - 0.5 + 0.5625 + 0.375], Commands(Create(), 38, 39, 41));

    [Fact]
    public void A_saturated_input_is_remembered_as_applied_and_winds_nothing_up()
    {
        double[] commands = Commands(Create(), [.. Enumerable.Repeat(-10.0, 50), 40]);
        Assert.All(commands[..50], command => Assert.Equal(100, command));
        Assert.Equal(30 + (0.5 * -50) + (0.25 * 70), commands[50]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_reset_takes_over_without_a_bump(int integrators)
    {
        var controller = Create(integrators);
        controller.Reset([37], [55]);
        AssertClose([55], Commands(controller, 37), 1e-14);
    }

    [Fact]
    public void A_lost_reading_holds_the_command_then_falls_back_and_leaves_the_memory_alone()
    {
        double[] clean = Commands(Create(), 38, 39);
        double[] lost = Commands(Create(), [38, double.PositiveInfinity, .. Enumerable.Repeat(double.NaN, 6), 39]);
        Assert.Equal([.. Enumerable.Repeat(clean[0], 6), 30, 30, clean[1]], lost);
        Assert.False(Create().Step([double.NaN], new double[1]));
    }

    [Fact]
    public void A_plain_gain_without_signals_is_u_equals_K_x()
    {
        var gain = TestData.Load("data/mixed.plant.json").Plant.InitialGain;
        double[] state = [.. Enumerable.Range(1, gain.Network.StateCount).Select(k => Math.Sin(k))];
        var expected = new double[gain.Network.InputCount];
        var actual = new double[expected.Length];
        gain.Apply(state, expected);
        Assert.True(new Controller(gain).Step(state, actual));
        Assert.Equal(expected, actual);
    }

    [Fact]
    public void A_gain_with_memory_takes_plain_blocks_and_cannot_be_applied_bare()
    {
        var gain = new Gain(Create().Gain.Network, [[[-2]]]);
        Assert.Equal([-2, 0, 0, 0], gain[0][0]);
        Assert.Throws<InvalidOperationException>(() => gain.Apply([1], new double[1]));
    }

    [Theory]
    [InlineData(5, 1, 1, "min, 5, is above its max, 1")]
    [InlineData(0, 1, 0, "tolerance is 0, but it must be positive")]
    [InlineData(0, 1, double.NaN, "tolerance is NaN")]
    public void Unsound_signals_are_refused(double min, double max, double tolerance, string cause)
    {
        InputSignal input = new("Q") { Min = min, Max = max, Tolerance = tolerance };
        var signals = new Signals([new([new("T") { Tolerance = 1 }], [input])]);
        var error = Assert.Throws<InvalidInputException>(() => new Controller(Create().Gain, signals));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    private static Controller Create(int integrators = 1)
    {
        var agent = new AgentSpec(1, 1, [0], [0], [0]) { PastStates = 1, PastInputs = 1, Integrators = integrators };
        return new(new Gain(new TestScenario([agent]).Network, [[Row[..(3 + integrators)]]]), Heater);
    }

    private static double[] Commands(Controller controller, params double[] readings)
    {
        var commands = new double[readings.Length];
        for (int t = 0; t < readings.Length; t++)
        {
            controller.Step([readings[t]], commands.AsSpan(t, 1));
        }

        return commands;
    }
}
