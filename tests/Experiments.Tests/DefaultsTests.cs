using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>What the commands choose when they are left the choice.</summary>
public class DefaultsTests : CliTest
{
    [Theory]
    [InlineData("run Building4", "auto")]
    [InlineData("run Building4 --recipe all", "auto 1 1")]
    [InlineData("run Building4 --recipe all --exploration 1", "1 1 1")]
    [InlineData("run Pendulums", "1")]
    public void Only_pooled_on_a_plant_chooses_its_exploration_unasked(string command, string levels) =>
        Assert.Equal(levels, Levels(Json($"{command} --iterations 1")));

    [Theory]
    [InlineData("", "identified")]
    [InlineData("--recipe pooled", "pooled")]
    public void A_log_is_learned_from_with_identified_unless_a_recipe_is_named(string option, string recipe) =>
        Assert.Equal(recipe, (string?)Json($"learn Mixed --data long.csv {option}")["settings"]!["recipe"]);

    [Fact]
    public void A_result_counts_the_rollouts_that_found_the_exploration()
    {
        var run = Json("run Example1 --iterations 2 --save-log log.csv")["results"]![0]!["runs"]![0]!;
        Assert.Equal((long)Json("learn Example1 --data log.csv --iterations 0")["transitions"]!, (long)run["samples"]!);
        Assert.InRange((long)run["samples"]!, 3 * 500, 14 * 500);
        Assert.Equal(3 * 500, (long)run["evaluationSamples"]!);
    }

    [Fact]
    public void A_sweep_of_release_1_1_goes_on_by_its_old_command_line_and_says_that_it_is_mixed()
    {
        const string Sweep = "run Building4 --recipe pooled,paper --runs 2 --iterations 2 --out sweep";
        CopyData("format2");
        Assert.Contains("2 of 2 runs are done", Run($"{Sweep} --shard 0/2 --resume").Error, StringComparison.Ordinal);
        Assert.Contains("begun at exploration 1", Run($"{Sweep} --shard 1/2").Error, StringComparison.Ordinal);
        Assert.Equal("1 1", Levels(Json("merge sweep")));
        Assert.Contains(
            "different releases (2 from 1.1.0, 2 from ",
            File.ReadAllText("sweep/report.html"),
            StringComparison.Ordinal
        );
    }

    private static string Levels(JsonNode result) =>
        string.Join(' ', result["results"]!.AsArray().Select(cell => cell!["exploration"]));
}
