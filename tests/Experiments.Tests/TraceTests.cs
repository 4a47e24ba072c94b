using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using MalspiGen.Extending;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

public class TraceTests : CliTest
{
    private const string Sweep = "run Mixed --plant plant.json --recipe all --runs 2 --iterations 3";

    [Theory]
    [InlineData("indirect")]
    [InlineData("direct")]
    [InlineData("undecomposed")]
    [InlineData("centralized")]
    public void The_paper_recipes_matrices_and_gradient_equal_the_oracles(string architecture)
    {
        var oracle = TestData.Json("data/mixed.long.trace.json");
        Succeed(
            $"learn Mixed --data long.csv --plant plant.json --recipe paper --architecture {architecture} --iterations 1 "
            + $"--floor {oracle["floor"]} --trace t.jsonl"
        );
        var line = Assert.Single(Lines("t.jsonl"));
        Assert.Equal((0, 1), ((int)line["run"]!, (int)line["iteration"]!));
        Assert.Equal(TestData.Load("data/mixed.plant.json").Plant.InitialGain.Values, Blocks(line["gain"]!));
        AssertClose(Blocks(oracle[architecture]!["gradient"]!), Blocks(line["gradient"]!), 1e-8);
        Assert.All(Enumerable.Range(0, 6), agent =>
        {
            var (expected, traced) = (oracle[architecture]!["critics"]![agent]!, line["critics"]![agent]!);
            Assert.Equal(agent, (int)traced["agent"]!);
            Assert.Equal(expected["over"]!.Integers(), traced["over"]!.Integers());
            AssertClose(expected["q"]!.Rows().Flat(), traced["q"]!.Rows().Flat(), 1e-8);
        });
    }

    [Fact]
    public void A_sweeps_trace_is_in_order_whatever_the_threads_and_shards()
    {
        Succeed($"{Sweep} --trace one.jsonl --threads 1");
        Succeed($"{Sweep} --trace traces/many.jsonl");
        Assert.Equal(File.ReadAllText("one.jsonl"), File.ReadAllText("traces/many.jsonl"));
        Assert.Single(Directory.GetFiles("traces"));
        var lines = Lines("one.jsonl");
        Assert.Equal(Enumerable.Range(0, 18), lines.Select(line => (3 * (int)line["run"]!) + (int)line["iteration"]! - 1));
        Assert.All(lines, line => Assert.Equal((string?)line["recipe"] == "identified", line["critics"] is null));

        Succeed($"{Sweep} --trace s.jsonl --shard 0/2 --out s");
        Succeed($"{Sweep} --trace s.jsonl --shard 1/2 --out s");
        Assert.Equal(
            File.ReadLines("one.jsonl").Order(),
            Directory.GetFiles(".", "s-shard-*").SelectMany(File.ReadLines).Order()
        );
        Succeed("merge s");
        Assert.True(File.Exists("s/q-error.svg"));
    }

    [Fact]
    public void An_interrupted_sweep_resumes_its_trace_and_a_finished_one_keeps_it()
    {
        const string Command =
            "run Mixed --plant plant.json --recipe idle --runs 3 --iterations 2 --threads 1 --trace t.jsonl --out o";
        using var stop = new CancellationTokenSource();
        var recipe = new CustomRecipe("idle", context =>
        {
            if (context.Settings.Seed == 1)
            {
                stop.Cancel();
            }

            return new ExampleLearners.NaturalGradient(context);
        })
        {
            Options = ExampleLearners.NaturalGradient.Recipe.Options,
        };
        Assert.Equal(1, Run(Words(Command), stop.Token, recipe).Code);
        Assert.False(File.Exists("t.jsonl"));
        Assert.Contains(
            "1 of 3 runs are done",
            Run(Words($"{Command} --resume"), default, recipe).Error,
            StringComparison.Ordinal
        );
        Assert.Equal([0, 0, 1, 1, 2, 2], Lines("t.jsonl").Select(line => (int)line["run"]!));
        Assert.Contains("left as it is", Run(Words($"{Command} --resume"), default, recipe).Error, StringComparison.Ordinal);
        Assert.Equal(6, Lines("t.jsonl").Length);
    }

    [Fact]
    public void The_report_plots_the_distance_of_the_trace_from_the_oracles_true_values()
    {
        const string Command = "run Mixed --plant plant.json --recipe paper --architecture indirect,undecomposed --iterations 1";
        var run = Json($"{Command} --trace t.jsonl --out o")["results"]![0]!["runs"]![0]!;
        var (line, oracle) = (Lines("t.jsonl")[0], TestData.Json("data/mixed.long.expected.json"));
        var errors =
            from agent in Enumerable.Range(0, 6)
            let truth = oracle["exactIndirectQ"]![agent]!.Rows().Flat()
            let estimate = line["critics"]![agent]!["q"]!.Rows().Flat()
            select TensorPrimitives.Distance<double>(truth, estimate) / TensorPrimitives.Norm<double>(truth);
        double cosine = TensorPrimitives.CosineSimilarity<double>(Blocks(oracle["exactGradient"]!), Blocks(line["gradient"]!));
        AssertClose([errors.Average()], [(double)run["qErrors"]![0]!], 1e-3);
        AssertClose([double.RadiansToDegrees(Math.Acos(cosine))], [(double)run["gradientAngles"]![0]!], 1e-3);
        Assert.All(["q-error.svg", "gradient-angle.svg"], name => Assert.Contains("undecomposed", File.ReadAllText($"o/{name}")));
        Succeed("run Example1 --iterations 1 --out o --overwrite");
        Assert.False(File.Exists("o/q-error.svg"));
    }

    [Fact]
    public void A_trace_replaces_only_an_earlier_trace_and_only_when_asked()
    {
        Succeed($"{Sweep} --trace t.jsonl");
        AssertRefused($"{Sweep} --trace t.jsonl", "already exists");
        Succeed("learn Mixed --data long.csv --iterations 2 --trace t.jsonl --overwrite");
        Assert.Equal(2, Lines("t.jsonl").Length);
        AssertRefused($"{Sweep} --trace plant.json --overwrite", "its own inputs");
        AssertRefused($"{Sweep} --trace long.csv --overwrite", "never replaced");
        AssertRefused($"{Sweep} --trace o/result.json --out o", "a name that results use");
        AssertRefused($"{Sweep} --trace x.csv --save-log x.csv", "the same file");
    }

    [Fact]
    public void A_trace_that_is_too_large_is_refused_before_anything_is_written()
    {
        AssertRefused(
            "run Example1N40 --architecture centralized --recipe paper --runs 20 --trace t.jsonl",
            "--trace",
            "limit of 4 GB"
        );
        Assert.False(Directory.Exists("results"));
    }

    private static double[] Blocks(JsonNode blocks) => blocks.AsArray().Select(block => block!.Rows()).Flat();

    private static JsonNode[] Lines(string path) => [.. File.ReadLines(path).Select(line => JsonNode.Parse(line)!)];
}
