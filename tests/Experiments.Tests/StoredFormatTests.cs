using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>Files that release 1.0.0 wrote, in data/format1. Every later release must open them as they are; never regenerate them.</summary>
public class StoredFormatTests : CliTest
{
    private const string Sweep = "run Mixed --plant plant.json --runs 2 --iterations 2";

    public StoredFormatTests()
    {
        string stored = TestData.PathOf("data/format1");
        foreach (string file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            string copy = Path.GetFullPath(Path.GetRelativePath(stored, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    [Theory]
    [InlineData("run.json")]
    [InlineData("learn.json")]
    public void A_result_exports_and_starts_a_run(string file)
    {
        Assert.Equal(18 + 1, Succeed($"export {file} --as csv").Split('\n').Count(line => line is [not '#', ..]));
        Assert.InRange((double)Json($"{Sweep} --initial-gain {file}")["initialCost"]!, 1, 4.64);
    }

    [Fact]
    public void An_unfinished_sweep_resumes_and_merges_with_its_saved_run_whole()
    {
        var saved = JsonNode.Parse(File.ReadAllText("sweep/shard-0-of-1/runs/run-0.json"))!["run"];
        Assert.Contains("1 of 2 runs are done", Run($"{Sweep} --shard 0/1 --out sweep --resume").Error, StringComparison.Ordinal);
        Assert.True(JsonNode.DeepEquals(saved, Json("merge sweep")["results"]![0]!["runs"]![0]));
    }
}
