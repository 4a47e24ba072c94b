using System.Globalization;
using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

public class RunTests : CliTest
{
    [Fact]
    public void The_result_has_the_documented_fields_and_is_saved()
    {
        var result = Json("run Example2 --architecture all --recipe paper --runs 2 --seed 5 --iterations 3");
        Assert.Equal(result.ToJsonString(), JsonNode.Parse(File.ReadAllText("results/Example2-1/result.json"))!.ToJsonString());
        Assert.Equal((2, "Example2"), ((int)result["format"]!, (string?)result["scenario"]));
        Closeness.AssertClose(
            [6501.677636, 2179.241029, 2179.239850],
            [(double)result["initialCost"]!, (double)result["structuredCost"]!, (double)result["riccatiCost"]!],
            1e-9
        );
        Assert.Equal(
            ["indirect", "direct", "undecomposed", "centralized"],
            result["results"]!.AsArray().Select(cell => (string?)cell!["architecture"])
        );
        var run = result["results"]![0]!["runs"]![1]!;
        Assert.Equal(
            (6, 4, 4, 8),
            (
                (int)run["seed"]!,
                run["costs"]!.AsArray().Count,
                run["simulatedCosts"]!.AsArray().Count,
                run["gain"]!.AsArray().Count
            )
        );
        Assert.Equal((double)result["initialCost"]!, (double)run["costs"]![0]!);
        Assert.Equal(1 + (4 * 2 * 4), File.ReadAllLines("results/Example2-1/curves.csv").Length);
    }

    [Fact]
    public void A_diverged_run_is_reported_and_the_others_go_on()
    {
        var cells = Json("run Example1 --recipe paper,pooled --step fixed --rate 1e3 --runs 2 --out o")["results"]!;
        Assert.All(cells[0]!["runs"]!.AsArray(), run =>
            Assert.Equal(("diverged", 31, null), ((string?)run!["outcome"], run["costs"]!.AsArray().Count, run["costs"]![30]))
        );
        Assert.All(cells[1]!["runs"]!.AsArray(), run => Assert.InRange((double)run!["gainCost"]!, 2173, 2400));
        Assert.Contains("(2 diverged)", File.ReadAllText("o/report.html"), StringComparison.Ordinal);
        AssertRefused("export o --as c --recipe paper", "diverged");
    }

    [Theory]
    [InlineData("run Exampel1", "no scenario 'Exampel1'", "Example1")]
    [InlineData("run Mixed", "no plant", "--plant")]
    [InlineData("run Example1 --samples 0", "--samples", "'0'")]
    [InlineData("run Example1 --runs many", "--runs", "whole number")]
    [InlineData("run Example1 --exploration NaN", "--exploration", "finite")]
    [InlineData("run Example1 --rate -1", "--rate", "above 0")]
    [InlineData("run Example1 --architecture 1", "--architecture", "indirect, direct")]
    [InlineData("run Example1 --initial-mean 1,2", "--initial-mean", "24 states")]
    [InlineData("run Example1 --shard 2/2 --out o", "--shard", "K/N")]
    [InlineData("run Example1 --plant nowhere.json", "nowhere.json", "no such file")]
    [InlineData("run Example1 --out plant.json", "--out", "cannot be created")]
    [InlineData("run Example1 --wat", "--wat", "--help")]
    [InlineData("run Example1 --out --resume", "--out needs a value", "--resume follows")]
    [InlineData("run Example1 --samples 100 --iteratons 3", "--iteratons is not an option of 'run'", "--iterations")]
    [InlineData("learn Mixed --data long.csv --recipy=paper", "--recipy is not an option of 'learn'", "--recipe")]
    [InlineData("run Example1 --save-log -v", "-v is not an option", "./-v")]
    [InlineData("export --wat --as c", "--wat is not an option", "--help")]
    [InlineData("run Example1 --samples 2000000000", "memory limit of 4 GB", "samples")]
    [InlineData("run Example1N40 --architecture all", "memory limit", "20100 features")]
    [InlineData("run Pendulums --initial-mean 1", "only to a simulated plant", "mean")]
    [InlineData("accuracy Pendulums", "no plant", "--plant")]
    [InlineData("learn Mixed --data long.csv --recipe all", "--recipe", "single")]
    public void Bad_options_are_refused_and_leave_nothing_behind(string command, string subject, string cause)
    {
        AssertRefused(command + " --json", subject, cause);
        Assert.Empty(Directory.GetFiles(".", "sweep.json", SearchOption.AllDirectories));
    }

    [Fact]
    public void Earlier_results_are_never_replaced_silently()
    {
        Succeed("run Building4 --iterations 1 --out o");
        File.WriteAllText("o/mine.txt", "keep");
        string first = File.ReadAllText("o/result.json");
        AssertRefused("run Building4 --iterations 2 --out o", "already holds results", "--overwrite");
        Assert.Equal(first, File.ReadAllText("o/result.json"));
        Assert.Equal(2, (int)Json("run Building4 --iterations 2 --out o --overwrite")["settings"]!["iterations"]!);
        Assert.True(File.Exists("o/mine.txt"));

        Succeed("run Building4 --iterations 1");
        Succeed("run Building4 --iterations 1");
        Assert.Equal(2, Directory.GetFiles("results", "result.json", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void A_result_can_start_a_later_run()
    {
        double learned = (double)Json("run Example1 --out o")["results"]![0]!["runs"]![0]!["gainCost"]!;
        Assert.Equal(learned, (double)Json("run Example1 --iterations 1 --initial-gain o/result.json")["initialCost"]!);
        AssertRefused("run Example2 --initial-gain o/result.json", "another network", "agent 1");
    }

    [Fact]
    public void Without_a_model_a_result_has_simulated_costs_only_and_says_that_its_sets_are_approximate()
    {
        var result = Json("run Pendulums --iterations 2");
        var run = result["results"]![0]!["runs"]![0]!;
        Assert.Equal((null, null, 3), (result["initialCost"], run["costs"], run["simulatedCosts"]!.AsArray().Count));
        Assert.True((bool)result["network"]!["approximate"]!);
        Assert.Contains("approximate (Hops = 1)", Succeed("run Pendulums --iterations 2"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_failed_rig_gives_exit_code_1_and_a_gain_to_export()
    {
        var reply = Run("run Unplugged --out o");
        Assert.Equal(1, reply.Code);
        Assert.Contains("TimeoutException: no reply", reply.Error, StringComparison.Ordinal);
        Assert.Contains("Outcome: environmentFailed", Succeed("export o --as csv"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("fi-FI")]
    [InlineData("tr-TR")]
    public void No_file_depends_on_the_culture(string culture)
    {
        var (original, expected) = (CultureInfo.CurrentCulture, Files("a"));
        try
        {
            CultureInfo.CurrentCulture = new(culture);
            Assert.Equal(expected, Files("b"));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }

        static string[] Files(string folder) =>
            [
                WithoutTimes(
                    Succeed(
                        $"run Example1 --architecture INDIRECT --exploration 1.5 --iterations 2 --out {folder} --save-log --json"
                    )
                ),
                .. Directory
                    .GetFiles(folder)
                    .Where(file => Path.GetExtension(file) is ".svg" or ".csv")
                    .Order()
                    .Select(File.ReadAllText),
                Succeed($"export {folder} --as c"),
                Succeed("describe Example1"),
            ];
    }

    [Fact]
    public void The_scenario_may_follow_an_option_that_takes_a_list() =>
        Assert.Equal(2, Json("run --iterations 1 --samples 100 200 Building4")["results"]!.AsArray().Count);

    [Fact]
    public void A_value_may_start_with_a_dash_where_it_is_joined_to_its_option()
    {
        Succeed("run Building4 --iterations 1 --initial-mean -1 --out=--odd");
        Assert.Contains("Building4", Succeed("export --as csv -- --odd"), StringComparison.Ordinal);
    }

    [Fact]
    public void List_and_version_say_what_the_binary_holds()
    {
        Assert.Contains(Json("list")["scenarios"]!.AsArray(), entry =>
            (string?)entry!["name"] == "Building20" && (bool)entry["approximate"]!
        );
        Assert.Matches(@"^MalspiGen \d+\.\d+\.\d+, (128|256|512)-bit vectors", Succeed("--version"));
    }
}
