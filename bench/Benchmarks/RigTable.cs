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
        Console.WriteLine("| Rig | Start | `identified`, run | `identified`, log | `pooled`, run | `pooled`, log | Faults |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|---|");
        foreach (var (name, hops) in Rigs.Where(rig => names is [] || names.Contains(rig.Name)))
        {
            var rig = new Testbed($"rigs/{name}.json", hops, pastStates, pastInputs);
            Func<LearningSettings, Trial>[] ways = [rig.Run, rig.Learn];
            Trial[][] cells =
            [
                .. Recipes.SelectMany(recipe => ways.Select(way => Trials(way, new() { Recipe = recipe }, seeds))),
            ];
            Print(name, rig, cells, fromOwnGain: cells);
        }
    }

    /// <summary>Each plant with auto exploration, from its own gain and from none.</summary>
    public static void PrintPlants(int seeds, string[] names)
    {
        Console.WriteLine("| Plant | Start | `identified` | `identified`, no K | `pooled` | `pooled`, no K | Faults |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|---|");
        var all = Directory.GetFiles(TestData.PathOf("plants")).Select(file => Path.GetFileNameWithoutExtension(file)).Order();
        foreach (string name in names is [] ? [.. all] : names)
        {
            // Two hops of the densest plant span a third of it.
            var plant = new Testbed($"plants/{name}.json", hops: name == "unstable100" ? 1 : 2);
            Gain?[] starts = [null, new(plant.Scenario.Network)];
            var settings =
                from recipe in Recipes
                from start in starts
                select new LearningSettings
                {
                    Recipe = recipe,
                    InitialGain = start,
                    AutoExploration = true,
                };
            Trial[][] cells = [.. settings.Select(each => Trials(plant.Run, each, seeds))];
            Print(name, plant, cells, fromOwnGain: [cells[0], cells[2]]);
        }
    }

    private static Trial[] Trials(Func<LearningSettings, Trial> learn, LearningSettings settings, int seeds) =>
        [.. Enumerable.Range(0, seeds).Select(seed => learn(settings with { Seed = seed, Threads = 1 }))];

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
