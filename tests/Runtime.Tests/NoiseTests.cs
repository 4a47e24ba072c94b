using System.Runtime.Intrinsics;
using MalspiGen.Numerics;
using MathNet.Numerics.Distributions;

namespace MalspiGen.Tests;

public class NoiseTests
{
    private const int Signals = 1001;
    private const int Steps = 1000;
    private const int Count = Signals * Steps;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Noise_is_white_and_normal_in_the_body_and_the_tails(bool isCounted)
    {
        INoiseStream stream = isCounted ? new CounterNoise(Signals) : new GaussianSource(0);
        double[] draws = Draw(stream, seed: 0);
        double error = 1 / Math.Sqrt(Count);
        var later = Enumerable.Range(1, CounterNoise.Steps).Select(steps => draws[(steps * Signals)..]);
        foreach (var others in later.Append(draws[1..]).Append(Draw(stream, seed: 1)))
        {
            Assert.InRange(draws.Zip(others, (a, b) => a * b).Average(), -4 * error, 4 * error);
            Assert.InRange(draws.Zip(others, (a, b) => ((a * a) - 1) * ((b * b) - 1) / 2).Average(), -4 * error, 4 * error);
        }

        // Kolmogorov and Smirnov's test at the level of 0.001.
        Array.Sort(draws);
        Assert.InRange(draws.Select((x, rank) => Math.Abs(Normal.CDF(0, 1, x) - ((rank + 0.5) / Count))).Max(), 0, 1.95 * error);
        double expected = 2 * Count * Normal.CDF(0, 1, -3.7);
        Assert.InRange(draws.Count(x => Math.Abs(x) > 3.7) - expected, -4 * Math.Sqrt(expected), 4 * Math.Sqrt(expected));
    }

    [Fact]
    public void Sequential_noise_is_that_of_release_1_0()
    {
        var draws = new double[100_000];
        new GaussianSource(7).Fill(draws);
        Assert.Equal(1.4925895038315933, draws[0], 1e-14);
        Assert.Equal(1.0117245053783737, draws[^1], 1e-14);
    }

    [Fact]
    public void The_series_match_the_library_functions_to_single_precision()
    {
        const double Precision = 2.0 / (1 << 23);
        for (int k = 0; k <= 1000; k++)
        {
            float x = MathF.Pow(2, -32 * MathF.Pow(k / 1000f, 3));
            Assert.Equal(Math.Log(x), CounterNoise.Log(Vector512.Create(x))[0], Precision * Math.Abs(Math.Log(x)));
            float angle = MathF.PI * ((k / 1000f) - 0.5f);
            var (sine, cosine) = CounterNoise.SinCos(Vector512.Create(angle));
            Assert.Equal(Math.Sin(angle), sine[0], Precision);
            Assert.Equal(Math.Cos(angle), cosine[0], Precision);
        }
    }

    private static double[] Draw(INoiseStream stream, int seed)
    {
        var draws = new double[Count];
        double[] scales = [.. Enumerable.Repeat(1.0, Signals)];
        stream.Reseed(seed);
        for (int step = 0; step < Steps; step++)
        {
            stream.AddNoise(draws.AsSpan(step * Signals, Signals), scales);
        }

        return draws;
    }
}
