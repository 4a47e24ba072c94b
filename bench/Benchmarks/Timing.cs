using System.Diagnostics;
using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Learning;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

internal static class Timing
{
    /// <summary>
    /// The median learning step of real runs that go on for a while, less the first step of each, as the peer does.
    /// </summary>
    public static double Step(Scenario scenario, LearningSettings settings, double duration = 1)
    {
        var run = new PreparedRun(scenario, settings with { Iterations = 15, EvaluationSteps = 0 }, scenario.CreatePlant());
        List<double> seconds = [];
        for (int seed = 0; seconds.Sum() < duration; seed++)
        {
            seconds.AddRange(
                run.Run(run.Simulate(), seed, progress: null, record: null, CancellationToken.None).Verdict.StepSeconds.Skip(1)
            );
        }

        return seconds.Median();
    }

    /// <summary>The median time of an action that is repeated for half a second.</summary>
    public static double Of(Action action)
    {
        List<double> seconds = [];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 0.5;)
        {
            long start = Stopwatch.GetTimestamp();
            action();
            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return seconds.Median();
    }

    /// <summary>One core's multiply-adds a second, from independent chains that never leave the registers.</summary>
    public static double PeakMultiplyAdds()
    {
        const int Rounds = 200_000;
        const int Chains = 12;
        Func<int, double> spin = Simd.Width switch
        {
            512 => Spin<Lanes512>,
            256 => Spin<Lanes256>,
            _ => Spin<Lanes128>,
        };
        return (double)Rounds * Chains * (Simd.Width / 64) / Of(() => spin(Rounds));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double Spin<T>(int rounds)
        where T : struct, ILanes<T>
    {
        T x = T.Broadcast(1.0 / rounds);
        T y = T.Broadcast(0.7);
        T a = x, b = a + y, c = b + y, d = c + y, e = d + y, f = e + y;
        T g = f + y, h = g + y, i = h + y, j = i + y, k = j + y, l = k + y;
        for (int round = 0; round < rounds; round++)
        {
            a = T.MultiplyAdd(x, y, a);
            b = T.MultiplyAdd(x, y, b);
            c = T.MultiplyAdd(x, y, c);
            d = T.MultiplyAdd(x, y, d);
            e = T.MultiplyAdd(x, y, e);
            f = T.MultiplyAdd(x, y, f);
            g = T.MultiplyAdd(x, y, g);
            h = T.MultiplyAdd(x, y, h);
            i = T.MultiplyAdd(x, y, i);
            j = T.MultiplyAdd(x, y, j);
            k = T.MultiplyAdd(x, y, k);
            l = T.MultiplyAdd(x, y, l);
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l).Sum();
    }
}
