using System.Text.Json.Nodes;
using MalspiGen.Experiments.Files;

namespace MalspiGen.Tests;

/// <summary>No command replaces an input or a file that it did not write, and a result stays until the next is whole.</summary>
public class FileSafetyTests : CliTest
{
    private const string Brief = "run Building4 --iterations 1 --samples 60",
        Learn = "learn Mixed --iterations 1",
        Scaffold = "scaffold Tank --model m.json --states 1 --inputs 1";

    public FileSafetyTests() => File.WriteAllText("m.json", """{"A": 0.5, "B": 1, "Q": 1, "R": 1}""");

    [Theory]
    [InlineData("mine.csv", Brief + " --save-log mine.csv --out new --resume")]
    [InlineData("mine.csv", Brief + " --save-log mine.csv --overwrite")]
    [InlineData("o/log.csv", Brief + " --save-log --out o --overwrite")]
    [InlineData("o/curves.csv", Brief + " --out o --overwrite")]
    [InlineData("o/sweep.json", Brief + " --out o --overwrite")]
    [InlineData("o/runs/run-0.json", Brief + " --out o --overwrite")]
    [InlineData("o/result.json", Learn + " --data long.csv --out o --overwrite")]
    [InlineData("o/log-x0.svg", Learn + " --data long.csv --out o --overwrite")]
    [InlineData("o/accuracy.csv", "accuracy Building4 --samples 100 --runs 1 --out o --overwrite")]
    [InlineData("o/report.html", "links Building4 --out o --overwrite")]
    [InlineData("o/cost.dot", "describe Building4 --dot o --overwrite")]
    [InlineData("o/Tank.cs", Scaffold + " --out o --overwrite")]
    public void A_users_file_in_the_way_is_named_and_nothing_changes(string file, string command)
    {
        Directory.CreateDirectory("o/runs");
        File.WriteAllText(file, "mine");
        AssertRefusedUnchanged(command, Path.GetFileName(file), "never replaced");
    }

    [Theory]
    [InlineData("run Mixed --iterations 1 --plant plant.json --save-log plant.json")]
    [InlineData("run Mixed --iterations 1 --plant plant.json --initial-gain plant.json --save-log ./plant.json")]
    [InlineData("links Building4 --result b/runs/../result.json --out ./b/")]
    [InlineData("links Building4 --result gain.json --out b")]
    [InlineData("links Building4 --result b --out alias")]
    [InlineData("links Building4 --result inner/up.json --out b")]
    [InlineData("export alias --as statespace --out b/result.json")]
    [InlineData("merge s --out s/shard-0-of-1")]
    public void An_input_is_never_replaced_under_any_of_its_names(string command)
    {
        Succeed(Brief + " --out logged --save-log");
        Succeed("learn Building4 --iterations 1 --data logged/log.csv --out b");
        Directory.CreateDirectory("b/runs");
        Succeed(Brief + " --out s --shard 0/1");
        Directory.CreateSymbolicLink("alias", "b");
        File.CreateSymbolicLink("gain.json", "alias/result.json");

        // This ".." leads to b, though from the path as it is spelt it would lead here.
        Directory.CreateSymbolicLink("inner", "b/runs");
        File.CreateSymbolicLink("b/runs/up.json", "../result.json");
        AssertRefusedUnchanged(command + " --overwrite", "one of its own inputs");
    }

    [Theory]
    [InlineData(Brief + " --initial-gain")]
    [InlineData(Brief + " --play-gain")]
    [InlineData("learn Building4 --iterations 1 --data b/log.csv --initial-gain")]
    public void Learning_goes_on_from_a_result_in_its_place(string command)
    {
        Succeed(Brief + " --out b --save-log");
        string elsewhere = WithoutTimes(Succeed($"{command} b --out c --json"));
        AssertRefusedUnchanged($"{command} b --out b", "--overwrite");
        Succeed($"{command} b --out b --overwrite");
        Assert.Equal(elsewhere, WithoutTimes(File.ReadAllText("b/result.json")));
    }

    // A folder in the way of a file stops the replacement at that file, as a kill would.
    [Theory]
    [InlineData("result.json")]
    [InlineData("runs/run-1.json")]
    public void Going_on_in_place_keeps_the_earlier_result_to_the_last_and_resumes(string stop)
    {
        const string Next = Brief + " --runs 2 --initial-gain b";
        Succeed(Brief + " --out b");
        string earlier = File.ReadAllText("b/result.json");
        string expected = WithoutTimes(Succeed(Next + " --out c --json"));
        Directory.CreateDirectory($"b/{stop}{AtomicFile.Unfinished}");
        Assert.Equal(1, Run(Next + " --out b --overwrite").Code);
        Assert.Equal(earlier, File.ReadAllText("b/result.json"));

        Directory.Delete($"b/{stop}{AtomicFile.Unfinished}");
        Assert.Contains("2 of 2 runs are done", Run(Next + " --out b --resume").Error, StringComparison.Ordinal);
        Assert.Equal(expected, WithoutTimes(File.ReadAllText("b/result.json")));
    }

    [Fact]
    public void A_named_log_is_replaced_if_another_sweep_saved_it_but_not_if_a_logger_did()
    {
        Succeed(Brief + " --save-log log.csv");
        Succeed(Brief + " --save-log log.csv --overwrite");
        File.WriteAllLines("log.csv", [File.ReadLines("log.csv").First(), "0,0.31,-0.12,1.05,-0.4,0.1,0.2,0.3,0.4,1,1,1,1"]);
        AssertRefusedUnchanged(Brief + " --save-log log.csv --overwrite", "never replaced");
    }

    [Fact]
    public void Scaffold_keeps_a_model_that_is_named_like_its_output()
    {
        Succeed(Scaffold);
        File.Copy("m.json", "Tank.plant.json", overwrite: true);
        AssertRefusedUnchanged("scaffold Tank --model Tank.plant.json --states 1 --inputs 1 --overwrite", "its own inputs");
    }

    [Fact]
    public void Only_output_of_the_same_kind_is_replaced_and_never_through_a_link()
    {
        Succeed(Brief + " --out o");
        Succeed(Brief + " --out p");
        foreach (string export in new[] { "c --out k.c", "csharp --out k.cs", "csv --out k.csv", "statespace --out k.json" })
        {
            Succeed($"export o --as {export}");
            AssertRefusedUnchanged($"export p --as {export}", "--overwrite");
            Succeed($"export p --as {export} --overwrite");
        }

        Succeed("describe Building4 --dot o");
        Succeed("describe Building4 --dot o --overwrite");
        AssertRefusedUnchanged("export o --as statespace --out p/result.json --overwrite", "never replaced");
        AssertRefusedUnchanged("export o --as csv --out long.csv --overwrite", "never replaced");
        File.CreateSymbolicLink("link.c", "k.c");
        AssertRefusedUnchanged("export o --as c --out link.c --overwrite", "link");
    }

    [Fact]
    public void Overwriting_keeps_every_file_that_only_has_a_name_like_ours()
    {
        Succeed("accuracy Building4 --samples 100 --runs 1 --out o");
        string[] mine = ["curves.csv", "runs/run-monday.json", "runs/run-7.json", "links.svg", ".lock", "result.json.partial"];
        Directory.CreateDirectory("o/runs");
        Array.ForEach(mine, name => File.Copy("long.csv", "o/" + name));
        Succeed(Learn + " --data o/curves.csv --out o --overwrite");
        Assert.All(mine, name => Assert.Equal(File.ReadAllText("long.csv"), File.ReadAllText("o/" + name)));
        Assert.Empty(Directory.GetFiles("o", "accuracy*"));
    }

    [Theory]
    [InlineData("o/curves.csv")]
    [InlineData("alias/REPORT.html")]
    [InlineData("o/runs/run-0.json")]
    public void A_log_cannot_take_a_place_of_the_result(string log)
    {
        Directory.CreateDirectory("o");
        Directory.CreateSymbolicLink("alias", "o");
        AssertRefusedUnchanged($"{Brief} --out o --save-log {log}", "the result needs");
    }

    [Theory]
    [InlineData("", "o")]
    [InlineData("logs/log.csv", "logs")]
    public void Overwriting_removes_the_earlier_sweeps_logs_but_none_that_was_edited(string log, string folder)
    {
        Succeed($"{Brief} --runs 4 --out o --save-log {log}");
        File.AppendAllText($"{folder}/log-seed3.csv", "# checked\n");
        var reply = Run($"{Brief} --runs 2 --exploration 2 --out o --overwrite --save-log {log}");
        Assert.Equal(["log-seed0.csv", "log-seed1.csv", "log-seed3.csv"], Names(folder, "log*"));
        Assert.Contains("such as log-seed3.csv, are not from this sweep", reply.Error, StringComparison.Ordinal);
        Assert.Equal(["run-0.json", "run-1.json"], Names("o/runs", "*"));
        Assert.Empty(Names("o", "*partial"));
    }

    [Fact]
    public void Another_command_keeps_a_sweeps_log_and_resuming_replaces_none_but_its_own()
    {
        Succeed($"{Brief} --out o --save-log");
        File.Copy("o/log.csv", "other.csv");
        File.Delete("o/runs/run-0.json");
        AssertRefusedUnchanged($"{Brief} --out o --resume --save-log other.csv", "never replaced");
        Succeed($"{Brief} --out o --resume --save-log");
        Succeed("learn Building4 --data o/log.csv --out o --overwrite");
        Assert.Equal(File.ReadAllText("other.csv"), File.ReadAllText("o/log.csv"));
        Assert.False(File.Exists("o/sweep.json"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("--shard 0/1")]
    public void An_interrupted_replacement_leaves_the_earlier_sweep_whole_and_resumes(string shard)
    {
        string next = $"{Brief} --runs 2 --seed 1 {shard} --save-log";
        Succeed($"{Brief} --runs 2 {shard} --save-log --out o");
        var before = Snapshot("o");
        var reply = Run(Words(next + " --out o --overwrite"), new CancellationToken(canceled: true));
        Assert.Equal(1, reply.Code);
        Assert.Contains("--resume in place of --overwrite", reply.Error, StringComparison.Ordinal);
        Assert.Empty(before.Except(Snapshot("o")));

        Succeed(next + " --out o --resume");
        Succeed(next + " --out fresh");
        Assert.Equal(Snapshot("fresh").Select(Untimed), Snapshot("o").Select(Untimed));

        // The page holds times, and the list of logs is in the order in which runs ended.
        static string Untimed((string Name, string Text) file) =>
            file.Name + (Path.GetExtension(file.Name) is ".html" or ".malspi-logs" ? "" : WithoutTimes(file.Text));
    }

    [Theory]
    [InlineData(Brief + " --save-log --exploration 2")]
    [InlineData(Learn + " --data long.csv")]
    public void A_replacement_that_cannot_be_written_leaves_the_earlier_result_whole(string command)
    {
        Succeed($"{Brief} --save-log --out o");
        var before = Snapshot("o");
        Directory.CreateDirectory("o/result.json" + AtomicFile.Unfinished);
        Assert.Equal(1, Run(command + " --out o --overwrite").Code);
        Assert.Equal(before, Snapshot("o").Where(file => !file.Name.Contains(OutputFolder.ReplacementName)));
    }

    [Fact]
    public void A_folder_of_the_first_release_is_overwritten_with_its_logs()
    {
        const string Stored = "data/format1/sweep/shard-0-of-1";
        Directory.CreateDirectory("o/runs");
        File.Copy(TestData.PathOf("data/format1/run.json"), "o/result.json");
        File.Copy(TestData.PathOf($"{Stored}/sweep.json"), "o/sweep.json");
        File.Copy(TestData.PathOf($"{Stored}/runs/run-0.json"), "o/runs/run-0.json");
        const string Log = "episode,x0_0\n0,0.30000000000000004";
        Array.ForEach(["log-seed0.csv", "log-seed1.csv", "log.csv"], name => File.WriteAllText("o/" + name, Log));
        File.SetLastWriteTimeUtc("o/log.csv", new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        Succeed($"{Brief} --runs 2 --seed 1 --save-log --out o --overwrite");
        Assert.Equal(["log-seed1.csv", "log-seed2.csv", "log.csv"], Names("o", "log*"));
        Assert.Equal("Building4", (string?)JsonNode.Parse(File.ReadAllText("o/result.json"))!["scenario"]);
    }

    private static string[] Names(string folder, string pattern) =>
        [.. Directory.GetFileSystemEntries(folder, pattern).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    private static List<(string Name, string Text)> Snapshot(string folder) =>
        [
            .. from path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            select (Path.GetRelativePath(folder, path), new FileInfo(path).LinkTarget ?? File.ReadAllText(path)),
        ];

    private static void AssertRefusedUnchanged(string command, params string[] phrases)
    {
        var before = Snapshot(".");
        AssertRefused(command, phrases);
        Assert.Equal(before, Snapshot("."));
    }
}
