using System.Text.Json.Nodes;
using MalspiGen.Experiments.Exports;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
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

    [CCompilerTheory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_exported_C_warms_the_board_from_cold_and_rejects_a_colder_room(int seed)
    {
        Succeed("learn Heaters --data heaters.csv --out o");
        Succeed("export o --as c --name Rig --out .");
        var stored = ResultFile.ReadController("o", RunFilter.Any);
        double period = stored.SampleTime!.Value;
        Assert.Equal(3, period, 0.01);
        Drivers.WithC(new ExportedController(stored), byAgent: false, controller =>
        {
            var board = new HeaterBoard(seed);
            double[] targets = [45, 35];
            var readings = new double[2];
            controller(Operation.Reset, targets, readings, new double[2]);

            double[][] warming = Errors(seconds: 900);
            Assert.InRange(warming.Max(errors => errors.Max()), -0.5, 2);
            Assert.InRange(warming[(int)(300 / period - 1)..].Max(errors => errors.Max(Math.Abs)), 0, 0.5);

            // The sensors' noise keeps the temperatures moving a little, so the offset that is left is an average.
            board.Ambient -= 3;
            Errors(seconds: 600);
            double[][] settled = Errors(seconds: 300);
            Assert.All([0, 1], sensor => Assert.InRange(settled.Average(errors => errors[sensor]), -0.05, 0.05));

            double[][] Errors(double seconds) => [.. Enumerable.Range(0, (int)(seconds / period)).Select(_ => Step())];

            double[] Step()
            {
                board.Read(readings);
                board.Advance(controller(Operation.Step, targets, readings, new double[2]).AsSpan(1), period);
                return [.. board.Temperatures.Zip(targets, (temperature, target) => temperature - target)];
            }
        });
    }

    [Fact]
    public void Learn_shows_the_operating_point_and_run_stores_each_runs_own()
    {
        string shown = Succeed("learn Heaters --data heaters.csv");
        Assert.Matches(@"Temperature 1 +│ °C +│ 45 ", shown);
        Assert.Matches(@"Heater 2 +│ % +│ +│ [0-9.]+ +│ 0 +│ 100 ", shown);

        var result = Json("run Heaters --iterations 3 --out o");
        Assert.Null(result["settings"]!["signals"]!["agents"]![0]!["inputs"]![0]!["trim"]);
        double trim = (double)result["results"]![0]!["runs"]![0]!["signals"]!["agents"]![0]!["inputs"]![0]!["trim"]!;
        Assert.Equal(trim, (double)JsonNode.Parse(Succeed("export o --as statespace"))!["trim"]![0]!);
    }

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
