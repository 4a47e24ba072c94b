using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>The kernel for any shape: the steps of a generated one with sizes at run time, over a triangle of ΦᵀΦ.</summary>
internal class GeneralKernel : LstdqKernel
{
    // Rows of moments are stored in bands, each as wide as its last row needs.
    private const int Band = 12;

    // How many features a band meets at a time, so that they stay in the second-level cache from one band to the next.
    private const int Window = 240;

    public GeneralKernel(int states, int inputs)
        : this(states, inputs, PitchFor(states, inputs), RunsFor(states, inputs)) { }

    private protected GeneralKernel(int states, int inputs, int pitch, int[] runs)
        : base(states, inputs, pitch, runs) { }

    internal override bool IsGenerated => false;

    /// <summary>The number of moments that a kernel of this shape would keep, at most.</summary>
    public static double MomentBound(long states, long inputs)
    {
        double count = Monomials.LongCount(states + inputs) + Band;
        return count * ((count / 2) + Monomials.LongCount(states) + Band);
    }

    internal override void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments)
    {
        int size = States + Inputs;
        Monomials.Form(signals, size, features[Pitch..], Pitch, samples);
        Monomials.Form(signals[(size * Pitch)..], States, features[((1 + FeatureCount) * Pitch)..], Pitch, samples);
        AddMoments(features, samples, moments);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void WriteGram(ReadOnlySpan<double> moments, Matrix gram)
    {
        var entries = gram.Storage;
        for (int i = 0; i < gram.Rows; i++)
        {
            var run = moments.Slice(Run(i) + 1, i + 1);
            run.CopyTo(gram.Row(i));
            for (int j = 0; j < i; j++)
            {
                entries[(j * gram.Stride) + i] = run[j];
            }
        }
    }

    /// <remarks>
    /// Ψ is the features of M x' x'ᵀ Mᵀ, with M = [I; K]. Each entry of those matrices is a row of moments.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal sealed override void SubtractNext(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> offsets,
        double discount,
        Matrix gain,
        Matrix system,
        Workspace workspace
    )
    {
        using var scope = workspace.Scope();
        var next = workspace.Take(States, FeatureCount);
        var byInput = workspace.Take(Inputs, FeatureCount);
        var lifted = workspace.Take(Inputs * States, FeatureCount);
        for (int a = 0; a < States; a++)
        {
            for (int b = 0; b < States; b++)
            {
                moments.Slice(Run(FeatureCount + Monomials.Index(a, b)) + 1, FeatureCount).CopyTo(next.Row(b));
            }

            system.RowRange(Monomials.Count(a), a + 1).Add(next, -discount);
            Products.Multiply(gain, next, byInput);
            for (int input = 0; input < Inputs; input++)
            {
                byInput.Row(input).CopyTo(lifted.Row((input * States) + a));
            }
        }

        for (int input = 0; input < Inputs; input++)
        {
            int first = Monomials.Count(States + input);
            var withStates = lifted.RowRange(input * States, States);
            system.RowRange(first, States).Add(withStates, -discount);
            var withInputs = system.RowRange(first + States, input + 1);
            Products.MultiplyAdd(gain.RowRange(0, input + 1), withStates, withInputs, -discount);
        }

        for (int feature = 0; feature < FeatureCount; feature++)
        {
            Vectors.AddScaled(system.Row(feature), offsets[feature], sums);
        }
    }

    internal sealed override bool TrySolve(BlockedLu system, CancellationToken cancellation) => system.TrySolve(cancellation);

    internal sealed override void WriteQ(ReadOnlySpan<double> coefficients, Matrix q) =>
        Monomials.ToQuadraticForm(coefficients, q);

    internal sealed override void WriteSlopes(
        Matrix inputRows,
        Matrix gain,
        Matrix covariance,
        Matrix slopes,
        Workspace workspace
    )
    {
        using var scope = workspace.Scope();
        slopes.Clear();
        Products.MultiplyAdd(ClosedLoop.Close(inputRows, gain, workspace), covariance, slopes, 2);
    }

    private void AddMoments(Span<double> features, int samples, Span<double> moments)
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
