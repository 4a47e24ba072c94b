using System.Text.Json.Nodes;
using MalspiGen.Scenarios;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>A published src/Scenarios against the JIT. The two take turns, so that a busy spell slows both.</summary>
internal static class NativeSpeed
{
    public static void Print(string binary)
    {
        Console.WriteLine(
            $"{Child.Run(binary, "--version").Trim()}; starts in {1000 * Timing.Of(() => Child.Run(binary, "--version")):0} ms.\n"
        );
        Console.WriteLine("| Step, one thread | Native ÷ JIT |\n|---|--:|");
        var folder = Directory.CreateTempSubdirectory();
        foreach (
            string job in new[]
            {
                "Example1 --recipe paper",
                "Example2 --recipe paper",
                "Example1 --recipe pooled",
                "Example1 --recipe paper --architecture centralized",
            }
        )
        {
            string[] arguments = [.. $"run {job} --runs 30 --threads 1 --overwrite --json --out".Split(' '), folder.FullName];
            var ratios = Enumerable
                .Range(0, 5)
                .Select(_ => Step(Child.Run(binary, arguments)) / Step(Child.Run(typeof(Example1).Assembly, arguments)));
            Console.WriteLine($"| `{job}` | {ratios.Median():0.00} |");
        }

        folder.Delete(recursive: true);
    }

    private static double Step(string result) => (double)JsonNode.Parse(result)!["results"]![0]!["secondsPerIteration"]!;
}
