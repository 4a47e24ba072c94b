using System.Diagnostics;
using System.Text.Json.Nodes;
using MalspiGen.Scenarios;

namespace MalspiGen.Tests;

/// <summary>What only a process of its own can show: its name, its standard input, and the cluster's scripts.</summary>
public class ProcessTests : CliTest
{
    private const string Learn = "learn Heaters --iterations 1 --json --data";

    private static readonly string Program = typeof(Example1).Assembly.Location;

    [FactWith("sh")]
    public void A_log_may_come_through_a_pipe_but_not_cut_short()
    {
        File.Copy(TestData.PathOf("examples/heaters.csv"), "heaters.csv");
        byte[] packed = LogFormTests.Gzip(File.ReadAllBytes("heaters.csv"));
        File.WriteAllBytes("whole.gz", packed);
        File.WriteAllBytes("cut.gz", packed[..^100]);
        var piped = JsonNode.Parse(Shell($"cat whole.gz | dotnet \"$0\" {Learn} -").Output)!;
        Assert.Equal(JsonNode.Parse(Succeed($"{Learn} heaters.csv"))!["gain"]!.ToJsonString(), piped["gain"]!.ToJsonString());
        Assert.Contains("standard input: It is compressed", Shell($"dotnet \"$0\" {Learn} - < cut.gz").Error);
    }

    [FactWith("sh")]
    public void Scaffold_reads_a_pipe_as_it_reads_a_file()
    {
        var piped = JsonNode.Parse(Shell("cat long.csv | dotnet \"$0\" scaffold Piped --data - --json").Output)!;
        Assert.Equal(Json("scaffold Saved --data long.csv")["agents"]!.ToJsonString(), piped["agents"]!.ToJsonString());
    }

    [FactWith("sh")]
    public void A_program_may_be_named_like_one_of_its_commands()
    {
        var reply = Shell(
            "ln -s \"${0%/*}\"/*.dll . && rm malspi.dll && cp \"$0\" list.dll && "
                + "cp \"${0%.dll}.runtimeconfig.json\" list.runtimeconfig.json && dotnet list.dll list --json"
        );
        Assert.True(reply.Output.Contains("Example1", StringComparison.Ordinal), reply.Error);
    }

    [TheoryWith("bash")]
    [InlineData("", " --threads 1", "", "--cpus-per-task=1")]
    [InlineData(" --threads 3 --memory-limit=10", "", "--cpus-per-task=3 --mem=15360M", "--cpus-per-task=1 --mem=15360M")]
    public void Every_job_of_a_sweep_gets_the_batch_scripts_directives_and_the_commands_needs(
        string options,
        string added,
        string shardNeeds,
        string mergeNeeds
    )
    {
        // It stands in for sbatch: it notes what is asked for, and runs the script at once.
        File.WriteAllText(
            "sbatch",
            """
            #!/usr/bin/env bash
            echo $(printf '%s\n' "$@" | grep -E -e '^--(cpus-per-task|mem)=') >> needs
            while [[ $1 == --* ]]; do shift; done
            echo $(grep -oE -e '--(partition|mem)=.*' "$1") >> directives
            SLURM_ARRAY_TASK_ID=0 bash "$@" >> calls
            echo 7
            """.ReplaceLineEndings("\n")
        );
        var reply = Shell(
            "cp \"${0%/*}\"/cluster/* . && chmod +x sbatch && { head -1 shard.sbatch; echo '#SBATCH --partition=long'; "
                + "tail -n +2 shard.sbatch; } > edited && mv edited shard.sbatch && PATH=.:$PATH bash submit 1 o echo run S"
                + options
        );
        Assert.Equal((0, "7\n"), (reply.Code, reply.Output));
        Assert.Equal(["--partition=long --mem=6G", "--partition=long --mem=6G"], File.ReadAllLines("directives"));
        Assert.Equal([shardNeeds, mergeNeeds], File.ReadAllLines("needs"));
        Assert.Equal([$"run S{options}{added} --shard 0/1 --out o --resume", "merge o"], File.ReadAllLines("calls"));
    }

    [FactWith("mkfifo")]
    public void A_step_that_never_looks_for_a_signal_is_ended_by_one()
    {
        // Opening the pipe waits for the program to open it too. Its read then blocks, until the pipe closes a minute later.
        var reply = Shell(
            "mkfifo log; dotnet \"$0\" learn Heaters --data log & learning=$!; exec 3> log; "
                + "sleep 60 > /dev/null 2>&1 & holder=$!; exec 3>&-; kill -TERM $learning; wait $learning; echo $?; kill $holder"
        );
        Assert.Equal(new(0, "1\n", "error: Interrupted.\n"), reply);
    }

    /// <summary>The script's $0 is the program.</summary>
    private static Reply Shell(string script)
    {
        var start = new ProcessStartInfo("sh", ["-c", script, Program])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, error.Result);
    }
}
