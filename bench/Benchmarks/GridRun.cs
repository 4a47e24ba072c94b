using System.Diagnostics;
using MalspiGen.Tests;

namespace MalspiGen.Benchmarks;

/// <summary>One run of the identified recipe on a grid of generators with no initial gain, on one thread.</summary>
internal static class GridRun
{
    public static void Print(int generators, int seed)
    {
        var (scenario, plant) = GeneratorGrid.Create(generators);
        var settings = new LearningSettings { Recipe = Recipe.Identified, AutoExploration = true, Seed = seed, Threads = 1 };
        var clock = Stopwatch.StartNew();
        var result = Malspi.LearnOnPlant(scenario, plant, settings);
        Console.WriteLine($"{result.Outcome} in {clock.Elapsed.TotalSeconds:0} s. {string.Join(' ', result.Notes)}");
        double cost = ExactAnalysis.Cost(plant, result.Gain);
        if (double.IsFinite(cost))
        {
            double best = ExactAnalysis.Cost(plant, ExactAnalysis.StructuredOptimum(plant, result.Gain));
            Console.WriteLine($"J/J* is {cost / best:0.000}, where J* is found by descent on the true plant from that gain.");
        }
    }
}
