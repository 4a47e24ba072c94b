using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MalspiGen.Numerics;

/// <summary>
/// Noise that is a function of the seed, the step and the signal's number, so that any thread can draw any part of it, a vector
/// at a time. SplitMix64 hashes those three, and Box and Muller's transform turns the hash into the noise of two steps.
/// </summary>
/// <remarks>The transform is in single precision, which doubles its lanes. Its tails end at 6.6 standard deviations.</remarks>
/// <param name="count">The number of signals.</param>
internal sealed class CounterNoise(int count) : INoiseStream
{
    /// <summary>The steps that are drawn together.</summary>
    public const int Steps = 4;

    private const int Lanes = 8;
    private const float Spacing = 1f / (1L << 31);

    private readonly ulong[] keys = KeysOf([.. Enumerable.Range(0, count)]);
    private readonly double[] ones = [.. Enumerable.Repeat(1.0, Padded(count))];
    private readonly Matrix drawn = new(Steps, Padded(count));
    private int seed;
    private long step;

    /// <summary>What stands for each of some signals in <see cref="Draw"/>, padded to whole vectors.</summary>
    public static ulong[] KeysOf(int[] signals) =>
        [
            .. signals.Select(signal => (ulong)signal * GaussianSource.Gamma),
            .. new ulong[Padded(signals.Length) - signals.Length],
        ];

    /// <summary>Writes the noise of <see cref="Steps"/> steps.</summary>
    /// <param name="seed">The seed.</param>
    /// <param name="step">The first step, a multiple of their number.</param>
    /// <param name="keys">The signals.</param>
    /// <param name="scales">Their standard deviations, as many as the keys.</param>
    /// <param name="rows">Receives a row for each step, as long as the keys.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Draw(int seed, long step, ReadOnlySpan<ulong> keys, ReadOnlySpan<double> scales, Matrix rows)
    {
        // One loop would be too long a chain for the processor to overlap its turns, so each stage has its own.
        const int Batch = 256;
        Span<Vector512<float>> uniforms = stackalloc Vector512<float>[Batch / Lanes];
        Span<Vector512<uint>> angles = stackalloc Vector512<uint>[Batch / Lanes];
        for (int first = 0; first < keys.Length; first += Batch)
        {
            int length = Math.Min(Batch, keys.Length - first);
            var radii = uniforms[..(length / Lanes)];
            Hash(seed, step, keys.Slice(first, length), radii, angles);
            foreach (ref var radius in radii)
            {
                radius = Vector512.Sqrt(-2 * Log(radius));
            }

            Rotate(radii, angles, scales[first..], rows.Block(0, first, Steps, length));
        }
    }

    /// <summary>The natural logarithm of positive normal numbers, from the series of artanh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Log(Vector512<float> x)
    {
        // x = 2ᵉ m, with m between √½ and √2.
        const int RootOfHalf = 0x3F35_04F3;
        var exponent = (x.AsInt32() - Vector512.Create(RootOfHalf)) >> 23;
        var m = (x.AsInt32() - (exponent << 23)).AsSingle();
        var s = (m - Vector512<float>.One) / (m + Vector512<float>.One);
        var square = s * s;
        var series = Vector512.Create(2f / 9);
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2f / 7));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2f / 5));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2f / 3));
        series = Vector512.MultiplyAddEstimate(series, square, Vector512.Create(2f));
        return Vector512.MultiplyAddEstimate(Vector512.ConvertToSingle(exponent), Vector512.Create(0.6931472f), s * series);
    }

    /// <summary>Taylor's series, for angles within π/2 of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<float> Sine, Vector512<float> Cosine) SinCos(Vector512<float> angle)
    {
        var square = angle * angle;
        var sine = Vector512.Create(-1f / 39_916_800);
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1f / 362_880));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(-1f / 5_040));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1f / 120));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(-1f / 6));
        sine = Vector512.MultiplyAddEstimate(sine, square, Vector512.Create(1f));
        var cosine = Vector512.Create(1f / 479_001_600);
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(-1f / 3_628_800));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1f / 40_320));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(-1f / 720));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1f / 24));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(-1f / 2));
        cosine = Vector512.MultiplyAddEstimate(cosine, square, Vector512.Create(1f));
        return (sine * angle, cosine);
    }

    public void Reseed(int seed)
    {
        this.seed = seed;
        step = 0;
    }

    public void AddNoise(Span<double> target, ReadOnlySpan<double> scales)
    {
        if (step % Steps == 0)
        {
            Draw(seed, step, keys, ones, drawn);
        }

        var normals = drawn.Row((int)(step++ % Steps))[..target.Length];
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

    /// <summary>Without AVX-512, the library would narrow a whole vector one lane at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> LowHalves(Vector512<ulong> lower, Vector512<ulong> upper) =>
        Avx512F.IsSupported
            ? Vector512.Narrow(lower, upper)
            : Vector512.Create(
                Vector256.Narrow(lower.GetLower(), lower.GetUpper()),
                Vector256.Narrow(upper.GetLower(), upper.GetUpper())
            );

    /// <summary>Writes uniform numbers in (0, 1] and bits for angles. A vector's lower half is for the first two steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Hash(
        int seed, long step, ReadOnlySpan<ulong> keys, Span<Vector512<float>> uniforms, Span<Vector512<uint>> angles)
    {
        var origin = Vector512.Create(GaussianSource.Mix((uint)seed) + (((ulong)step << 31) * GaussianSource.Gamma));
        var twoSteps = Vector512.Create(GaussianSource.Gamma << 32);
        for (int k = 0; k < uniforms.Length; k++)
        {
            var counter = origin + Vector512.Create(keys[(k * Lanes)..]);
            var early = Mix(counter);
            var late = Mix(counter + twoSteps);
            var whole = Vector512.ConvertToSingle(LowHalves(early >>> 33, late >>> 33).AsInt32());
            uniforms[k] = (whole + Vector512.Create(0.5f)) * Spacing;
            angles[k] = LowHalves(early, late);
        }
    }

    /// <summary>
    /// Writes both coordinates of each point. An angle lies in a half circle, and its last bit says which half.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(
        ReadOnlySpan<Vector512<float>> radii, ReadOnlySpan<Vector512<uint>> angles, ReadOnlySpan<double> scales, Matrix rows)
    {
        for (int k = 0; k < radii.Length; k++)
        {
            var (sine, cosine) = SinCos(Vector512.ConvertToSingle(angles[k].AsInt32()) * (MathF.PI / 2 * Spacing));
            var first = (radii[k] * cosine) ^ (angles[k] << 31).AsSingle();
            var second = radii[k] * sine;
            var scale = Vector512.Create(scales[(k * Lanes)..]);
            (scale * Vector512.WidenLower(first)).StoreUnsafe(ref rows[0, k * Lanes]);
            (scale * Vector512.WidenLower(second)).StoreUnsafe(ref rows[1, k * Lanes]);
            (scale * Vector512.WidenUpper(first)).StoreUnsafe(ref rows[2, k * Lanes]);
            (scale * Vector512.WidenUpper(second)).StoreUnsafe(ref rows[3, k * Lanes]);
        }
    }
}
