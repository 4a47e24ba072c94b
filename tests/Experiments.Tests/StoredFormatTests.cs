using System.Text.Json;
using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>
/// Files that release 1.0.0 wrote, in data/format1. Every later release must open them as they are; never regenerate them.
/// </summary>
public class StoredFormatTests : CliTest
{
    private const string Sweep = "run Mixed --plant plant.json --runs 2 --iterations 2";

    public StoredFormatTests() => CopyData("format1");

    [Theory]
    [InlineData("run.json")]
    [InlineData("learn.json")]
    public void A_result_exports_and_starts_a_run(string file)
    {
        Assert.Equal(18 + 1, Succeed($"export {file} --as csv").Split('\n').Count(line => line is [not '#', ..]));
        Assert.InRange((double)Json($"{Sweep} --initial-gain {file}")["initialCost"]!, 1, 4.64);
    }

    [Theory]
    [InlineData("run.json")]
    [InlineData("learn.json")]
    public void A_result_exports_in_every_form(string file)
    {
        var stored = JsonNode.Parse(File.ReadAllText(file))!;
        double first = (double)(stored["gain"] ?? stored["results"]![0]!["runs"]![0]!["gain"])![0]![0]![0]!;
        Assert.All(["csharp", "c", "csv", "statespace"], form =>
        {
            var reply = Run($"export {file} --as {form}");
            Assert.Equal((0, ""), (reply.Code, reply.Error));
            Assert.Contains(FormattableString.Invariant($"{first:R}"), reply.Output, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void Whole_numbers_may_come_back_with_a_point()
    {
        File.WriteAllText("again.json", File.ReadAllText("run.json").Replace("[500]", "[500.0]", StringComparison.Ordinal));
        Assert.NotEqual(File.ReadAllText("run.json"), File.ReadAllText("again.json"));
        Assert.Equal(Succeed("export run.json --as c"), Succeed("export again.json --as c"));
    }

    [Fact]
    public void A_gain_that_was_left_as_it_started_is_recognized()
    {
        var run = JsonNode.Parse(File.ReadAllText("run.json"))!;
        var initial = TestData.Load("data/mixed.plant.json").Plant.InitialGain;
        run["results"]![0]!["runs"]![0]!["gain"] = JsonSerializer.SerializeToNode(initial.ToArrays());
        var learned = JsonNode.Parse(File.ReadAllText("learn.json"))!;
        learned["gain"] = JsonSerializer.SerializeToNode(new Gain(initial.Network).ToArrays());
        Assert.All([run, learned], result =>
        {
            File.WriteAllText("idle.json", result.ToJsonString());
            Assert.StartsWith("warning: Nothing was learned", Run("export idle.json --as c").Error, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void An_unfinished_sweep_resumes_and_merges_with_its_saved_run_whole()
    {
        var saved = JsonNode.Parse(File.ReadAllText("sweep/shard-0-of-1/runs/run-0.json"))!["run"];
        Assert.Contains("1 of 2 runs are done", Run($"{Sweep} --shard 0/1 --out sweep --resume").Error, StringComparison.Ordinal);
        var runs = Json("merge sweep")["results"]![0]!["runs"]!;
        saved!["version"] = "1.0.0";
        Assert.True(JsonNode.DeepEquals(saved, runs[0]));
        Assert.Equal(Experiments.Results.StoredDocument.CurrentVersion, (string?)runs[1]!["version"]);
    }
}
