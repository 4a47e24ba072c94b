using MalspiGen.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Scenarios;

namespace MalspiGen.Benchmarks;

/// <summary>The paper's timing table, for the paper recipe at T = 500, beside the NumPy peer.</summary>
internal static class TimingTable
{
    public static int Print()
    {
        if (Peer.Find() is not { } peer)
        {
            Console.Error.WriteLine(Peer.Missing);
            return 1;
        }

        // Until the JIT has optimized everything, it takes a core.
        Timing.Step(new Example1(), new() { Recipe = Recipe.Paper });
        double peak = Timing.PeakMultiplyAdds();
        Console.WriteLine($"{Simd.Width}-bit vectors; one core's measured FMA peak is {2 * peak / 1e9:0} GFlop/s.");
        Console.WriteLine("Times are milliseconds a step.\n");
        Console.WriteLine(
            "| Scenario | Architecture | Peer | 1 thread | 2 threads | General, 1 | General, 2 "
                + "| Peer ÷ 1 thread | Peer ÷ 2 threads | Share of peak |"
        );
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        Scenario[] scenarios =
            [new Example1(), new Example1N20(), new Example1N40(), new Example2(), new Example2N20(), new Example2N40()];
        foreach (var scenario in scenarios)
        {
            Array.ForEach(Enum.GetValues<Architecture>(), architecture => PrintRow(peer, scenario, architecture, peak));
        }

        return 0;
    }

    /// <summary>
    /// The distinct moments of a critic: what any method must sum for each sample. Padding and repeats do not count.
    /// </summary>
    public static double Moments(CriticGroup group)
    {
        double n = group.Over.Size;
        return (n * (n + 1) * (n + 2) * (n + 3) / 24)
            + (group.Features * (Monomials.Count(group.Over.States) + 1.0 + group.Critics.Count));
    }

    private static void PrintRow(Peer peer, Scenario scenario, Architecture architecture, double peak)
    {
        var settings = new LearningSettings { Recipe = Recipe.Paper, Architecture = architecture };
        double theirs = peer.Step(scenario.CreatePlant()!, architecture);
        double[] ours =
        [
            .. from kernels in Enum.GetValues<KernelChoice>()
            from threads in Enumerable.Range(1, 2)
            select Timing.Step(scenario, settings with { Kernels = kernels, Threads = threads }),
        ];
        double work = new CriticPlan(scenario, settings).Groups.Sum(group => MultiplyAdds(group, settings.Samples));
        string times = string.Join(" | ", ours.Prepend(theirs).Select(time => $"{1000 * time:G3}"));
        Console.WriteLine(
            $"| {scenario.Name} | {architecture.ToString().ToLowerInvariant()} | {times} "
                + $"| {theirs / ours[0]:0.0}× | {theirs / ours[1]:0.0}× | {100 * work / ours[0] / peak:0}% |"
        );
    }

    private static double MultiplyAdds(CriticGroup group, double samples)
    {
        double n = group.Over.Size;
        double states = group.Over.States;
        double projections = group.Critics.Count * 2 * n * n * n / 3;
        return projections
            + (
                samples >= group.Features
                    ? (samples * Moments(group)) + (Math.Pow(group.Features, 3) / 3)
                    : (samples * samples * (n + (3 * states)) / 2)
                        + (Math.Pow(samples, 3) / 6)
                        + (group.Critics.Count * samples * ((n * n) + (states * states)) / 2)
            );
    }
}
