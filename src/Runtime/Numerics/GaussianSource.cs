using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace MalspiGen.Numerics;

/// <summary>Standard normal numbers: Marsaglia and Tsang's ziggurat on Blackman and Vigna's xoshiro256++.</summary>
/// <remarks><see cref="Random"/> is slower, and does not promise one sequence across versions of .NET.</remarks>
internal sealed class GaussianSource : INoiseStream
{
    /// <summary>The step between the states of SplitMix64.</summary>
    public const ulong Gamma = 0x9E3779B97F4A7C15;

    private const int Layers = 256;

    // Where the tail starts for 256 layers of equal area (Marsaglia and Tsang, 2000).
    private const double TailStart = 3.6541528853610088;

    private static readonly double[] Edges = BuildEdges();
    private static readonly double[] Heights = [.. Edges.Select(Density)];

    // For each layer: what turns a 53-bit integer into a point on it, and where the part that lies under the curve ends.
    private static readonly (double Scale, double Edge)[] Cores =
    [
        .. Enumerable.Range(0, Layers).Select(layer => (Math.ScaleB(Edges[layer], -52), Edges[layer + 1])),
    ];

    private ulong s0;
    private ulong s1;
    private ulong s2;
    private ulong s3;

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
    [SkipLocalsInit]
    public void AddNoise(Span<double> target, ReadOnlySpan<double> scales)
    {
        const int Batch = 256;
        Span<double> buffer = stackalloc double[Batch];
        for (int first = 0; first < target.Length; first += Batch)
        {
            var normals = buffer[..Math.Min(Batch, target.Length - first)];
            Fill(normals);
            Vectors.Multiply(normals, scales[first..], normals);
            Vectors.AddScaled(target.Slice(first, normals.Length), 1, normals);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<double> target)
    {
        for (int done = 0; done < target.Length; done++)
        {
            done += FillFromCore(target[done..], out int layer);
            if (done < target.Length)
            {
                target[done] = OutsideCore(target[done], layer);
            }
        }
    }

    public double Next()
    {
        double x = 0;
        Fill(new(ref x));
        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Advance(ref ulong a, ref ulong b, ref ulong c, ref ulong d)
    {
        ulong result = BitOperations.RotateLeft(a + d, 23) + a;
        ulong shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return result;
    }

    /// <summary>Steele, Lea and Flood's SplitMix64.</summary>
    public static ulong Mix(ulong value)
    {
        value += Gamma;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private static double Density(double x) => Math.Exp(-0.5 * x * x);

    private static double[] BuildEdges()
    {
        double area =
            (TailStart * Density(TailStart)) + (Math.Sqrt(Math.PI / 2) * SpecialFunctions.Erfc(TailStart / Math.Sqrt(2)));
        var edges = new double[Layers + 1];
        edges[0] = area / Density(TailStart);
        edges[1] = TailStart;
        for (int layer = 2; layer < Layers; layer++)
        {
            edges[layer] = Math.Sqrt(-2 * Math.Log((area / edges[layer - 1]) + Density(edges[layer - 1])));
        }

        return edges;
    }

    /// <summary>
    /// Writes numbers until one lies outside its layer's core, and returns where that one is. With no call in it, the loop keeps
    /// the generator in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int FillFromCore(Span<double> target, out int layer)
    {
        ref var cores = ref MemoryMarshal.GetArrayDataReference(Cores);
        ulong a = s0;
        ulong b = s1;
        ulong c = s2;
        ulong d = s3;
        ulong bits = 0;
        int done = 0;
        for (; done < target.Length; done++)
        {
            bits = Advance(ref a, ref b, ref c, ref d);
            ref var core = ref Unsafe.Add(ref cores, (nuint)(byte)bits);
            double x = ((long)bits >> 11) * core.Scale;
            target[done] = x;
            if (Math.Abs(x) >= core.Edge)
            {
                break;
            }
        }

        s0 = a;
        s1 = b;
        s2 = c;
        s3 = d;
        layer = (byte)bits;
        return done;
    }

    private double Uniform() => ((Advance(ref s0, ref s1, ref s2, ref s3) >> 11) + 0.5) / (1L << 53);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double OutsideCore(double x, int layer)
    {
        if (layer > 0)
        {
            return double.Lerp(Heights[layer], Heights[layer + 1], Uniform()) < Density(x) ? x : Next();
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
