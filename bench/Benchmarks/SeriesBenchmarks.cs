using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using MalspiGen.Numerics;

namespace MalspiGen.Benchmarks;

/// <summary>The series behind counted noise, beside the library's functions.</summary>
public class SeriesBenchmarks
{
    private readonly Vector512<float>[] points =
    [
        .. Enumerable.Range(1, 128).Select(k => Vector512.CreateSequence(k / 256f, 1f / 32)),
    ];

    [Benchmark(Baseline = true)]
    public Vector512<float> Series()
    {
        var sum = Vector512<float>.Zero;
        foreach (var x in points)
        {
            var (sine, cosine) = CounterNoise.SinCos(x);
            sum += CounterNoise.Log(x) + sine + cosine;
        }

        return sum;
    }

    [Benchmark]
    public Vector512<float> Library()
    {
        var sum = Vector512<float>.Zero;
        foreach (var x in points)
        {
            var (sine, cosine) = Vector512.SinCos(x);
            sum += Vector512.Log(x) + sine + cosine;
        }

        return sum;
    }
}
