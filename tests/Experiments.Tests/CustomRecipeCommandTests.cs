using System.Text.Json.Nodes;
using ExampleLearners;
using MalspiGen.Extending;

namespace MalspiGen.Tests;

public class CustomRecipeCommandTests : CliTest
{
    private static readonly CustomRecipe Flaky = NaturalGradient.Recipe with
    {
        Name = "flaky",
        Create = context =>
            context.Settings.Seed == 1 ? throw new FormatException("<b>broken</b>") : new NaturalGradient(context),
    };

    [Theory]
    [InlineData("natural", 30, 1.4)]
    [InlineData("zeroth", 200, 1.15)]
    public void Each_example_learns_on_example_1(string recipe, int iterations, double most)
    {
        var result = Result($"run Example1 --recipe {recipe} --iterations {iterations} --evaluation-steps 0");
        var run = result["results"]![0]!["runs"]![0]!;
        Assert.InRange((double)run["gainCost"]! / (double)result["structuredCost"]!, 1, most);
        Assert.Equal(500L * iterations, (long)run["samples"]!);
    }

    [Fact]
    public void Its_result_holds_its_options_and_opens_in_a_binary_that_lacks_it()
    {
        const string Sweep = "run Mixed --plant plant.json --recipe natural,flaky,paper --iterations 2 --out o";
        const string Options = "--option step=0.02 flaky.step=0.01";
        Assert.Equal(0, With($"{Sweep} {Options} --shard 0/2").Code);
        Assert.Contains("--option is flaky.step=0.01,natural.step=0.02 there", With($"{Sweep} --shard 0/2 --resume").Error);
        Assert.Equal(0, With($"{Sweep} {Options} --shard 1/2").Code);

        var cells = Json("merge o")["results"]!.AsArray();
        Assert.Equal(["natural", "flaky", "paper"], cells.Select(cell => (string?)cell!["recipe"]));
        Assert.True((double)cells[0]!["runs"]![0]!["gainCost"]! < (double)cells[1]!["runs"]![0]!["gainCost"]!);
        Assert.Contains("natural", File.ReadAllText("o/samples.svg"), StringComparison.Ordinal);
        Assert.Contains("--recipe natural --option 'natural.step=0.02' ", Succeed("export o --as c --recipe natural"));
        Succeed("run Mixed --plant plant.json --initial-gain o --iterations 0");
        AssertRefused("run Example1 --recipe natural", "one of pooled, paper, identified");
    }

    [Fact]
    public void A_run_that_fails_has_its_cause_and_the_sweep_goes_on()
    {
        var runs = Result("run Mixed --plant plant.json --recipe flaky --runs 3 --iterations 2 --out o")["results"]![0]!["runs"]!;
        Assert.Equal(["completed", "diverged", "completed"], runs.AsArray().Select(run => (string?)run!["outcome"]));
        Assert.Contains("threw FormatException: &lt;b&gt;broken", File.ReadAllText("o/report.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void It_learns_from_a_log_unless_it_cannot()
    {
        var learned = Result("learn Mixed --data long.csv --plant plant.json --recipe natural --iterations 3 --out o");
        Assert.True((double)learned["stability"]!["cost"]! < (double)learned["stability"]!["initialCost"]!);
        Assert.Contains("--option 'natural.step=0.05'", Succeed("export o --as c"), StringComparison.Ordinal);
        var refused = With("learn Mixed --data long.csv --recipe zeroth");
        Assert.Equal(1, refused.Code);
        Assert.Contains("cannot use a log", refused.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--recipe natural --option steps=1", "have only natural.step=0.05")]
    [InlineData("--recipe all --option step=1", "have no options")]
    [InlineData("--recipe natural --option step", "NAME=VALUE")]
    [InlineData("--recipe natural --option step=NaN", "a finite number")]
    [InlineData("--recipe nature", "natural, zeroth")]
    public void A_wrong_name_or_value_is_refused(string options, string cause)
    {
        var reply = With($"run Example1 {options}");
        Assert.Equal(2, reply.Code);
        Assert.Contains(cause, reply.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_recipes_cannot_share_a_name() =>
        Assert.Contains("two recipes named 'flaky'", Run(["list"], default, Flaky, Flaky).Error, StringComparison.Ordinal);

    private static Reply With(string command) => Run(Words(command), default, NaturalGradient.Recipe, ZerothOrder.Recipe, Flaky);

    private static JsonNode Result(string command)
    {
        var reply = With($"{command} --json");
        Assert.True(reply.Code == 0, reply.Error);
        return JsonNode.Parse(reply.Output)!;
    }
}
