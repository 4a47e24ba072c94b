using MalspiGen.CompilerServices;
using MalspiGen.Critics;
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
            Console.Error.WriteLine(
                "The peer needs Python with NumPy and SciPy. Install them, or set PYTHON to an interpreter that has them."
            );
            return 1;
        }

        double peak = Timing.PeakMultiplyAdds();
        Console.WriteLine(
            $"{Simd.Width}-bit vectors; one core's measured FMA peak is {2 * peak / 1e9:0} GFlop/s. Times are milliseconds a step.\n"
        );
        Console.WriteLine(
            "| Scenario | Architecture | Peer | 1 thread | 2 threads | General, 1 | General, 2 | Peer ÷ 1 thread | Peer ÷ 2 threads | Share of peak |"
        );
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (
            var scenario in new Scenario[]
            {
                new Example1(),
                new Example1N20(),
                new Example1N40(),
                new Example2(),
                new Example2N20(),
                new Example2N40(),
            }
        )
        {
            foreach (var architecture in Enum.GetValues<Architecture>())
            {
                var settings = new LearningSettings { Recipe = Recipe.Paper, Architecture = architecture };
                double theirs = peer.Step(scenario.CreatePlant()!, architecture);
                double[] ours =
                [
                    .. from kernels in Enum.GetValues<KernelChoice>()
                    from threads in Enumerable.Range(1, 2)
                    select Timing.Step(scenario, settings with { Kernels = kernels, Threads = threads }),
                ];
                double share =
                    new CriticPlan(scenario, settings).Groups.Sum(group => MultiplyAdds(group, settings.Samples))
                    / ours[0]
                    / peak;
                Console.WriteLine(
                    $"| {scenario.Name} | {architecture.ToString().ToLowerInvariant()} | {string.Join(" | ", ours.Prepend(theirs).Select(time => $"{1000 * time:G3}"))} "
                        + $"| {theirs / ours[0]:0.0}× | {theirs / ours[1]:0.0}× | {100 * share:0}% |"
                );
            }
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

    private static double MultiplyAdds(CriticGroup group, double samples)
    {
        double n = group.Over.Size,
            states = group.Over.States,
            projections = group.Critics.Count * 2 * n * n * n / 3;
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
