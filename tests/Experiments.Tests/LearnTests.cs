using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using MalspiGen.Experiments.Logs;
using MalspiGen.Scenarios;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class LearnTests : CliTest
{
    private const string OneStep =
        "learn Mixed --plant plant.json --recipe paper --iterations 1 --step fixed --rate 1e-4 --floor 0.5";

    private static string[] Lines => File.ReadAllLines("long.csv");

    [Theory]
    [InlineData("long")]
    [InlineData("short")]
    public void One_paper_step_gives_the_fixtures_next_gain(string log)
    {
        double[] start = TestData.Load("data/mixed.plant.json").Plant.InitialGain.Values;
        Assert.All(TestData.Json($"data/mixed.{log}.expected.json")["nextGain"]!.AsObject(), expected =>
            AssertClose(
                Entries(expected.Value!).Minus(start),
                Entries(Json($"{OneStep} --data {log}.csv --architecture {expected.Key}")["gain"]!).Minus(start),
                1e-8
            )
        );
    }

    [Theory]
    [InlineData("identified", 1.01)]
    [InlineData("pooled", 1.06)]
    public void One_log_under_the_zero_gain_is_enough(string recipe, double most)
    {
        var plant = new Example2().CreatePlant();
        for (int seed = 0; seed < 3; seed++)
        {
            Succeed($"run Example2 --iterations 1 --samples 14999 --exploration 3 --seed {seed} --save-log log.csv --overwrite");
            var result = Json($"learn Example2 --data log.csv --recipe {recipe}");
            Assert.InRange(
                ExactAnalysis.Cost(plant, new(plant.Network, result["gain"].Deserialize<double[][][]>()!)) / 2179.241,
                1,
                most
            );
            Assert.Equal((true, 16), ((bool)result["settled"]!, (int)result["stability"]!["stableDraws"]!));
        }
    }

    [Fact]
    public void Every_recipe_and_architecture_learns_from_several_files() =>
        Assert.All(
            Enum.GetNames<Recipe>()
                .SelectMany(recipe =>
                    Enum.GetNames<Architecture>().Select(architecture => $"--recipe {recipe} --architecture {architecture}")
                ),
            choice =>
            {
                var plant = TestData.Load("data/mixed.plant.json").Plant;
                var result = Json($"learn Mixed --data long.csv short.csv --plant plant.json --iterations 3 {choice}");
                Assert.Equal(Lines.Length + File.ReadAllLines("short.csv").Length - 4, (int)result["transitions"]!);
                Assert.True(
                    ExactAnalysis.Cost(plant, new(plant.Network, result["gain"].Deserialize<double[][][]>()!))
                        < ExactAnalysis.Cost(plant, plant.InitialGain)
                );
            }
        );

    [Fact]
    public void A_saved_log_holds_exactly_the_runs_samples()
    {
        var run = Json("run Example1 --recipe paper --iterations 1 --save-log log.csv")["results"]![0]!["runs"]![0]!;
        Assert.Equal(
            Entries(run["gain"]!),
            Entries(Json("learn Example1 --recipe paper --iterations 1 --data log.csv")["gain"]!)
        );
    }

    [Fact]
    public void Logs_as_people_save_them_read_like_the_clean_one()
    {
        string clean = string.Join('\n', Lines),
            expected = Gain(Lines);
        string[] texts =
        [
            clean.Replace('\n', '\r'),
            "Rig 4; \"Monday\n\n"
                + clean.Replace(',', ';').Replace('.', ',').Replace("\n", "\r\n;;;\r\n", StringComparison.Ordinal),
            clean.Replace(',', '\t').ToUpperInvariant() + "\n\n\n",
            "# " + clean.Replace(',', ' '),
            string.Join(
                '\n',
                Lines.Select(line => $"\"{line.Replace(",", "\",\"", StringComparison.Ordinal).Replace('.', ',')}\"")
            ),
            string.Join('\n', Lines.Select(line => $" {string.Join(" , ", line.Split(',').Reverse())} ,")),
            string.Join(
                '\n',
                Lines.Select((line, row) => row == 0 ? $"time,{line},note" : $"2026-12-01 10:00:{row},{line},\"a, b\nc\"")
            ),
        ];
        Encoding[] encodings =
        [
            new UTF8Encoding(true),
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            Encoding.UTF32,
        ];
        Assert.All(
            texts
                .Select(text => (text, (Encoding)new UTF8Encoding(false)))
                .Concat(encodings.Select(encoding => (clean, encoding))),
            variant =>
            {
                File.WriteAllText("log.csv", variant.Item1, variant.Item2);
                Assert.Equal(expected, Json($"{OneStep} --data log.csv")["gain"]!.ToJsonString());
            }
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("#N/A")]
    [InlineData("# 0.5")]
    [InlineData("-inf")]
    public void A_gap_drops_the_transitions_that_touch_it_and_joins_nothing(string gap)
    {
        string[] lines = Lines;
        string split = Gain(
            lines
                .Select((line, row) => $"{line},{(row == 0 ? "episode" : row < 100 ? "a" : "b")}")
                .Where((_, row) => row != 100)
        );
        lines[100] = gap + lines[100][lines[100].IndexOf(',', StringComparison.Ordinal)..];
        Assert.Equal(split, Gain(lines));
        var reply = Run($"{OneStep} --data log.csv --json");
        Assert.Equal(2, (int)JsonNode.Parse(reply.Output)!["dropped"]!);
        Assert.Contains("dropped 2 transition(s)", reply.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Interleaved_episodes_are_told_apart()
    {
        string[] first = [.. Lines[1..201].Select(line => "1," + line)],
            second = [.. Lines[201..401].Select(line => "2," + line)];
        string header = "Episode," + Lines[0];
        AssertClose(
            Entries(JsonNode.Parse(Gain([header, .. first, .. second]))!),
            Entries(JsonNode.Parse(Gain([header, .. first.Zip(second).SelectMany(pair => new[] { pair.First, pair.Second })]))!),
            1e-10
        );
    }

    [Theory]
    [InlineData(0, "u3_0", "spare", "missing the column(s) u3_0")]
    [InlineData(0, "c5", "c5,C5", "c5 appears more than once")]
    [InlineData(1, "0.3006582", "0.3oo", "Line 2, column x0_0: '0.3oo'")]
    [InlineData(1, "0.3006582", "0,3006582", "Line 2 has 25 cells")]
    [InlineData(1, "0.3532958", "\"0,3532958\"", "'.' as its decimal mark")]
    [InlineData(1, "0.3006582", "\"0.3006582", "Line 2 opens a quote")]
    public void A_fault_is_named_with_its_place(int row, string from, string to, string message)
    {
        string[] lines = File.ReadAllLines("short.csv");
        lines[row] = lines[row].Replace(from, to, StringComparison.Ordinal);
        File.WriteAllLines("log.csv", lines);
        AssertRefused("learn Mixed --data log.csv", "log.csv", message);
    }

    [Fact]
    public void Lines_and_columns_beyond_the_limits_are_refused()
    {
        File.WriteAllText("log.csv", $"{Lines[0]}\n{new string('1', LimitedReader.LongestLine + 1)}");
        AssertRefused("learn Mixed --data log.csv", "longer than the limit");
        File.WriteAllText("log.csv", new string(',', LogHeader.MostColumns));
        AssertRefused("learn Mixed --data log.csv", "limit of 1000000 columns");
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("pooled")]
    [InlineData("identified")]
    public void A_log_without_exploration_is_refused(string recipe)
    {
        Succeed("run Mixed --plant plant.json --iterations 1 --exploration 1e-9 --save-log log.csv");
        AssertRefused($"learn Mixed --data log.csv --recipe {recipe}", "no exploration");
    }

    [Fact]
    public void A_constant_input_is_no_exploration_and_a_state_far_from_zero_gets_a_warning()
    {
        File.WriteAllLines(
            "log.csv",
            Lines.Select(
                (line, row) => row == 0 ? line.Replace("u5_0", "spare", StringComparison.Ordinal) + ",u5_0" : line + ",2"
            )
        );
        AssertRefused("learn Mixed --data log.csv", "no exploration", "agent 5");
        File.WriteAllLines("log.csv", Lines.Select((line, row) => row == 0 ? line : "2" + line.TrimStart('-')));
        Assert.Contains("agent 0 is mostly a constant offset", Run("learn Mixed --data log.csv").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_refused_log_does_not_cost_the_result_that_it_would_have_replaced()
    {
        Succeed("learn Mixed --data long.csv --out o");
        string earlier = File.ReadAllText("o/result.json");
        File.WriteAllText("log.csv", "not,a,log");
        AssertRefused("learn Mixed --data log.csv --out o --overwrite", "log.csv");
        Assert.Equal(earlier, File.ReadAllText("o/result.json"));
    }

    [Theory]
    [InlineData(0, "completed", 0)]
    [InlineData(1e4, "diverged", 1)]
    public void With_no_iterations_the_outcome_agrees_with_the_evidence(double entry, string outcome, int code)
    {
        var plant = JsonNode.Parse(File.ReadAllText("plant.json"))!;
        plant["agents"]![5]!["K"] = entry;
        File.WriteAllText("plant.json", plant.ToJsonString());
        var reply = Run("learn Mixed --data long.csv --plant plant.json --iterations 0 --json");
        var result = JsonNode.Parse(reply.Output)!;
        Assert.Equal((outcome, code), ((string?)result["outcome"], reply.Code));
        Assert.Equal(code == 1, ((string)result["stabilityEvidence"]!).Contains("unstable", StringComparison.Ordinal));
    }

    [Fact]
    public void A_longer_log_holds_no_more_memory()
    {
        var (scenario, random) = (new Building4(), new Random(0));
        List<long> held = [];
        Assert.Equal(200_000, Malspi.LearnFromLog(scenario, Stream()).Transitions);
        Assert.InRange(held[1] - held[0], long.MinValue, 2_000_000);

        IEnumerable<Transition> Stream()
        {
            for (int row = 1; row <= 200_000; row++)
            {
                held.AddRange(row is 10_000 or 200_000 ? [GC.GetTotalMemory(forceFullCollection: true)] : []);
                double[] x = Draw(),
                    u = Draw();
                yield return new(x, u, x.Select(entry => entry * entry).ToArray(), u.Minus(Draw()));
            }
        }

        double[] Draw() => [.. Enumerable.Range(0, 4).Select(_ => random.NextDouble() - 0.5)];
    }

    [Fact]
    public void A_mutated_log_gives_a_result_or_a_clear_error()
    {
        int number = 0;
        Mutations
            .Of(Encoding.UTF8.GetBytes(string.Join('\n', Lines.Take(60))))
            .ForAll(400, bytes =>
            {
                File.WriteAllBytes("log.csv", bytes);
                var reply = Run(
                    $"learn Mixed --data log.csv --iterations 2 --recipe {(Recipe)(number++ % 3)} --out o --overwrite --json"
                );
                Assert.True(
                    reply.Output.Contains("\"gain\"", StringComparison.Ordinal)
                        || (reply.Code == 2 && reply.Error.Contains("error: ", StringComparison.Ordinal)),
                    reply.Error
                );
            });
    }

    private static double[] Entries(JsonNode gain) => gain.Deserialize<double[][][]>()!.Flat();

    private static string Gain(IEnumerable<string> lines)
    {
        File.WriteAllLines("log.csv", lines);
        return Json($"{OneStep} --data log.csv")["gain"]!.ToJsonString();
    }
}
