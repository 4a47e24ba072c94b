using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Critics;

/// <summary>The kernel for any shape: the same register tiles as a generated one, over a triangle of ΦᵀΦ.</summary>
internal sealed class GeneralKernel(int states, int inputs)
    : CriticKernel(states, inputs, PitchFor(states, inputs), RunsFor(states, inputs))
{
    // Rows of moments are stored in bands, each as wide as its last row needs.
    private const int Band = 12;

    // How many features a band meets at a time, so that they stay in the second-level cache from one band to the next.
    private const int Window = 240;

    public override void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments)
    {
        int size = StateCount + InputCount,
            count = FeatureCount,
            rows = count + StateFeatureCount + 1;
        Form(signals, size, features[Pitch..], samples);
        Form(signals[(size * Pitch)..], StateCount, features[((1 + count) * Pitch)..], samples);
        Span<int> band = stackalloc int[Band];
        for (int left = 0; left <= count; left += Window)
        {
            for (int top = 0; top < rows; top += Band)
            {
                int width = Width(top, count);
                for (int row = 0; row < Band; row++)
                {
                    band[row] = 1 + top + row;
                }

                if (left < width)
                {
                    var layout = new StripLayout(Math.Min(Window, width - left), samples, Pitch, width);
                    RowProducts.AddChosen(features, band[..Math.Min(Band, rows - top)], left, moments[(Run(top) + left)..], layout);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ExpandGram(ReadOnlySpan<double> moments, Span<double> gram, int stride)
    {
        for (int i = 0; i < FeatureCount; i++)
        {
            var run = moments.Slice(Run(i) + 1, i + 1);
            run.CopyTo(gram[(i * stride)..]);
            for (int j = 0; j < i; j++)
            {
                gram[(j * stride) + i] = run[j];
            }
        }
    }

    public override void SubtractNextValue(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> variances,
        Span<double> system
    )
    {
        int count = FeatureCount,
            stride = Matrix.StrideFor(count);
        for (int row = 0; row < StateFeatureCount; row++)
        {
            Vectors.AddScaled(system.Slice(row * stride, count), -1, moments[(Run(count + row) + 1)..]);
        }

        for (int a = 0; a < StateCount; a++)
        {
            Vectors.AddScaled(system.Slice(Monomials.Index(a, a) * stride, count), variances[a], sums);
        }
    }

    public override void Gradient(
        ReadOnlySpan<double> q,
        ReadOnlySpan<double> gain,
        ReadOnlySpan<double> covariance,
        Span<double> slope
    )
    {
        int stride = Matrix.StrideFor(StateCount);
        Span<double> closed = StateCount <= 4096 ? stackalloc double[StateCount] : new double[StateCount];
        q[..StateCount].CopyTo(closed);
        for (int k = 0; k < InputCount; k++)
        {
            Vectors.AddScaled(closed, q[StateCount + k], gain[(k * stride)..]);
        }

        slope[..StateCount].Clear();
        for (int a = 0; a < StateCount; a++)
        {
            Vectors.AddScaled(slope[..StateCount], closed[a], covariance[(a * stride)..]);
        }
    }

    /// <summary>The number of moments that a kernel of this shape would keep, at most.</summary>
    public static double MomentBound(long states, long inputs)
    {
        double count = Monomials.LongCount(states + inputs) + Band;
        return count * ((count / 2) + Monomials.LongCount(states) + Band);
    }

    private static int PitchFor(int states, int inputs) =>
        Monomials.LongCount(states + inputs) + Monomials.LongCount(states) <= 128 ? 520 : 264;

    private static int Width(int top, int count) => (Math.Min(top + Band, count) + 1 + 3) & ~3;

    // A critic too large for any moments to be stored is solved in dual form, and needs this kernel only for its gradient.
    private static int[] RunsFor(int states, int inputs)
    {
        if (MomentBound(states, inputs) > Array.MaxLength)
        {
            return [0];
        }

        int count = Monomials.Count(states + inputs);
        var runs = new int[count + Monomials.Count(states) + 2];
        for (int row = 1; row < runs.Length; row++)
        {
            runs[row] = runs[row - 1] + Width((row - 1) / Band * Band, count);
        }

        return runs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Form(ReadOnlySpan<double> signals, int size, Span<double> features, int samples)
    {
        for (int b = 0, row = 0; b < size; b++)
        {
            for (int a = 0; a <= b; a++)
            {
                Vectors.Multiply(signals[(a * Pitch)..], signals[(b * Pitch)..], features.Slice(row++ * Pitch, samples));
            }
        }
    }
}
