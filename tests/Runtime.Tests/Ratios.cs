namespace MalspiGen.Tests;

public static class Ratios
{
    /// <summary>J/J* of the gain handed over, for seeds 0, 1, 2 and so on.</summary>
    public static double[] Of(Scenario scenario, LearningSettings settings, int seeds, Plant? plant = null)
    {
        plant ??= scenario.CreatePlant()!;
        double best = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant));
        return
        [
            .. Enumerable
                .Range(0, seeds)
                .Select(seed =>
                    ExactAnalysis.Cost(plant, Malspi.LearnOnPlant(scenario, plant, settings with { Seed = seed }).Gain) / best
                ),
        ];
    }

    public static Scenario Shipped(string name) =>
        (Scenario)
            Activator.CreateInstance(
                typeof(Scenarios.Example1).Assembly.GetType($"MalspiGen.Scenarios.{name}", throwOnError: true)!
            )!;
}
