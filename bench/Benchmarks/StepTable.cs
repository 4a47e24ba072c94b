using MalspiGen.CompilerServices;
using MalspiGen.Scenarios;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>One indirect step of the paper recipe, against the NumPy peer and against the general kernels.</summary>
internal static class StepTable
{
    private const int Rounds = 3;
    private const double Seconds = 0.3;

    private static Scenario[] Scenarios => [new Example1(), new Example1N40(), new Example2(), new Example2N40()];

    /// <summary>The rows for this processor and then, if it has AVX-512, those of a process that is denied it.</summary>
    public static void Print()
    {
        Console.WriteLine("Times are milliseconds a step.\n");
        Console.WriteLine(
            "| Vectors | Scenario | Peer | 1 thread | 2 threads | General, 1 thread | Peer ÷ 2 threads | General ÷ 1 thread |"
        );
        Console.WriteLine("|--:|---|--:|--:|--:|--:|--:|--:|");
        PrintRows();
        if (Simd.Width == 512)
        {
            Environment.SetEnvironmentVariable("DOTNET_EnableAVX512", "0");
            Console.Write(Child.Run(typeof(StepTable).Assembly, "step-rows"));
            Environment.SetEnvironmentVariable("DOTNET_EnableAVX512", null);
        }
    }

    public static void PrintRows()
    {
        var peer = Peer.Find();
        if (peer is null)
        {
            Console.Error.WriteLine(Peer.Missing);
        }

        var settings = new LearningSettings { Recipe = Recipe.Paper, Threads = 1 };
        LearningSettings[] rivals = [settings, settings with { Threads = 2 }, settings with { Kernels = KernelChoice.General }];

        // Until the JIT has optimized everything, it takes a core.
        Array.ForEach(rivals, rival => Timing.Step(new Example1(), rival, Seconds));
        foreach (var scenario in Scenarios)
        {
            double theirs = peer?.Step(scenario.CreatePlant()!, Architecture.Indirect) ?? double.NaN;
            double[] ours = InTurns(rivals, rival => Timing.Step(scenario, rival, Seconds));
            string times = string.Join(" | ", ours.Prepend(theirs).Select(time => $"{1000 * time:G3}"));
            Console.WriteLine(
                $"| {Simd.Width} | {scenario.Name} | {times} | {theirs / ours[1]:0.0}× | {ours[2] / ours[0]:0.00}× |"
            );
        }
    }

    /// <summary>The general kernels of two native binaries, on one thread.</summary>
    public static void PrintGeneral(string earlier, string binary)
    {
        Console.WriteLine("| General kernels, native | Earlier | Ours | Ratio |\n|---|--:|--:|--:|");
        foreach (var scenario in Scenarios)
        {
            string job = $"{scenario.Name} --recipe paper --kernels general --threads 1 --runs 5";
            double[] steps = InTurns(
                [earlier, binary],
                program => (double)WholeRuns.Run(program, job).Result["results"]![0]!["secondsPerIteration"]!
            );
            Console.WriteLine($"| {scenario.Name} | {1000 * steps[0]:G3} | {1000 * steps[1]:G3} | {steps[0] / steps[1]:0.00}× |");
        }
    }

    /// <summary>Each rival's median. They take turns, so that a busy spell slows all.</summary>
    private static double[] InTurns<TRival>(TRival[] rivals, Converter<TRival, double> measure)
    {
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(rivals, measure))];
        return [.. Enumerable.Range(0, rivals.Length).Select(rival => rounds.Select(round => round[rival]).Median())];
    }
}
