using MalspiGen.Scenarios;

namespace MalspiGen.Benchmarks;

/// <summary>
/// The figures that need no peer: kernel efficiency, what specialization buys in a step, and what each recipe costs.
/// </summary>
internal static class Targets
{
    public static void Print()
    {
        Console.WriteLine("| Measure | Result |\n|---|--:|");
        var moments = new MomentBenchmarks { Size = 15 };
        moments.Setup();
        double peak = Timing.PeakMultiplyAdds(),
            useful = TimingTable.Moments(moments.Group) * MomentBenchmarks.Samples;
        Console.WriteLine(
            $"| Moment accumulation at n = 15, share of one core's FMA peak | {100 * useful / Timing.Of(moments.Generated) / peak:0}% |"
        );

        var paper = new LearningSettings { Recipe = Recipe.Paper, Threads = 1 };
        foreach (var scenario in new Scenario[] { new Example1(), new Example2() })
        {
            double generated = Timing.Step(scenario, paper);
            Console.WriteLine(
                $"| {scenario.Name}, general ÷ generated kernels | {Timing.Step(scenario, paper with { Kernels = KernelChoice.General }) / generated:0.00}× |"
            );
            foreach (var architecture in new[] { Architecture.Indirect, Architecture.Direct, Architecture.Undecomposed })
            {
                var settings = paper with { Architecture = architecture };
                double ratio = Timing.Step(scenario, settings with { Recipe = Recipe.Pooled }) / Timing.Step(scenario, settings);
                Console.WriteLine(
                    $"| {scenario.Name}, {architecture.ToString().ToLowerInvariant()}, `pooled` ÷ `paper` | {ratio:0.00}× |"
                );
            }

            Console.WriteLine(
                $"| {scenario.Name}, indirect, `identified` ÷ `paper` | {Timing.Step(scenario, paper with { Recipe = Recipe.Identified }) / generated:0.00}× |"
            );
        }
    }
}
