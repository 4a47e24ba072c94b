using System.Diagnostics;
using System.Text.Json.Nodes;
using MalspiGen.Scenarios;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>The whole-process time of two native binaries. They take turns, so that a busy spell slows both.</summary>
internal static class WholeRuns
{
    private const int Rounds = 7;

    private static readonly string[] Jobs =
    [
        "Example1 --exploration 1 --runs 100",
        "Building20 --runs 100",
        "Example1N1000 --exploration 1",
        "Example1 --recipe paper --runs 100",
        "Example1N40 --architecture centralized --recipe paper --runs 2",
        "Example1 --recipe identified --runs 100",
        "Example1N1000 --recipe identified",
    ];

    public static void Print(string earlier, string binary)
    {
        Console.WriteLine($"Earlier: {Child.Run(earlier, "--version").Trim()}\nOurs: {Child.Run(binary, "--version").Trim()}");
        Console.WriteLine($"Times are medians of {Rounds}, and J/J* is the median over a job's seeds.\n");
        Console.WriteLine("| `run` | Earlier seconds | Earlier J/J* | Our seconds | Our J/J* | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        foreach (string job in Jobs)
        {
            var rounds = Enumerable.Range(0, Rounds).Select(_ => (Theirs: Run(earlier, job), Ours: Run(binary, job))).ToList();
            double theirs = rounds.Select(round => round.Theirs.Seconds).Median();
            double ours = rounds.Select(round => round.Ours.Seconds).Median();
            Console.WriteLine(
                $"| `{job}` | {theirs:0.00} | {CostRatio(rounds[0].Theirs.Result)} "
                    + $"| {ours:0.00} | {CostRatio(rounds[0].Ours.Result)} | {theirs / ours:0.00}× |"
            );
        }
    }

    /// <summary>A sweep of the paper recipe, against the same in NumPy.</summary>
    public static int PrintAgainstPeer(string binary)
    {
        const int Runs = 20;
        if (Peer.Find() is not { } peer)
        {
            Console.Error.WriteLine(Peer.Missing);
            return 1;
        }

        string job = $"Example1 --recipe paper --runs {Runs}";
        var rounds = Enumerable
            .Range(0, Rounds)
            .Select(_ => (Theirs: peer.Sweep(new Example1().CreatePlant(), Runs), Ours: Run(binary, job).Seconds))
            .ToList();
        double theirs = rounds.Select(round => round.Theirs).Median();
        double ours = rounds.Select(round => round.Ours).Median();
        Console.WriteLine("| `run` | NumPy's seconds | Ours | Ratio |\n|---|--:|--:|--:|");
        Console.WriteLine($"| `{job}` | {theirs:0.00} | {ours:0.00} | {theirs / ours:0.00}× |");
        return 0;
    }

    /// <summary>Runs a job in a folder of its own, and reads its result once the clock has stopped.</summary>
    public static (double Seconds, JsonNode Result) Run(string binary, string job)
    {
        var folder = Directory.CreateTempSubdirectory();
        var clock = Stopwatch.StartNew();
        Child.Run(binary, ["run", .. job.Split(' '), "--out", folder.FullName]);
        double seconds = clock.Elapsed.TotalSeconds;
        var result = JsonNode.Parse(File.ReadAllText(Path.Combine(folder.FullName, "result.json")))!;
        folder.Delete(recursive: true);
        return (seconds, result);
    }

    private static string CostRatio(JsonNode result)
    {
        var costs = result["results"]![0]!["runs"]!.AsArray().Select(run => (double?)run!["gainCost"] ?? double.MaxValue);
        return (double?)result["structuredCost"] is { } optimum ? $"{costs.Median() / optimum:0.0000}" : "no J*";
    }
}
