using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace MalspiGen.Numerics;

/// <summary>Standard normal numbers: Marsaglia and Tsang's ziggurat on Blackman and Vigna's xoshiro256++.</summary>
/// <remarks>Noise is half of a rollout's time, and <see cref="Random"/> does not promise one sequence across versions of .NET.</remarks>
internal sealed class GaussianSource
{
    private const int Layers = 256;

    // Where the tail starts for 256 layers of equal area (Marsaglia and Tsang, 2000).
    private const double TailStart = 3.6541528853610088;

    private static readonly double[] Edges = BuildEdges();
    private ulong s0,
        s1,
        s2,
        s3;

    public GaussianSource(int seed) => Reseed(seed);

    /// <summary>A seed for one use within a run, unrelated to the seeds for any other.</summary>
    public static int Derive(int seed, int purpose, int index) =>
        (int)(Mix(Mix(((ulong)(uint)seed << 32) | (uint)purpose) + (uint)index) >> 33);

    public void Reseed(int seed)
    {
        s0 = Mix((uint)seed);
        s1 = Mix(s0);
        s2 = Mix(s1);
        s3 = Mix(s2);
    }

    /// <summary>Adds scales[i] times a fresh number to each target[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddNoise(Span<double> target, ReadOnlySpan<double> scales)
    {
        double[] edges = Edges;
        ulong a = s0,
            b = s1,
            c = s2,
            d = s3;
        for (int i = 0; i < target.Length; i++)
        {
            ulong bits = Advance(ref a, ref b, ref c, ref d);
            int layer = (int)(bits % Layers);
            double x = Signed(bits) * edges[layer];
            if (Math.Abs(x) >= edges[layer + 1])
            {
                (s0, s1, s2, s3) = (a, b, c, d);
                x = OutsideCore(x, layer);
                (a, b, c, d) = (s0, s1, s2, s3);
            }

            target[i] += scales[i] * x;
        }

        (s0, s1, s2, s3) = (a, b, c, d);
    }

    public double Next()
    {
        ulong bits = Advance(ref s0, ref s1, ref s2, ref s3);
        int layer = (int)(bits % Layers);
        double x = Signed(bits) * Edges[layer];
        return Math.Abs(x) < Edges[layer + 1] ? x : OutsideCore(x, layer);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Advance(ref ulong a, ref ulong b, ref ulong c, ref ulong d)
    {
        ulong result = BitOperations.RotateLeft(a + d, 23) + a,
            shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return result;
    }

    /// <summary>Steele, Lea and Flood's SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private static double Signed(ulong bits) => ((long)bits >> 11) * (1.0 / (1L << 52));

    private static double Density(double x) => Math.Exp(-0.5 * x * x);

    private static double[] BuildEdges()
    {
        double area =
            (TailStart * Density(TailStart)) + (Math.Sqrt(Math.PI / 2) * SpecialFunctions.Erfc(TailStart / Math.Sqrt(2)));
        var edges = new double[Layers + 1];
        (edges[0], edges[1]) = (area / Density(TailStart), TailStart);
        for (int layer = 2; layer < Layers; layer++)
        {
            edges[layer] = Math.Sqrt(-2 * Math.Log((area / edges[layer - 1]) + Density(edges[layer - 1])));
        }

        return edges;
    }

    private double Uniform() => ((Advance(ref s0, ref s1, ref s2, ref s3) >> 11) + 0.5) / (1L << 53);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double OutsideCore(double x, int layer)
    {
        if (layer > 0)
        {
            return double.Lerp(Density(Edges[layer]), Density(Edges[layer + 1]), Uniform()) < Density(x) ? x : Next();
        }

        while (true)
        {
            double excess = -Math.Log(Uniform()) / TailStart;
            if (-2 * Math.Log(Uniform()) > excess * excess)
            {
                return Math.CopySign(TailStart + excess, x);
            }
        }
    }
}
