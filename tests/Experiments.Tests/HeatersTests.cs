using MalspiGen.Experiments.Files;
using MalspiGen.Scenarios;

namespace MalspiGen.Tests;

public class HeatersTests : CliTest
{
    public HeatersTests() => File.Copy(TestData.PathOf("examples/heaters.csv"), "heaters.csv");

    [Fact]
    public void The_example_signals_are_the_scenarios()
    {
        var scenario = new Heaters();
        var file = SignalsFile.Read(TestData.PathOf("examples/heaters.signals.json"), scenario.Network);
        Assert.Equivalent(scenario.CreateSignals(), file, strict: true);
    }

    [Fact]
    public void The_board_settles_where_its_energy_balances()
    {
        // These powers cancel radiation and the link at 45 °C and 35 °C.
        double[] power = [(4.32e-11 * Radiating(45) + 0.0196) / 0.00351, (4.32e-11 * Radiating(35) - 0.0196) / 0.00144];
        var board = new HeaterBoard(0);
        board.Advance(power, seconds: 5000);
        Assert.Equal(45, board.Temperatures[0], 1e-6);
        Assert.Equal(35, board.Temperatures[1], 1e-6);

        static double Radiating(double celsius) => Math.Pow(celsius + 273.15, 4) - Math.Pow(20.4 + 273.15, 4);
    }

    [Fact]
    public void The_example_log_is_the_simulated_board_under_random_steps() =>
        Assert.Equal(SimulatedLog(), File.ReadAllLines("heaters.csv"));

    /// <summary>Ten minutes from cold. Every 30 s one heater, each in turn, steps to a random power.</summary>
    private static IEnumerable<string> SimulatedLog()
    {
        var random = new Random(0);
        var board = new HeaterBoard(1);
        var power = new double[2];
        var readings = new double[2];
        double time = 0;
        yield return "Time (sec), Heater 1, Heater 2, Temperature 1, Temperature 2";
        for (int row = 0; row <= 200; row++)
        {
            if (row % 10 == 0)
            {
                power[row / 10 % 2] = random.Next(1001) / 10.0;
            }

            board.Read(readings);
            yield return FormattableString.Invariant($"{time:F3},{power[0]:F1},{power[1]:F1},{readings[0]:F2},{readings[1]:F2}");
            double next = (3 * (row + 1)) + (random.Next(50) / 1000.0);
            board.Advance(power, next - time);
            time = next;
        }
    }
}
