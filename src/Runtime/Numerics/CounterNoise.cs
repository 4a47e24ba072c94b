using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MalspiGen.Numerics;

/// <summary>
/// Noise that is a function of the seed, the step and the signal's number, so that any thread can draw any part of it, a vector
/// at a time. SplitMix64 hashes those three, and Box and Muller's transform turns the hash into the noise of two steps.
/// </summary>
/// <param name="count">The number of signals.</param>
internal sealed class CounterNoise(int count) : INoiseStream
{
    private const ulong One = 0x3FF0_0000_0000_0000;

    private readonly ulong[] keys = KeysOf([.. Enumerable.Range(0, count)]);
    private readonly double[] ones = [.. Enumerable.Repeat(1.0, Padded(count))];
    private readonly Matrix pair = new(2, Padded(count));
    private int seed;
    private long step;

    /// <summary>What stands for each of some signals in <see cref="Draw"/>, padded to whole vectors.</summary>
    public static ulong[] KeysOf(int[] signals) =>
        [
            .. signals.Select(signal => (ulong)signal * GaussianSource.Gamma),
            .. new ulong[Padded(signals.Length) - signals.Length],
        ];

    /// <summary>Writes the noise of two steps, the first of them even.</summary>
    /// <param name="seed">The seed.</param>
    /// <param name="step">The first step.</param>
    /// <param name="keys">The signals.</param>
    /// <param name="scales">Their standard deviations, as many as the keys.</param>
    /// <param name="rows">Receives a row for each step, as long as the keys.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(int seed, long step, ReadOnlySpan<ulong> keys, ReadOnlySpan<double> scales, Matrix rows)
    {
        var origin = Vector512.Create(GaussianSource.Mix((uint)seed) + (((ulong)step << 31) * GaussianSource.Gamma));
        for (int k = 0; k < keys.Length; k += Vector512<double>.Count)
        {
            // The top 36 bits give the radius, the next 27 an angle in a half circle, and the last says which half.
            var bits = Mix(origin + Vector512.Create(keys[k..]));
            var uniform = Fraction((bits >>> 28 << 16) | Vector512.Create(1UL << 15)) - Vector512<double>.One;
            var angle = (Fraction((bits << 36 >>> 12) | Vector512.Create(1UL << 24)) - Vector512.Create(1.5)) * Math.PI;
            var radius = Vector512.Sqrt(-2 * Log(uniform)) * Vector512.Create(scales[k..]);
            var (sine, cosine) = SinCos(angle);
            ((radius * cosine) ^ (bits << 63).AsDouble()).StoreUnsafe(ref rows[0, k]);
            (radius * sine).StoreUnsafe(ref rows[1, k]);
        }
    }

    /// <summary>The natural logarithm of positive normal numbers, from the series of artanh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Log(Vector512<double> x)
    {
        // x = 2ᵉ m, with m between √½ and √2.
        var shifted = x.AsUInt64() + Vector512.Create(One - 0x3FE6_A09E_667F_3BCDUL);
        var biased = shifted >>> 52;
        var m = (x.AsUInt64() - (biased << 52) + Vector512.Create(One)).AsDouble();
        var exponent = (biased | Vector512.Create(0x4330_0000_0000_0000UL)).AsDouble() - Vector512.Create((1L << 52) + 1023.0);
        var s = (m - Vector512<double>.One) / (m + Vector512<double>.One);
        var square = s * s;
        var series = Vector512.Create(2.0 / 15);
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0 / 13));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0 / 11));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0 / 9));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0 / 7));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0 / 5));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0 / 3));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2.0));
        return Vector512.MultiplyAddEstimate(exponent, Vector512.Create(0.6931471805599453), s * series);
    }

    /// <summary>Taylor's series, for angles within π/2 of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<double> Sine, Vector512<double> Cosine) SinCos(Vector512<double> angle)
    {
        var square = angle * angle;
        var sine = Vector512.Create(-1.0 / 1_307_674_368_000);
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1.0 / 6_227_020_800));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(-1.0 / 39_916_800));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1.0 / 362_880));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(-1.0 / 5_040));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1.0 / 120));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(-1.0 / 6));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1.0));
        var cosine = Vector512.Create(-1.0 / 87_178_291_200);
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1.0 / 479_001_600));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(-1.0 / 3_628_800));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1.0 / 40_320));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(-1.0 / 720));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1.0 / 24));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(-1.0 / 2));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1.0));
        return (sine * angle, cosine);
    }

    public void Reseed(int seed)
    {
        this.seed = seed;
        step = 0;
    }

    public void AddNoise(Span<double> target, ReadOnlySpan<double> scales)
    {
        if (step % 2 == 0)
        {
            Draw(seed, step, keys, ones, pair);
        }

        var normals = pair.Row((int)(step++ % 2))[..target.Length];
        Vectors.Multiply(normals, scales, normals);
        Vectors.AddScaled(target, 1, normals);
    }

    private static int Padded(int length) => (length + 7) & ~7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Mix(Vector512<ulong> value)
    {
        value = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >>> 27)) * 0x94D049BB133111EB;
        return value ^ (value >>> 31);
    }

    /// <summary>The number from 1 to 2 that has these 52 bits after the point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Fraction(Vector512<ulong> bits) => (bits | Vector512.Create(One)).AsDouble();
}
