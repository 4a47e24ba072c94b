using System.Diagnostics;
using System.Globalization;
using MalspiGen.Scenarios;

namespace MalspiGen.Benchmarks;

/// <summary>
/// Time and memory against the numbers of agents and of samples. Each row is a process, so that its peak memory is its own.
/// </summary>
internal static class Scaling
{
    public static void Print()
    {
        Console.WriteLine("| Recipe | Agents | Samples | ms a step | µs an agent | Peak memory, MB |\n|---|--:|--:|--:|--:|--:|");
        foreach (var recipe in new[] { Recipe.Paper, Recipe.Pooled, Recipe.Identified })
        {
            foreach (var (agents, samples) in new[] { (40, 500), (1000, 500), (10_000, 500), (1000, 5000) })
            {
                Console.Write(Child.Run(typeof(Scaling).Assembly, "measure", $"{agents}", $"{recipe}", $"{samples}"));
            }
        }
    }

    public static void Measure(string agents, string recipe, string samples)
    {
        Scenario scenario = agents switch
        {
            "40" => new Example1N40(),
            "1000" => new Example1N1000(),
            _ => new Example1N10000(),
        };
        double step = Timing.Step(
            scenario,
            new() { Recipe = Enum.Parse<Recipe>(recipe), Samples = int.Parse(samples, CultureInfo.InvariantCulture) }
        );
        using var self = Process.GetCurrentProcess();
        double forAgent = step / scenario.Network.AgentCount;
        Console.WriteLine(
            $"| {recipe.ToLowerInvariant()} | {agents} | {samples} | {1e3 * step:0.0} | {1e6 * forAgent:0.0} "
                + $"| {self.PeakWorkingSet64 >> 20} |"
        );
    }
}
