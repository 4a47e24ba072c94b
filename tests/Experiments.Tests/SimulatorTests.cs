using System.Net;
using System.Text.Json.Nodes;

namespace MalspiGen.Tests;

/// <summary>The protocol and its failures, with shell scripts that stand in for Hostile's two states and one input.</summary>
public class SimulatorTests : CliTest
{
    private const string Good = """{"state": [1, 2], "costs": [3, 5]}""";

    private const string Serve = $"while read -r line; do echo '{Good}'; done";

    private const string Brief = "run HOSTILE --iterations 1 --samples 10 --evaluation-steps 4";

    [TheoryWith("sh")]
    [InlineData("exit 3", "exited with code 3")]
    [InlineData("kill -9 $$", "exited with code 137")]
    [InlineData("no-such-simulator; exit", "exited with code 127")]
    [InlineData("exec >&-", "closed its input or output, but did not exit")]
    [InlineData("echo Loading...", "printed \"Loading...\", which is not JSON")]
    [InlineData("echo 42", "printed \"42\", which is not an object with a 'state'")]
    [InlineData($"printf '%s\\n%s\\n' '{Good}' '{Good}'", "for one request")]
    [InlineData("""echo '{"state": [1, 2, 3]}'""", "3 number(s) as 'state', but the scenario has 2")]
    [InlineData("""echo '{"state": [1, 2], "costs": 1}'""", "1 number(s) as 'costs', but the scenario has 2")]
    [InlineData("""echo '{"state": [1, 2], "costs": [1, 1], "inputs": [1, 1]}'""", "2 number(s) as 'inputs'")]
    [InlineData("""echo '{"state": [1, 2], "costs": [1, 1], "done": "no"}'""", "\"no\" as 'done'")]
    [InlineData("""echo '{"state": [1, 2]}'""", "no 'costs'. Send one for each agent, or give --signals")]
    [InlineData("""echo '{"state": [1, NaN]}'""", "sent NaN")]
    [InlineData("""echo '{"state": [1, null]}'""", "null as state[1]")]
    [InlineData("""echo '{"state": [1e999, 1]}'""", "1e999 as state[0]")]
    [InlineData("head -c 1100000 /dev/zero", "a reply of more than 1049076 bytes")]
    public void A_fault_ends_the_run_with_its_cause_and_the_error_output(string fault, string cause)
    {
        var reply = Simulate(Brief, $"read -r line; echo '{Good}'; read -r line; echo last words >&2; {fault}; read -r line");
        Assert.Equal(1, reply.Code);
        Assert.Contains(cause, reply.Error, StringComparison.Ordinal);
        Assert.Contains("Its error output ends: \"last words", reply.Error, StringComparison.Ordinal);
    }

    [FactWith("sh")]
    public void A_flood_of_error_output_blocks_nothing_and_only_its_end_is_kept()
    {
        string note = Simulate(Brief, "seq 100000 >&2; exit 1").Error;
        Assert.Contains("\"99993 | 99994 | 99995 | 99996 | 99997 | 99998 | 99999 | 100000\"", note, StringComparison.Ordinal);
    }

    [TheoryWith("setsid")]
    [InlineData(Serve, 0, "Saved")]
    [InlineData("exit 3", 1, "exited with code 3")]
    [InlineData("echo stuck >&2; wait", 1, "gave no reply in 3 s")]
    public void However_it_ends_no_child_is_left(string script, int code, string message)
    {
        var reply = Simulate($"{Brief} --simulator-timeout 3", $"sleep 60 & echo $! $$ > ids; {script}");
        Assert.Equal(code, reply.Code);
        Assert.Contains(message, reply.Error, StringComparison.Ordinal);
        AssertEnded();
    }

    [FactWith("setsid")]
    public async Task An_interrupt_ends_a_simulator_that_hangs()
    {
        using var interrupt = new CancellationTokenSource();
        var running = Task.Run(() =>
            Run([.. Words(Brief), "--simulator", "sleep 60 & echo $! $$ > i; mv i ids; wait"], interrupt.Token)
        );
        Assert.True(SpinWait.SpinUntil(() => File.Exists("ids"), TimeSpan.FromSeconds(30)));
        await interrupt.CancelAsync();
        Assert.Contains("error: Interrupted.", (await running).Error, StringComparison.Ordinal);
        AssertEnded();
    }

    [FactWith("sh")]
    public void Each_run_has_one_process_which_sees_its_input_close()
    {
        var reply = Simulate($"{Brief} --runs 3 --json", $"echo start >> calls; {Serve}; echo end >> calls");
        Assert.Equal("start end start end start end", string.Join(' ', File.ReadLines("calls")));
        var result = JsonNode.Parse(reply.Output)!;
        Assert.Null(result["initialCost"]);
        Assert.Equal(4, (double)result["results"]![0]!["runs"]![2]!["simulatedCosts"]![0]!);
    }

    [FactWith("sh")]
    public void The_command_is_part_of_the_sweep_and_of_what_repeats_it_but_the_timeout_may_change()
    {
        Assert.Equal(0, Simulate($"{Brief} --out o", "true; " + Serve).Code);
        string page = WebUtility.HtmlDecode(File.ReadAllText("o/report.html"));
        Assert.Contains(
            $"""--simulator 'true; while read -r line; do echo '\''{Good}'\''; done'""",
            page,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "--simulator is true; while",
            Simulate($"{Brief} --out o --resume", Serve).Error,
            StringComparison.Ordinal
        );
        var resumed = Simulate($"{Brief} --out o --resume --simulator-timeout 99", "true; " + Serve);
        Assert.Contains("1 of 1 runs are done", resumed.Error, StringComparison.Ordinal);
    }

    [FactWith("sh")]
    public void A_mutated_reply_gives_a_result_or_a_failure_with_its_cause()
    {
        const string Script = $"read -r line; echo '{Good}'; while read -r line; do printf '%s\\n' \"$reply\"; done";
        byte[] clean = """{"state":[1.5,-2],"costs":[3,5],"inputs":[0.25],"done":false}"""u8.ToArray();
        Mutations.Of(clean).ForAll(70, bytes =>
        {
            // A line break would make a second reply, and the shell cannot hold a zero byte.
            File.WriteAllBytes("reply", [.. bytes.Where(letter => letter is not (0 or (byte)'\n')), (byte)'\n']);
            var reply = Simulate($"{Brief} --json", $"read -r reply < reply; {Script}");
            var run = JsonNode.Parse(reply.Output)!["results"]![0]!["runs"]![0]!;
            bool hasFailed = (string?)run["outcome"] == "environmentFailed";
            Assert.Equal(hasFailed ? 1 : 0, reply.Code);
            Assert.DoesNotContain("Exception", reply.Error, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("--simulator x --plant plant.json", "cannot go with --plant")]
    [InlineData("--simulator x --initial-mean 1", "cannot go with --initial-mean")]
    [InlineData("--simulator x --simulator-timeout 0", "above 0")]
    [InlineData("--simulator-timeout 5", "needs --simulator")]
    public void Options_that_make_no_sense_are_refused(string options, string message) =>
        AssertRefused($"run Mixed {options}", message);

    private static void AssertEnded()
    {
        string[] ids = File.ReadAllText("ids").Trim().Split(' ');
        Assert.Equal(2, ids.Length);
        Assert.True(SpinWait.SpinUntil(() => ids.All(HasEnded), TimeSpan.FromSeconds(10)));

        // A process that has ended has no command line, even while nobody has reaped it.
        static bool HasEnded(string id)
        {
            try
            {
                return File.ReadAllText($"/proc/{id}/cmdline").Length == 0;
            }
            catch (IOException)
            {
                return true;
            }
        }
    }
}
