using System.Diagnostics;
using System.Text.Json.Nodes;
using MalspiGen.Experiments.Files;
using MalspiGen.Scenarios;

namespace MalspiGen.Tests;

public class SweepTests : CliTest
{
    private const string Sweep =
        "run Example1 --architecture indirect,direct --samples 200,400 --exploration 1 2 --runs 2 --iterations 3";

    [Fact]
    public void Merged_shards_equal_the_whole_sweep()
    {
        string whole = Succeed($"{Sweep} --out whole --json");
        Assert.Equal(8, JsonNode.Parse(whole)!["results"]!.AsArray().Count);
        Succeed($"{Sweep} --shard 0/3 --out o --threads 1");
        Succeed($"{Sweep} --shard 2/3 --out o/elsewhere");
        AssertRefused("merge o", "Shard 1/3 is missing");
        Succeed($"{Sweep} --shard 1/3 --out o");
        Assert.Equal(WithoutTimes(whole), WithoutTimes(Succeed("merge o --json")));
        Assert.Equal(File.ReadAllText("whole/curves.csv"), File.ReadAllText("o/curves.csv"));
    }

    [Fact]
    public void Runs_side_by_side_equal_runs_one_after_another() =>
        Assert.Equal(
            WithoutTimes(Succeed($"{Sweep} --out one --threads 1 --json")),
            WithoutTimes(Succeed($"{Sweep} --out many --threads 8 --json"))
        );

    [Fact]
    public void A_rig_has_one_run_at_a_time()
    {
        var lab = new Lab();
        var screen = new Experiments.Terminal.Screen(TextWriter.Null, TextWriter.Null);
        string[] args = Words("run Lab --runs 12 --iterations 3 --threads 8 --out o");
        Assert.Equal(0, Experiments.ExperimentCli.Run(args, new Experiments.Commands.CommandContext([lab], screen, default)));
        Assert.Equal(1, lab.MostInUse);
    }

    [Fact]
    public void A_merge_may_be_repeated_but_replaces_no_other_result_unasked()
    {
        const string Brief = "run Building4 --iterations 1 --shard 0/1 --out o";
        Succeed(Brief);
        string first = Succeed("merge o --json");
        Assert.Equal(first, Succeed("merge o --json"));

        // So it is left by a kill between its report and its result.
        File.Move("o/result.json", "o/result.json" + AtomicFile.Unfinished);
        Assert.Equal(first, Succeed("merge o --json"));

        Succeed(Brief + " --seed 1 --overwrite");
        AssertRefused("merge o", "already holds results");
    }

    [Fact]
    public void Merge_names_a_foreign_shard_and_an_unfinished_one()
    {
        Succeed($"{Sweep} --shard 0/3 --out o");
        Succeed($"{Sweep} --shard 1/3 --out o --seed 4");
        Succeed($"{Sweep} --shard 2/3 --out o");
        File.Delete("o/shard-2-of-3/runs/run-5.json");
        AssertRefused(
            "merge o",
            "shard-1-of-3 belongs to another sweep: --seed is 4 there, not 0",
            "shard-2-of-3 is unfinished, with 4 of 5"
        );
    }

    [Fact]
    public void A_killed_sweep_resumes_to_the_same_numbers()
    {
        const string Long = "run Example1 --runs 150 --iterations 10";
        var start = new ProcessStartInfo("dotnet", [typeof(Example1).Assembly.Location, .. $"{Long} --out o".Split(' ')])
        {
            RedirectStandardError = true,
        };
        using (var process = Process.Start(start)!)
        {
            Assert.True(SpinWait.SpinUntil(() => File.Exists("o/runs/run-2.json") || process.HasExited, TimeSpan.FromMinutes(2)));
            process.Kill();
            process.WaitForExit();
        }

        Assert.False(File.Exists("o/result.json"));
        var saved = File.GetLastWriteTimeUtc("o/runs/run-1.json");
        Assert.Equal(WithoutTimes(Succeed($"{Long} --json")), WithoutTimes(Succeed($"{Long} --out o --resume --json")));
        Assert.Equal(saved, File.GetLastWriteTimeUtc("o/runs/run-1.json"));
    }

    [Fact]
    public void A_failed_write_keeps_the_finished_runs_and_damaged_ones_are_redone()
    {
        string whole = WithoutTimes(Succeed($"{Sweep} --json"));
        Directory.CreateDirectory("o/runs/run-5.json" + AtomicFile.Unfinished);
        var reply = Run($"{Sweep} --out o --threads 1");
        Assert.Equal(1, reply.Code);
        Assert.Contains("--resume", reply.Error, StringComparison.Ordinal);
        Directory.Delete("o/runs/run-5.json" + AtomicFile.Unfinished);
        File.WriteAllText("o/runs/run-2.json", "{\"format\":1,");

        reply = Run($"{Sweep} --out o --resume --json");
        Assert.Contains("4 of 16 runs are done", reply.Error, StringComparison.Ordinal);
        Assert.Equal(whole, WithoutTimes(reply.Output));
    }

    [Fact]
    public void Resuming_with_other_settings_or_another_plant_is_refused()
    {
        const string Command = "run Mixed --plant plant.json --iterations 1";
        Succeed(Command);
        AssertRefused($"{Command} --resume --samples 600", "--samples is 500 there, not 600");
        Assert.Contains("1 of 1 runs are done", Run($"{Command} --resume --threads 1").Error, StringComparison.Ordinal);
        File.WriteAllText("plant.json", File.ReadAllText("plant.json").Replace("-0.302", "-0.303", StringComparison.Ordinal));
        AssertRefused($"{Command} --resume", "the plant differs");
    }

    [Theory]
    [InlineData("sweep.json")]
    [InlineData("runs/run-0.json")]
    public void A_mutated_shard_gives_a_result_or_a_clear_error(string file)
    {
        Succeed("run Building4 --iterations 2 --shard 0/1 --out o");
        string path = Path.Combine("o/shard-0-of-1", file);
        Mutations
            .Of(File.ReadAllBytes(path))
            .ForAll(400, bytes =>
            {
                File.WriteAllBytes(path, bytes);
                var reply = Run("merge o --overwrite");
                Assert.True(
                    reply.Code == 0 || (reply.Code == 2 && reply.Error.Contains("error: ", StringComparison.Ordinal)),
                    reply.Error
                );
            });
    }
}

/// <summary>Counts how many of its environments are in use at once.</summary>
[Scenario(agents: 1, states: 1, inputs: 1)]
public sealed partial class Lab
{
    private int inUse;

    public int MostInUse { get; private set; }

    public override IEnvironment CreateEnvironment()
    {
        MostInUse = Math.Max(MostInUse, Interlocked.Increment(ref inUse));
        return new Rig(this);
    }

    private sealed class Rig(Lab lab) : IEnvironment, IDisposable
    {
        public void Reset(int seed, Span<double> state) => state[0] = 1;

        public void Step(ReadOnlySpan<double> inputs, Span<double> state, Span<double> costs)
        {
            costs[0] = (state[0] * state[0]) + (inputs[0] * inputs[0]);
            state[0] = (0.5 * state[0]) + inputs[0];
        }

        public void Dispose() => Interlocked.Decrement(ref lab.inUse);
    }
}
