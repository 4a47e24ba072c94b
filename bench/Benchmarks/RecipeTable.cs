using MalspiGen.Scenarios;
using MalspiGen.Tests;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>The gains that each recipe hands over after 30 iterations of 500 samples, indirect.</summary>
internal static class RecipeTable
{
    private const int Seeds = 100;
    private const int MedianSeeds = 20;

    private static readonly Recipe[] Recipes = [Recipe.Paper, Recipe.Pooled, Recipe.Identified];

    public static void Print(string[] names)
    {
        Console.WriteLine("| Plant | Exploration | Start | `paper` | `pooled` | `identified` | Faults |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|---|");
        Scenario[] scenarios =
            [new Example1(), new Example2(), new Building4(), new Building20(), new PowerGrid4(), new Platoon10()];
        foreach (var scenario in scenarios.Where(IsWanted))
        {
            var plant = scenario.CreatePlant()!;
            double best = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant));
            double?[] levels = scenario is PaperExample ? [null, 1, 3, 10] : [null, 1, 10];
            foreach (double? level in levels)
            {
                PrintRow(scenario, level, gain => ExactAnalysis.Cost(plant, gain) / best, plant.InitialGain);
            }
        }

        foreach (var lossy in new[] { new Example2Lossy(), new Example2Lossy30() }.Where(IsWanted))
        {
            double best = LossyScore.Optima[lossy.Arrival];
            PrintRow(lossy, level: null, gain => LossyScore.Cost(gain, lossy.Arrival) / best, new(lossy.Network));
        }

        bool IsWanted(Scenario scenario) => names is [] || names.Contains(scenario.Name);
    }

    private static void PrintRow(Scenario scenario, double? level, Func<Gain, double> ratioOf, Gain initial)
    {
        double start = ratioOf(initial);
        var settings = new LearningSettings { AutoExploration = level is null, Exploration = level ?? 1, Threads = 1 };

        // With most commands lost, one run of identified can take half a minute.
        Recipe[] recipes = scenario is Example2Lossy30 ? Recipes[..^1] : Recipes;
        Trial[][] cells = Array.ConvertAll(recipes, recipe => Trials(settings with { Recipe = recipe }));
        var medians = cells.Select(trials => $"{trials[..MedianSeeds].Select(trial => trial.Ratio).Median():0.000}");
        medians = medians.Concat(Recipes.Except(recipes).Select(_ => "Not run"));
        var faults = Recipes.Zip(cells, (recipe, trials) => recipe == Recipe.Paper ? [] : Faults(recipe, trials, start));
        string found = string.Join(", ", faults.SelectMany(kinds => kinds).DefaultIfEmpty("None"));
        string exploration = level is null ? "auto" : $"{level}";
        Console.WriteLine($"| {scenario.Name} | {exploration} | {start:0.00} | {string.Join(" | ", medians)} | {found} |");

        Trial[] Trials(LearningSettings own)
        {
            var trials = new Trial[own.Recipe == Recipe.Paper ? MedianSeeds : Seeds];
            Parallel.For(0, trials.Length, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
            {
                var result = Malspi.Learn(scenario, own with { Seed = seed });
                trials[seed] = Trial.Of(ratioOf(result.Gain), result.Gain, initial, result.Outcome, result.Notes);
            });
            return trials;
        }
    }

    private static IEnumerable<string> Faults(Recipe recipe, Trial[] trials, double start)
    {
        (string Name, int Count)[] kinds =
        [
            ("unstable", trials.Count(trial => double.IsInfinity(trial.Ratio))),
            ("worse", trials.Count(trial => double.IsFinite(trial.Ratio) && trial.Ratio > 1.05 * start)),
            ("silent", trials.Count(trial => trial.Ratio > 1.1 && trial.Notes.Count == 0)),
        ];
        return kinds.Where(kind => kind.Count > 0).Select(
            kind => $"`{recipe.ToString().ToLowerInvariant()}`: {kind.Count} {kind.Name}"
        );
    }
}
