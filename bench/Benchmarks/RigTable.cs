using MalspiGen.Tests;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>
/// The gains that the guarded recipes hand over on the rigs and the published plants, as multiples of the optimum.
/// </summary>
internal static class RigTable
{
    private static readonly Recipe[] Recipes = [Recipe.Identified, Recipe.Pooled];

    private static readonly (string Name, int? Hops)[] Rigs =
    [
        ("crossterm", null),
        ("building4-weather", null),
        ("powergrid4-delay", 1),
        ("powergrid4-hidden", 1),
        ("platoon10-lag", 2),
        ("platoon10-sensors", 2),
    ];

    /// <summary>Each rig, live and from a log, for controllers with some memory.</summary>
    public static void PrintRigs(int pastStates, int pastInputs, int seeds, string[] names)
    {
        (var recipes, names) = SplitRecipes(names);
        PrintHeader("Rig", recipes, ", run", ", log");
        foreach (var (name, hops) in Rigs.Where(rig => names is [] || names.Contains(rig.Name)))
        {
            var rig = new Testbed($"rigs/{name}.json", hops, pastStates, pastInputs);
            Func<LearningSettings, Trial>[] ways = [rig.Run, rig.Learn];
            Trial[][] cells =
            [
                .. recipes.SelectMany(recipe => ways.Select(way => Trials(way, new() { Recipe = recipe }, seeds))),
            ];
            Print(name, rig, cells, fromOwnGain: cells);
        }
    }

    /// <summary>Each plant with auto exploration, from its own gain and from none.</summary>
    public static void PrintPlants(int seeds, string[] names)
    {
        (var recipes, names) = SplitRecipes(names);
        PrintHeader("Plant", recipes, "", ", no K");
        var all = Directory.GetFiles(TestData.PathOf("plants")).Select(file => Path.GetFileNameWithoutExtension(file)).Order();
        foreach (string name in names is [] ? [.. all] : names)
        {
            // Two hops of the densest plant span a third of it.
            var plant = new Testbed($"plants/{name}.json", hops: name == "unstable100" ? 1 : 2);
            Gain?[] starts = [null, new(plant.Scenario.Network)];
            var settings =
                from recipe in recipes
                from start in starts
                select new LearningSettings
                {
                    Recipe = recipe,
                    InitialGain = start,
                    AutoExploration = true,
                };
            Trial[][] cells = [.. settings.Select(each => Trials(plant.Run, each, seeds))];
            Print(name, plant, cells, fromOwnGain: [.. cells.Where((_, column) => column % starts.Length == 0)]);
        }
    }

    /// <summary>The identified recipe on unstable plants that have no initial gain.</summary>
    public static void PrintUnstableStarts(int firstSeed, int count)
    {
        Console.WriteLine("| Plant | Limit on J/J* | Runs | Within it | Others that are `completed` | Median | Worst |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        var settings = new LearningSettings { Recipe = Recipe.Identified, AutoExploration = true, Seed = firstSeed };
        foreach (var (name, limit) in new[] { ("cart-pole", 1.1), ("cascade", 1.1), ("swing6", 1.15) })
        {
            var trials = Trials(new Testbed($"data/plants/{name}.json", hops: null).Run, settings, count);
            var misses = trials.Where(trial => !(trial.Ratio < limit)).ToList();
            double[] ratios = [.. trials.Select(trial => trial.Ratio)];
            Console.WriteLine(
                $"| `{name}` | {limit} | {count} | {count - misses.Count} | "
                    + $"{misses.Count(trial => trial.Outcome == LearningOutcome.Completed)} | {ratios.Median():0.000} | "
                    + $"{ratios.Max():0.000} |"
            );
        }
    }

    /// <summary>The recipes that are named, or else all, and the other names.</summary>
    private static (Recipe[] Recipes, string[] Others) SplitRecipes(string[] names)
    {
        Recipe[] named = [.. Recipes.Where(recipe => names.Contains(NameOf(recipe)))];
        return (named is [] ? Recipes : named, [.. names.Except(named.Select(NameOf))]);
    }

    private static string NameOf(Recipe recipe) => $"{recipe}".ToLowerInvariant();

    private static void PrintHeader(string subject, Recipe[] recipes, params string[] ways)
    {
        string[] columns = [.. recipes.SelectMany(recipe => ways.Select(way => $"`{NameOf(recipe)}`{way}"))];
        Console.WriteLine($"| {subject} | Start | {string.Join(" | ", columns)} | Faults |");
        Console.WriteLine($"|---|--:|{string.Concat(columns.Select(_ => "--:|"))}---|");
    }

    private static Trial[] Trials(Func<LearningSettings, Trial> learn, LearningSettings settings, int seeds) =>
        [
            .. ParallelEnumerable
                .Range(settings.Seed, seeds)
                .AsOrdered()
                .Select(seed => learn(settings with { Seed = seed, Threads = 1 })),
        ];

    private static void Print(string name, Testbed bed, Trial[][] cells, Trial[][] fromOwnGain)
    {
        var medians = cells.Select(cell => $"{cell.Select(trial => trial.Ratio).Median():0.000}");
        var all = cells.SelectMany(cell => cell).ToList();
        var comparable = fromOwnGain.SelectMany(cell => cell).Where(trial => double.IsFinite(trial.Ratio));
        double start = bed.Start;
        (string Name, int Count)[] faults =
        [
            ("unstable", all.Count(trial => trial.IsVouchedFor && double.IsInfinity(trial.Ratio))),
            ("refused", all.Count(trial => !trial.IsVouchedFor && double.IsInfinity(trial.Ratio))),
            ("worse than the start", comparable.Count(trial => trial.Ratio > 1.001 * start)),
            ("over 1.1 with no note", all.Count(trial => trial.Ratio > 1.1 && trial.Notes.Count == 0)),
        ];
        string found = string.Join(", ", faults.Where(fault => fault.Count > 0).Select(fault => $"{fault.Count} {fault.Name}"));
        Console.WriteLine($"| `{name}` | {start:0.00} | {string.Join(" | ", medians)} | {(found == "" ? "None" : found)} |");
    }
}
