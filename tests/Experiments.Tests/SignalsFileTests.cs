using System.Text;
using System.Text.RegularExpressions;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Tests;

public class SignalsFileTests : CliTest
{
    // For the two agents of Hostile, of which the first has no input.
    private const string Clean = """
        {"format": 2, "sampleTime": 0.5, "time": "Clock", "agents": [
          {"states": [{"name": "Level", "unit": "°C", "column": "LT 101", "target": 45, "tolerance": 2, "integralTime": 100}]},
          {"states": [{"column": 3}], "S": [[4]], "R": [[1]], "N": [[0.5]],
           "inputs": [{"name": "Valve", "min": -1, "max": 100, "trim": 30, "exploration": 5}]}
        ]}
        """;

    private static readonly Signals Expected = new([
        new(
            [
                new("Level")
                {
                    Unit = "°C",
                    Column = "LT 101",
                    Target = 45,
                    Tolerance = 2,
                    IntegralTime = 100,
                },
            ],
            []
        ),
        new(
            [new("x1_0") { ColumnNumber = 3 }],
            [
                new("Valve")
                {
                    Min = -1,
                    Max = 100,
                    Trim = 30,
                    Exploration = 5,
                },
            ]
        )
        {
            S =
            [
                [4],
            ],
            R =
            [
                [1],
            ],
            N =
            [
                [0.5],
            ],
        },
    ])
    {
        SampleTime = 0.5,
        TimeColumn = "Clock",
    };

    [Fact]
    public void Every_key_is_read_and_is_stored_in_the_same_form()
    {
        Assert.Equivalent(Expected, Read(Clean), strict: true);
        Assert.Equivalent(Expected, Read(SignalsJson.Text(Expected)), strict: true);
    }

    [Theory]
    [InlineData("\"tolerance\"", "\" TOLERANCE \"")]
    [InlineData("45,", "\"45\", /* set by hand */")]
    [InlineData("[[4]]", "4")]
    [InlineData("[{\"column\": 3}]", "{\"column\": 3.0, \"name\": \"\", \"unit\": [], \"target\": null,}")]
    [InlineData("\"format\": 2", "\"source\": \"the data sheet\"")]
    public void Files_as_people_and_tools_write_them_read_like_the_clean_one(string clean, string written) =>
        Assert.Equivalent(Expected, Read(Changed(clean, written), Encoding.Unicode), strict: true);

    [Fact]
    public void An_infinite_limit_is_none()
    {
        var valve = Read(Changed("-1, \"max\": 100", "-Infinity, \"max\": Infinity")).Inputs.Single();
        Assert.Null(valve.Min);
        Assert.Null(valve.Max);
    }

    [Theory]
    [InlineData("tolerance", "tolerence", "Agent 0, state 0: 'tolerence' is not a known key. The nearest are tolerance,")]
    [InlineData("sampleTime", "sample_time", "The nearest are sampleTime,")]
    [InlineData("\"inputs\"", "\"input\"", "Agent 1: 'input' is not a known key. The nearest are inputs,")]
    [InlineData("\"trim\"", "\"target\"", "Agent 1, input 0: 'target'")]
    [InlineData("\"trim\"", "\"MAX\"", "'max' appears more than once")]
    [InlineData("\"min\": -1", "\"min\": 101", "min, 101, is above its max, 100")]
    [InlineData("\"min\": -1", "\"min\": Infinity", "its min is")]
    [InlineData("\"tolerance\": 2", "\"tolerance\": 0", "must be positive")]
    [InlineData("\"target\": 45", "\"target\": \"warm\"", "Agent 0, state 0: target holds \"warm\" where a number belongs")]
    [InlineData("\"column\": 3", "\"column\": 0", "a whole number from 1")]
    [InlineData("\"column\": 3", "\"column\": 2.5", "a whole number from 1")]
    [InlineData("\"Valve\"", "true", "name holds true where text belongs")]
    [InlineData("\"Valve\"", "\"Level\"", "Two signals are named 'Level'")]
    [InlineData("[{\"column\": 3}]", "[{}, {}]", "Agent 1 has 2 state signal(s), but the scenario declares 1")]
    [InlineData("[{\"column\": 3}]", "[\"Flow\"]", "Agent 1, state 0: \"Flow\" stands where an object belongs")]
    [InlineData("\"agents\": [", "\"agents\": [{},", "describe 3 agent(s)")]
    [InlineData("[[4]]", "[[4, 1]]", "Agent 1: S")]
    public void A_fault_is_refused_with_its_path_and_cause(string clean, string written, string cause)
    {
        File.WriteAllText("s.json", Changed(clean, written));
        AssertRefused("run HOSTILE --signals s.json", "s.json: ", cause);
        AssertRefused("learn HOSTILE --signals s.json --data long.csv", "s.json: ", cause);
    }

    [Theory]
    [InlineData("", "", null)]
    [InlineData("\"sampleTime\": 0.25,", "time,", 0.25)]
    [InlineData("\"time\": \"Clock\",", "Clock,", 1.0)]
    public void A_saved_log_has_the_signals_columns_and_reads_back(string timing, string timeColumn, double? sampleTime)
    {
        File.WriteAllText(
            "s.json",
            $$"""
            { {{timing}} "agents": [
              {"states": [{"name": "Level, upper"}]},
              {"states": [{"name": "Flow", "column": "FT 2"}], "inputs": [{"name": "=Valve"}]}
            ]}
            """
        );
        var run = Json("run HOSTILE --signals s.json --exploration 1 --iterations 1 --samples 200 --save-log log.csv");
        Assert.Equal("FT 2", (string?)run["settings"]!["signals"]!["agents"]![1]!["states"]![0]!["column"]);
        Assert.Equal($"episode,{timeColumn}\"Level, upper\",FT 2,'=Valve,c0,c1", File.ReadLines("log.csv").First());
        var learned = Json("learn HOSTILE --signals s.json --data log.csv --iterations 1");

        // With signals, one rollout surveys the system before the first iteration.
        Assert.Equal(400, (int)learned["transitions"]!);
        Assert.Equal(sampleTime, (double?)learned["sampleTime"]);
    }

    [Fact]
    public void A_logs_period_reaches_the_export_without_signals()
    {
        var lines = File.ReadLines("long.csv").Select((line, row) => row == 0 ? $"time,{line}" : $"{2 * row},{line}");
        File.WriteAllLines("timed.csv", lines);
        Succeed("learn Mixed --data timed.csv --iterations 1 --out o");
        Assert.Contains("The sample time is 2.", Succeed("export o --as c"), StringComparison.Ordinal);
        Assert.Contains("\"sampleTime\":2,", Succeed("export o --as statespace"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_saved_log_keeps_the_signals_column_numbers_and_reads_back()
    {
        const string Numbered = """
            {"sampleTime": 0.5, "time": "2", "agents": [
              {"states": [{"name": "Level", "column": 9}]},
              {"states": [{"name": "Flow", "column": 1}], "inputs": [{"name": "Valve"}]}
            ]}
            """;
        File.WriteAllText("s.json", Numbered);
        Succeed("run HOSTILE --signals s.json --exploration 1 --iterations 1 --save-log log.csv");
        Assert.Equal("Flow,time,episode,Valve,c0,c1,,,Level", File.ReadLines("log.csv").First());
        var numbered = Json("learn HOSTILE --signals s.json --data log.csv");
        File.WriteAllText("named.json", Regex.Replace(Numbered, @", ""column"": \d| ""time"": ""2"",", ""));
        Assert.Equal(1000, (int)numbered["transitions"]!);
        Assert.Equal(
            Json("learn HOSTILE --signals named.json --data log.csv")["gain"]!.ToJsonString(),
            numbered["gain"]!.ToJsonString()
        );

        File.WriteAllText("s.json", Numbered.Replace("9", "2", StringComparison.Ordinal));
        AssertRefused("run HOSTILE --signals s.json --save-log", "column 2, which another signal has too");
    }

    [Fact]
    public void A_mutated_file_gives_signals_that_can_be_stored_or_an_error_with_its_path() =>
        Mutations
            .Of(Encoding.UTF8.GetBytes(Clean))
            .ForAll(1000, bytes =>
            {
                File.WriteAllBytes("mutant.json", bytes);
                Signals signals;
                try
                {
                    signals = SignalsFile.Read("mutant.json", new Hostile().Network);
                }
                catch (InvalidInputException exception)
                {
                    Assert.StartsWith("mutant.json: ", exception.Message, StringComparison.Ordinal);
                    return;
                }

                Assert.Equal(SignalsJson.Text(signals), SignalsJson.Text(Read(SignalsJson.Text(signals))));
            });

    private static string Changed(string clean, string written)
    {
        Assert.Contains(clean, Clean, StringComparison.Ordinal);
        return Clean.Replace(clean, written, StringComparison.Ordinal);
    }

    private static Signals Read(string text, Encoding? encoding = null)
    {
        File.WriteAllText("s.json", text, encoding ?? Encoding.UTF8);
        return SignalsFile.Read("s.json", new Hostile().Network);
    }
}
