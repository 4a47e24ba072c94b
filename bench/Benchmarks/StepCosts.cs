using MalspiGen.Scenarios;

namespace MalspiGen.Benchmarks;

/// <summary>The efficiency of the moments, and what a step of each recipe costs.</summary>
internal static class StepCosts
{
    public static void Print()
    {
        Console.WriteLine("| Measure | Result |\n|---|--:|");
        var moments = new MomentBenchmarks { Size = 15 };
        moments.Setup();
        double useful = TimingTable.Moments(moments.Group) * MomentBenchmarks.Samples;
        double share = useful / Timing.Of(moments.Generated) / Timing.PeakMultiplyAdds();
        Console.WriteLine($"| Moment accumulation at n = 15, share of one core's FMA peak | {100 * share:0}% |");

        var paper = new LearningSettings { Recipe = Recipe.Paper, Threads = 1 };
        foreach (var scenario in new Scenario[] { new Example1(), new Example2() })
        {
            foreach (var architecture in new[] { Architecture.Indirect, Architecture.Direct, Architecture.Undecomposed })
            {
                var settings = paper with { Architecture = architecture };
                string name = architecture.ToString().ToLowerInvariant();
                PrintRatio(scenario, $"{name}, `pooled` ÷ `paper`", settings with { Recipe = Recipe.Pooled }, settings);
            }

            PrintRatio(scenario, "indirect, `identified` ÷ `paper`", paper with { Recipe = Recipe.Identified }, paper);
        }
    }

    private static void PrintRatio(Scenario scenario, string measure, LearningSettings above, LearningSettings below) =>
        Console.WriteLine(
            $"| {scenario.Name}, {measure} | {Timing.Step(scenario, above) / Timing.Step(scenario, below):0.00}× |"
        );
}
