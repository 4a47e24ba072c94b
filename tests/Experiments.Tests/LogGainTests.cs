using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Tests;

/// <summary>What 'scaffold' and 'learn' make of the files in data/logs.</summary>
public class LogGainTests : ScaffoldTest
{
    public LogGainTests()
    {
        // Its long.csv replaces the one that every test of the command line starts with.
        foreach (string path in Directory.GetFiles(TestData.PathOf("data/logs")))
        {
            File.Copy(path, Path.GetFileName(path), overwrite: true);
        }
    }

    [Theory]
    [InlineData("empty-x.lvm")]
    [InlineData("sec.csv")]
    public void A_period_that_is_not_in_a_plain_column_is_resampled_too(string log)
    {
        var clean = Json("learn Heaters --signals two-seconds.signals.json --out clean --data with-x.lvm");
        var result = Json($"learn Heaters --signals two-seconds.signals.json --out other --data {log}");
        Assert.Equal((2, 99), ((double)result["sampleTime"]!, (int)result["transitions"]!));
        Assert.Equal($"{clean["gain"]}", $"{result["gain"]}");
    }

    [Fact]
    public void Every_form_of_tags_gives_the_scenario_and_gain_of_the_table()
    {
        var valves = File.ReadLines("tag_u.csv").Select(line => line.Split(',')[1]);
        File.WriteAllLines("table.csv", File.ReadLines("tag_y.csv").Zip(valves, (line, valve) => $"{line},{valve}"));
        string clean = $"{Learn("Table", "table.csv", "--agent temp:valve")["gain"]}";
        Assert.Matches("[1-9]", clean);
        Assert.Equal(clean, $"{Learn("Long", "long.csv", "--agent temp:valve")["gain"]}");
        Assert.Equal(clean, $"{Learn("Tags", "tag_y.csv tag_u.csv", "--agent temp:valve")["gain"]}");
        Assert.Equal(119, (int)Learn("Vectors", "log.mat", "--agent temp:valve")["transitions"]!);
        AssertRefused("scaffold Unsaid --data long.csv", "'temp', 'valve'");
    }

    [Fact]
    public void A_title_that_looks_like_a_header_of_tags_hides_no_columns()
    {
        var rows = File.ReadLines("sec.csv").Skip(1);
        File.WriteAllLines("titled.csv", ["Name,Value,Unit", "Seed,7,", "time,x0_0,x1_0,u0_0,u1_0", .. rows]);
        Assert.Equal(2, Json("scaffold Titled --data titled.csv")["agents"]!.AsArray().Count);
    }

    [Fact]
    public void A_run_time_beside_the_standard_columns_changes_no_gain()
    {
        var random = new Random(0);
        File.Copy(TestData.PathOf("data/mixed.long.csv"), "a.csv");
        var lines = File.ReadLines("a.csv").Select((line, k) => $"{line},{(k == 0 ? "time" : random.Next(100, 10_000))}");
        File.WriteAllLines("timed.csv", lines);
        const string Learn = "learn Mixed --plant plant.json --iterations 2";
        Assert.Equal($"{Json($"{Learn} --data a.csv --out a")["gain"]}", $"{Json($"{Learn} --data timed.csv --out b")["gain"]}");
    }

    [Fact]
    public void A_countdown_named_time_is_read_forward_with_time_none()
    {
        string[] rows = [.. File.ReadLines("sec.csv").Skip(1).Select(line => line.Split(',', 2)[1])];
        File.WriteAllLines("plain.csv", rows.Select((row, k) => $"{k},{row}").Prepend("n,y,z,u,v"));
        File.WriteAllLines("countdown.csv", rows.Select((row, k) => $"{-k},{row}").Prepend("time,y,z,u,v"));
        var result = Learn("Countdown", "countdown.csv", "--agent y:u --agent z:v --time none");
        Assert.Null(result["sampleTime"]);
        Assert.Equal($"{Learn("Plain", "plain.csv", "--agent y:u --agent z:v")["gain"]}", $"{result["gain"]}");
    }

    [Fact]
    public void An_uneven_log_gives_a_controller_that_is_stable_on_the_truth()
    {
        Learn("Uneven", "uneven.csv", "--agent T:Q");
        Assert.Equal(1, (double)JsonNode.Parse(Succeed("export Uneven --as statespace"))!["sampleTime"]!);

        // 0.65 / (140 s + 1)(20 s + 1) in partial fractions, held for a second.
        double[] poles = [Math.Exp(-1 / 140.0), Math.Exp(-1 / 20.0)];
        var a = Matrix<double>.Build.DenseOfDiagonalArray(poles);
        var b = Matrix<double>.Build.DenseOfColumnArrays([[1 - poles[0], 1 - poles[1]]]);
        var c = Matrix<double>.Build.DenseOfRowArrays([[0.65 * 140 / 120, -0.65 * 20 / 120]]);
        Assert.InRange(SpectralRadius("Uneven", a, b, c), 0, 0.9999);
    }

    [Theory]
    [InlineData("deadtime.csv", "T:heat", 0.1, 25, new[] { 0.99 })]
    [InlineData("smooth.csv", "level:pump", 4, 0, new[] { 0.95, 0.96 })]
    [InlineData("even-steps.csv", "y:u", -0.34, 58, new[] { 0.9767 })]
    public void A_slow_process_gets_a_controller_that_is_stable_on_the_truth(
        string log,
        string agent,
        double gain,
        int delay,
        double[] lags
    )
    {
        Assert.Equal("completed", (string?)Learn("Slow", log, $"--agent {agent}")["outcome"]);

        // A chain of lags, in which a step of dead time is a pole at 0.
        double[] poles = [.. new double[delay], .. lags];
        int size = poles.Length;
        var a = CreateMatrix.Dense(size, size, (i, j) => i == j ? poles[i] : i == j + 1 ? 1 - poles[i] : 0);
        var b = CreateMatrix.Dense(size, 1, (i, _) => i == 0 ? 1 - poles[0] : 0);
        var c = CreateMatrix.Dense(1, size, (_, j) => j == size - 1 ? gain : 0);
        Assert.InRange(SpectralRadius("Slow", a, b, c), 0, 0.9999);
    }

    [Fact]
    public void Heaters_that_step_together_get_a_PI_near_the_one_from_steps_in_turn()
    {
        File.Copy(TestData.PathOf("examples/heaters.csv"), "in-turn.csv");
        var ratios = Gains("heaters-together").Zip(Gains("in-turn"), (together, inTurn) => together / inTurn).ToList();
        Assert.Equal(4, ratios.Count);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.5, 2));

        static IEnumerable<double> Gains(string log) =>
            Json($"learn Heaters --data {log}.csv --out {log}")["gain"]!.AsArray().SelectMany(block => block!.Rows()[0]);
    }

    [Fact]
    public void The_weather_drives_a_room_under_feedback_and_has_no_cost()
    {
        var found = Json("scaffold Room --data closed.csv --agent T:heat --agent outside:");
        Assert.Equal("0 1 | 1", Sets(found, "state"));
        Assert.Equal([1, 0], found["agents"]!.AsArray().Select(agent => (int)agent!["integrators"]!));
        Assert.Null(JsonNode.Parse(File.ReadAllText("Room.signals.json"))!["agents"]![1]!["states"]![0]!["tolerance"]);
    }

    [Fact]
    public void A_reading_that_follows_its_input_at_once_is_refused_with_the_setting_for_that()
    {
        var result = Learn("Fan", "samerow.csv", "--agent p:fan");
        Assert.Contains("\"inputsAct\": \"before\"", Notes(result), StringComparison.Ordinal);
    }

    /// <summary>Of the process x′ = a x + b u and y = c x, under the controller in a folder.</summary>
    private static double SpectralRadius(string folder, Matrix<double> a, Matrix<double> b, Matrix<double> c)
    {
        var law = JsonNode.Parse(Succeed($"export {folder} --as statespace"))!;
        var loop = (a + (b * Part("D") * c)).Append(b * Part("C")).Stack((Part("B") * c).Append(Part("A")));
        return loop.Evd().EigenValues.Max(pole => pole.Magnitude);

        Matrix<double> Part(string name) => Matrix<double>.Build.DenseOfRowArrays(law[name]!.Rows());
    }

    /// <summary>Scaffolds a scenario from some logs, and learns from them into a folder of its name.</summary>
    private static JsonNode Learn(string name, string logs, string options)
    {
        Succeed($"scaffold {name} --data {logs} {options}");
        var reply = RunWords(Words($"learn {name} --data {logs} --out {name} --json"), Compile(name));
        Assert.True(reply.Code == 0, reply.Error);
        return JsonNode.Parse(reply.Output)!;
    }
}
