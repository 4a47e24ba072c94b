using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Critics;

/// <summary>The kernel for any shape: the same register tiles as a generated one, over a triangle of ΦᵀΦ.</summary>
internal sealed class GeneralKernel(int states, int inputs)
    : TiledCriticKernel(states, inputs, PitchFor(states, inputs), RunsFor(states, inputs))
{
    // Rows of moments are stored in bands, each as wide as its last row needs.
    private const int Band = 12;

    // How many features a band meets at a time, so that they stay in the second-level cache from one band to the next.
    private const int Window = 240;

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

    internal override void ExpandUpper(ReadOnlySpan<double> moments, Span<double> gram, int stride) =>
        ExpandGram(moments, gram, stride);

    /// <summary>The number of moments that a kernel of this shape would keep, at most.</summary>
    public static double MomentBound(long states, long inputs)
    {
        double count = Monomials.LongCount(states + inputs) + Band;
        return count * ((count / 2) + Monomials.LongCount(states) + Band);
    }

    protected override void AddMoments(Span<double> features, int samples, Span<double> moments)
    {
        int count = FeatureCount;
        int rows = count + StateFeatureCount + 1;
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
                    RowProducts.AddChosen(
                        features,
                        band[..Math.Min(Band, rows - top)],
                        left,
                        moments[(Run(top) + left)..],
                        layout
                    );
                }
            }
        }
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
}
