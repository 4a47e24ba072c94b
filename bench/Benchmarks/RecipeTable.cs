using MalspiGen.Scenarios;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>The gains that each recipe hands over after 30 iterations of 500 samples, indirect.</summary>
internal static class RecipeTable
{
    private const int Seeds = 100;
    private const int MedianSeeds = 20;

    public static void Print()
    {
        Console.WriteLine(
            "| Plant | Hops | Exploration | Start | `paper` | `pooled` | `identified` "
                + "| `paper` bad | `pooled` bad | `identified` bad |"
        );
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (
            var scenario in new Scenario[]
            {
                new Example1(),
                new Example2(),
                new Building4(),
                new Building20(),
                new PowerGrid4(),
                new Platoon10(),
            }
        )
        {
            var plant = scenario.CreatePlant()!;
            double best = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant));
            double start = ExactAnalysis.Cost(plant, plant.InitialGain) / best;
            double[] explorations = scenario is PaperExample ? [1, 3, 10] : [1, 10];
            foreach (double exploration in explorations)
            {
                Recipe[] recipes = [Recipe.Paper, Recipe.Pooled, Recipe.Identified];
                double[][] ratios = Array.ConvertAll(recipes, recipe =>
                    Ratios(new() { Recipe = recipe, Exploration = exploration })
                );
                var medians = ratios.Select(runs => $"{runs[..MedianSeeds].Median():0.0000}");
                var bad = ratios.Select(runs => $"{runs.Count(double.IsInfinity)} / {runs.Count(ratio => ratio > 1.05 * start)}");
                string hops = scenario.Network.IsApproximate ? $"{scenario.Network.Hops}" : "exact";
                Console.WriteLine(
                    $"| {scenario.Name} | {hops} | {exploration} | {start:0.000} | {string.Join(" | ", medians.Concat(bad))} |"
                );
            }

            double[] Ratios(LearningSettings settings) =>
                [
                    .. Enumerable
                        .Range(0, Seeds)
                        .Select(seed =>
                            ExactAnalysis.Cost(plant, Malspi.LearnOnPlant(scenario, plant, settings with { Seed = seed }).Gain)
                            / best
                        ),
                ];
        }
    }
}
