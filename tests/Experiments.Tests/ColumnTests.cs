using System.Text.Json.Nodes;
using static System.FormattableString;

namespace MalspiGen.Tests;

/// <summary>Two coupled loops with a measured disturbance, on the example of a distillation column.</summary>
public class ColumnTests : ScaffoldTest
{
    private const string Scaffold = "scaffold Still --data column.csv --agent Top:Reflux --agent Bottom:Steam --overwrite";
    private const double FeedStep = 0.2;

    // The top, the bottom and the feed; and then the reflux and the steam.
    private static readonly double[] Rest = [96.25, 0.5, 2.45];
    private static readonly double[] Trims = [1.95, 1.71];

    public ColumnTests() => File.Copy(TestData.PathOf("examples/column.csv"), "column.csv");

    [Fact]
    public void The_example_log_is_the_simulated_column_under_random_steps() =>
        Assert.Equal(SimulatedLog(), File.ReadAllLines("column.csv"));

    [Fact]
    public void The_example_beats_its_current_PI_within_its_limit()
    {
        string shown = Succeed("learn Column --data column.csv --out o");
        Assert.Matches("Kc +│ Ti +│ Td", shown);
        var result = JsonNode.Parse(File.ReadAllText("o/result.json"))!;
        Assert.All(result["stability"]!["margins"]!["sensitivity"]!.AsArray(), peak => Assert.InRange((double)peak!, 1, 1.9));

        var learned = StoredController("o");
        var scenario = new Scenarios.Column();
        var current = Control.CurrentGain.Of(scenario.CreateSignals(), scenario.Network)!;
        Assert.InRange(AfterFeedStep(learned).Error / AfterFeedStep(new(current, scenario.CreateSignals())).Error, 0, 0.5);

        // The log's clock is in minutes, as Luyben's integral time is.
        Assert.Equal(-0.375 / 8.29, (double)result["initialGain"]![0]![0]!.AsArray()[^1]!, 1e-12);
        Assert.DoesNotContain("current PI", result["notes"]!.ToJsonString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_current_PI_in_the_wrong_unit_of_time_is_said_to_be_unstable()
    {
        var signals = Json("learn Column --data column.csv --out o")["signals"]!;
        signals["agents"]![0]!["inputs"]![0]!["current"]!["integralTime"] = 8.29;
        File.WriteAllText("s.json", signals.ToJsonString());
        string notes = Json("learn Column --data column.csv --signals s.json --out p")["notes"]!.ToJsonString();
        Assert.Matches("current PI is unstable.*one step is 60", notes);
    }

    [Fact]
    public void A_disturbance_is_an_undriven_agent_with_no_cost_and_feeding_it_forward_pays()
    {
        var found = Json(Scaffold + " --disturbance Feed");
        Assert.Equal("0 1 2 | 0 1 2 | 2", Sets(found, "state"));
        Assert.Equal("0 2 | 1 2 | 2", Sets(found, "observation"));
        Assert.Null(JsonNode.Parse(File.ReadAllText("Still.signals.json"))!["agents"]![2]!["states"]![0]!["tolerance"]);
        double withFeedforward = AfterFeedStep(Learn(found)).Error;

        found["agents"]![0]!["observationSet"] = new JsonArray(0);
        found["agents"]![1]!["observationSet"] = new JsonArray(1);
        Assert.InRange(withFeedforward / AfterFeedStep(Learn(found)).Error, 0, 0.85);
    }

    [Fact]
    public void Integrators_survive_in_controllers_that_observe_everything() =>
        Assert.InRange(AfterFeedStep(Learn(Json(Scaffold + " --observe all"))).Offset, 0, 0.005);

    private static Controller Learn(JsonNode scaffolded)
    {
        var signals = JsonNode.Parse(File.ReadAllText("Still.signals.json"))!;
        foreach (int loop in Enumerable.Range(0, Trims.Length))
        {
            var agent = signals["agents"]![loop]!;
            agent["states"]![0]!["target"] = Rest[loop];
            agent["inputs"]![0]!["min"] = Trims[loop] - 0.25;
            agent["inputs"]![0]!["max"] = Trims[loop] + 0.25;
        }

        File.WriteAllText("s.json", signals.ToJsonString());
        string[] command = Words("learn TestScenario --data column.csv --signals s.json --out o --overwrite");
        var reply = RunWords(command, Declared(scaffolded));
        Assert.StartsWith("TestScenario: completed", reply.Output, StringComparison.Ordinal);
        return StoredController("o");
    }

    /// <summary>The summed absolute error after a step of the feed, and the largest error at the end.</summary>
    private static (double Error, double Offset) AfterFeedStep(Controller controller)
    {
        const int Settling = 600;
        var column = new LaggedProcess(LaggedProcess.WoodBerry, noise: 0, seed: 0);
        var commands = new double[Trims.Length];
        double error = 0;
        for (int minute = -Settling; minute < Settling; minute++)
        {
            double feed = minute < 0 ? 0 : FeedStep;
            double[] readings = [.. column.Outputs.Append(feed).Zip(Rest, (change, rest) => rest + change)];
            controller.Step(readings.AsSpan(0, controller.Targets.Length), commands);
            column.Step(commands[0] - Trims[0], commands[1] - Trims[1], feed);
            error += minute < 0 ? 0 : column.Outputs.Sum(Math.Abs);
        }

        return (error, column.Outputs.Max(Math.Abs));
    }

    /// <summary>Ten hours. The reflux and the steam may step every 10 minutes, and the feed every 25.</summary>
    private static IEnumerable<string> SimulatedLog()
    {
        var random = new Random(0);
        var column = new LaggedProcess(LaggedProcess.WoodBerry, noise: 0.02, seed: 1);
        var (reflux, steam, feed) = (0.0, 0.0, 0.0);
        yield return "Time (min),Reflux,Steam,Feed,Top,Bottom";
        for (int minute = 0; minute <= 600; minute++)
        {
            (reflux, steam) = minute % 10 == 0 ? (EitherWay(0.04), EitherWay(0.04)) : (reflux, steam);
            feed = minute % 25 == 0 ? EitherWay(0.05) : feed;
            double[] readings = column.Read();
            yield return Invariant($"{minute},{Trims[0] + reflux:F2},{Trims[1] + steam:F2},{Rest[2] + feed:F2},")
                + Invariant($"{Rest[0] + readings[0]:F3},{Rest[1] + readings[1]:F3}");
            column.Step(reflux, steam, feed);
        }

        double EitherWay(double size) => random.Next(2) == 0 ? size : -size;
    }
}
