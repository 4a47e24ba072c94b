using System.Globalization;
using System.Text.Json.Nodes;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using MalspiGen.Numerics;
using MalspiGen.Scenarios;
using Xunit.Abstractions;

namespace MalspiGen.Tests;

public class ScaffoldLogTests(ITestOutputHelper output) : ScaffoldTest
{
    private const string Scaffold = "scaffold Found --data log.csv --overwrite";

    private static readonly string[] HeaterAgents = ["--agent", "Temperature 1:Heater 1", "--agent", "Temperature 2:Heater 2"];

    /// <summary>SCAFFOLD_SEEDS=20 tries more seeds, and a detailed logger prints the result of each.</summary>
    private static int Seeds =>
        int.Parse(Environment.GetEnvironmentVariable("SCAFFOLD_SEEDS") ?? "1", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData("plants/building20line.json", 1)]
    [InlineData("plants/powergrid4.json", 1)]
    [InlineData("plants/powergrid4.json", 10)]
    [InlineData("plants/platoon10oneway.json", 1)]
    public void The_graph_that_is_found_learns_as_well_as_the_true_one(string file, double exploration)
    {
        var (scenario, plant) = TestData.Load(file, hops: 1);
        int clean = 0;
        List<double> ratios = [];
        for (int seed = 0; seed < Seeds; seed++)
        {
            var log = Recordings.Record(scenario, plant, 15_000, exploration, seed);
            Save(scenario.Network, log);
            var found = Json(Scaffold);
            var (invented, missed) = Compare(scenario.Network, found);
            clean += invented == 0 ? 1 : 0;
            File.WriteAllText("gain.json", $"[{string.Join(',', TestData.Json(file)["agents"]!.AsArray().Select(GainOf))}]");
            double ratio = LearnedCost(Compile("Found")) / LearnedCost(scenario);
            output.WriteLine($"{file} seed {seed}: invented {invented}, missed {missed}, cost ratio {ratio:F5}");
            ratios.Add(ratio);
            Assert.Equal(Sets(TestData.Json(file), "cost"), Sets(found, "cost"));
        }

        Assert.InRange(clean, 0.95 * Seeds, Seeds);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.99, 1.01));

        static string GainOf(JsonNode? agent) => agent!["K"]?.ToJsonString() ?? "[[0]]";

        double LearnedCost(Scenario declared)
        {
            string[] words =
            [
                "learn",
                declared.Name,
                "--data",
                "log.csv",
                "--recipe",
                "identified",
                "--gain",
                "gain.json",
                "--json",
            ];
            var reply = RunWords(words, declared);
            Assert.True(reply.Code == 0, reply.Error);
            var gain = JsonNode.Parse(reply.Output)!["gain"]!.AsArray();
            return ExactAnalysis.Cost(plant, new(scenario.Network, [.. gain.Select(block => block!.Rows())]));
        }
    }

    [Theory]
    [InlineData("rigs/platoon10-sensors.json", 0)]
    [InlineData("plants/building20line.json", 0.3)]
    [InlineData("plants/powergrid4.json", 0.3)]
    public void Sensor_noise_and_offsets_invent_no_edge(string file, double addedNoise)
    {
        var (scenario, plant) = TestData.Load(file, hops: 1);
        int clean = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var log = Recordings.Record(scenario, plant, 15_000, 1, seed);
            var noise = new GaussianSource(GaussianSource.Derive(seed, 2, 0));
            double[] spreads =
            [
                .. log[0].State.ToArray().Select((_, k) => Math.Sqrt(log.Average(step => Math.Pow(step.State.Span[k], 2)))),
            ];
            Save(
                scenario.Network,
                log.ConvertAll(step =>
                    step with
                    {
                        State = step
                            .State.ToArray()
                            .Select((value, k) => 1e4 + value + (addedNoise * spreads[k] * noise.Next()))
                            .ToArray(),
                        Costs = default,
                    }
                )
            );
            var (invented, missed) = Compare(scenario.Network, Json(Scaffold));
            output.WriteLine($"{file} with sensor noise, seed {seed}: invented {invented}, missed {missed}");
            clean += invented == 0 ? 1 : 0;
        }

        Assert.InRange(clean, 0.95 * Seeds, Seeds);
    }

    [Fact]
    public void Cost_columns_give_the_cost_sets_and_stay_in_force()
    {
        var (scenario, plant) = TestData.Load("plants/example2.json");
        Save(scenario.Network, Recordings.Record(scenario, plant, 3000, 1, seed: 0));
        var found = Json(Scaffold);
        Assert.Equal(Sets(TestData.Json("plants/example2.json"), "cost"), Sets(found, "cost"));
        var signals = Compile("Found").CreateSignals()!;
        Assert.False(signals.DefinesCosts);
        Assert.All(signals.States, state => Assert.Equal(0, state.Target));
    }

    [Fact]
    public void A_delayed_driver_is_found_with_its_past_values_through_damage()
    {
        SavePair(
            (row, a, b, u, w) =>
                row == 700 ? $"9999,{b},{u},{w}"
                : row == 900 ? $",{b},{u},{w}"
                : $"{a},{b},{u},{w}"
        );
        var found = Json(Scaffold + " --agent a:u --agent b:w --integrators 0");
        Assert.Equal("0 | 0 1", Sets(found, "state"));
        Assert.Equal(2, (int)found["agents"]![1]!["pastStates"]!);
        Assert.Contains("dropped 4 transition(s)", Notes(found), StringComparison.Ordinal);
    }

    [Fact]
    public void An_edge_from_either_of_two_equal_signals_is_undecided()
    {
        SavePair((_, a, b, u, w) => $"{a},{b},{u},{w},{a}", header: "a,b,u,w,twin");
        var found = Json(Scaffold + " --agent a:u --agent b:w --agent twin:");
        Assert.Equal([1], found["agents"]![1]!["stateSet"]!.Integers());
        Assert.Equal(
            [0, 2],
            found["undecided"]!.AsArray().Where(edge => (int)edge!["to"]! == 1).Select(edge => (int)edge!["from"]!)
        );
        Assert.Contains(
            "// [Edge(Coupling.State, from: 2, to: 1)] is undecided",
            File.ReadAllText("Found.cs"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Names_stay_text_and_columns_may_go_by_number()
    {
        SavePair((_, a, b, u, w) => $"{a};{b};{u};{w}", header: "a\\ */ {x}, y:z;b (m/s);=u;w");
        var reply = RunWords([.. Scaffold.Split(' '), "--agent", @"a\ */ {x}\, y\:z:=u", "--agent", "2:4"]);
        Assert.True(reply.Code == 0, reply.Error);
        var scenario = Compile("Found");
        var signals = scenario.CreateSignals()!;
        Assert.Equal(["a\\ */ {x}, y:z", "x1_0"], signals.States.Select(state => state.Name));
        Assert.Equal("m/s", signals.States.Last().Unit);
        Assert.Equal(0, RunWords(["learn", "Found", "--data", "log.csv"], scenario).Code);
    }

    [Fact]
    public void A_log_with_no_clock_says_so_in_its_signals()
    {
        SavePair((row, a, b, u, w) => $"{a},{b},{u},{w},{row % 7}", header: "a,b,u,w,time");
        Json(Scaffold + " --agent a:u --agent b:w --time none");
        Assert.False((bool)JsonNode.Parse(File.ReadAllText("Found.signals.json"))!["time"]!);
        var signals = Compile("Found").CreateSignals()!;
        Assert.Equal("", signals.TimeColumn);
        Assert.False((bool)JsonNode.Parse(SignalsJson.Text(signals))!["time"]!);
    }

    [Theory]
    [InlineData("", "Its columns are 'a', 'b', 'u', 'w', 'still'", "after it, as in --agent \"Level,Flow:Valve\".")]
    [InlineData("--agent a", "STATES:INPUTS", "'a'")]
    [InlineData("--agent a:u --agent b:u", "'u' twice", "one agent")]
    [InlineData("--agent a:", "No agent has an input", "--agent")]
    [InlineData("--agent a:still", "'still' never changes", "leave it out")]
    [InlineData("--agent a:stil", "missing the column(s) stil", "'still'")]
    [InlineData("--agent a:u --states 1", "--states goes with --model", "only")]
    public void Columns_that_will_not_do_are_refused(string options, string cause, string remedy)
    {
        SavePair((_, a, b, u, w) => $"{a},{b},{u},{w},5", header: "a,b,u,w,still");
        AssertRefused($"{Scaffold} {options}", cause, remedy);
    }

    [Fact]
    public void A_damaged_log_gives_a_result_or_a_clear_error() =>
        Mutations
            .Of(File.ReadAllBytes("short.csv"))
            .ForAll(200, bytes =>
            {
                File.WriteAllBytes("log.csv", bytes);
                var reply = Run(Scaffold);
                Assert.True(
                    reply.Code == 0 || (reply.Code == 2 && reply.Error.StartsWith("error: ", StringComparison.Ordinal)),
                    reply.Error
                );
            });

    [Fact]
    public void The_heater_log_becomes_a_controller_that_holds_the_board_with_no_edit()
    {
        string log = TestData.PathOf("examples/heaters.csv");
        Assert.Equal(0, RunWords(["scaffold", "Board", "--data", log, .. HeaterAgents]).Code);
        var scenario = Compile("Board");
        var learned = RunWords(["learn", "Board", "--data", log, "--out", "o"], scenario);
        Assert.True(learned.Code == 0, learned.Error);
        var law = JsonNode.Parse(Succeed("export o --as statespace"))!;
        double[] targets = [.. scenario.CreateSignals()!.States.Select(state => state.Target!.Value)];
        double period = (double)law["sampleTime"]!;
        var board = new HeaterBoard(0);
        var readings = new double[2];
        var memory = new double[law["A"]!.AsArray().Count];
        List<double> late = [];
        for (int step = 0; step * period < 1500; step++)
        {
            board.Read(readings);
            double[] errors = readings.Minus(targets);
            double[] power = [.. Apply("C", "D").Select((change, k) => Math.Clamp((double)law["trim"]![k]! + change, 0, 100))];
            memory = Apply("A", "B");
            board.Advance(power, period);
            if (step * period > 900)
            {
                late.Add(board.Temperatures.ToArray().Minus(targets).Max(Math.Abs));
            }

            double[] Apply(string onMemory, string onErrors) =>
                [
                    .. law[onMemory]!
                        .Rows()
                        .Zip(law[onErrors]!.Rows(), (left, right) => Vectors.Dot(left, memory) + Vectors.Dot(right, errors)),
                ];
        }

        Assert.InRange(late.Max(), 0, 0.5);
    }

    private static (int Invented, int Missed) Compare(Network truth, JsonNode found)
    {
        int[][] sets = [.. found["agents"]!.AsArray().Select(agent => agent!["stateSet"]!.Integers())];
        return (
            sets.Index().Sum(set => set.Item.Except(truth.StateSet(set.Index)).Count()),
            sets.Index().Sum(set => truth.StateSet(set.Index).Except(set.Item).Count())
        );
    }

    private static void Save(Network network, List<Transition> log)
    {
        var columns = (LogLayout.For(network) with { CostCount = log[0].Costs.Length }).Signals();
        var rows = log.Select(step => (double[])[.. step.State.Span, .. step.Inputs.Span, .. step.Costs.Span]);
        File.WriteAllLines(
            "log.csv",
            [
                string.Join(',', columns.Select(column => column.Name)),
                .. rows.Select(row => string.Join(',', row.Select(value => Figures.Exact(value)))),
            ]
        );
    }

    /// <summary>Two agents under feedback. The first drives the second, two steps late.</summary>
    private static void SavePair(Func<int, string, string, string, string, string> format, string header = "a,b,u,w")
    {
        var noise = new GaussianSource(GaussianSource.Derive(0, 0, 0));
        List<double> a = [0, 0, 0];
        double b = 0;
        List<string> lines = [header];
        for (int row = 0; row < 2000; row++)
        {
            double u = (-0.3 * a[^1]) + noise.Next();
            double w = (-0.3 * b) + noise.Next();
            lines.Add(format(row, Figures.Exact(a[^1]), Figures.Exact(b), Figures.Exact(u), Figures.Exact(w)));
            b = (0.7 * b) + (0.5 * a[^3]) + w + noise.Next();
            a.Add((0.5 * a[^1]) + u + noise.Next());
        }

        File.WriteAllLines("log.csv", lines);
    }
}
