using System.Diagnostics;
using MalspiGen.Scenarios;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>The whole-process time of native binaries. Rivals take turns, so that a busy spell slows both.</summary>
internal static class WholeRuns
{
    private const int Rounds = 7;

    private static readonly string[] AgainstEarlier =
    [
        "Example1 --architecture all --recipe paper --runs 20",
        "Example1 --runs 100",
        "Example1 --recipe identified --runs 100",
        "Building20 --runs 100",
        "Example1N1000",
        "Example1N1000 --recipe identified",
    ];

    private static readonly string[] AgainstGeneral = ["Building1000", "Example1N1000 --recipe identified"];

    public static void Print(string earlier, string binary)
    {
        Console.WriteLine("| `run` | Rival | Its seconds | Ours | Ratio |\n|---|---|--:|--:|--:|");
        string release = Child.Run(earlier, "--version").Split(',')[0];
        Array.ForEach(AgainstEarlier, job => PrintRow(binary, job, release, () => Time(earlier, job)));
        Array.ForEach(AgainstGeneral, job =>
            PrintRow(binary, job, "`--kernels general`", () => Time(binary, job + " --kernels general"))
        );
        if (Peer.Find() is { } peer)
        {
            PrintRow(binary, "Example1 --recipe paper --runs 20", "NumPy", () =>
                peer.Sweep(new Example1().CreatePlant(), runs: 20)
            );
        }
    }

    private static void PrintRow(string binary, string job, string rival, Func<double> timeRival)
    {
        (double Theirs, double Ours)[] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => (timeRival(), Time(binary, job)))];
        double theirs = rounds.Select(round => round.Theirs).Median();
        double ours = rounds.Select(round => round.Ours).Median();
        Console.WriteLine($"| `{job}` | {rival} | {theirs:0.00} | {ours:0.00} | {theirs / ours:0.00}× |");
    }

    private static double Time(string binary, string job)
    {
        var folder = Directory.CreateTempSubdirectory();
        var clock = Stopwatch.StartNew();
        Child.Run(binary, ["run", .. job.Split(' '), "--out", folder.FullName]);
        double seconds = clock.Elapsed.TotalSeconds;
        folder.Delete(recursive: true);
        return seconds;
    }
}
