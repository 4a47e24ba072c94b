using System.ComponentModel;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>
/// The arithmetic for critics of one shape, whose steps and layout <see cref="ICriticCode"/> describes. For generated code only.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class LstdqKernel
{
    private readonly int[] runs;

    private protected LstdqKernel(int states, int inputs, int pitch, int[] runs)
    {
        States = states;
        Inputs = inputs;
        Pitch = pitch;
        this.runs = runs;
    }

    internal int States { get; }

    internal int Inputs { get; }

    internal int Pitch { get; }

    /// <summary>The most samples that one call may take. The spare vector staggers the rows across cache sets.</summary>
    internal int Batch => Pitch - 8;

    /// <summary>The number of quadratic features of z, d.</summary>
    internal int FeatureCount => Monomials.Count(States + Inputs);

    internal int StateFeatureCount => Monomials.Count(States);

    internal int MomentCount => runs[^1];

    internal virtual bool IsGenerated => true;

    /// <summary>Whether it can <see cref="AccumulateSingles"/>.</summary>
    internal virtual bool TakesSingles => false;

    /// <summary>The kernel for some generated code.</summary>
    public static LstdqKernel Of<TCode>()
        where TCode : struct, ICriticCode => new Bound<TCode>();

    /// <summary>
    /// Where the moments of a feature row start. Row 0 is z_0 z_0, and the first moment of a run is with the constant.
    /// </summary>
    internal int Run(int row) => runs[row];

    /// <summary>Forms the features of a batch of samples and adds their products to the moments.</summary>
    internal abstract void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments);

    /// <summary>The same for rows of <see cref="Singles"/>.</summary>
    internal virtual void AccumulateSingles(Span<double> signals, Span<double> features, int length, Span<double> moments) =>
        throw new NotSupportedException();

    internal abstract void WriteGram(ReadOnlySpan<double> moments, Matrix gram);

    internal abstract void SubtractNext(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> offsets,
        double discount,
        Matrix gain,
        Matrix system,
        Workspace workspace
    );

    internal abstract bool TrySolve(BlockedLu system, CancellationToken cancellation);

    internal abstract void WriteQ(ReadOnlySpan<double> coefficients, Matrix q);

    /// <summary>Writes 2 J Q [I; K] Σ, given some of the input rows J Q.</summary>
    internal abstract void WriteSlopes(Matrix inputRows, Matrix gain, Matrix covariance, Matrix slopes, Workspace workspace);

    /// <summary>Runs generated code at the processor's vector width.</summary>
    private sealed class Bound<TCode>() : LstdqKernel(TCode.Shape.States, TCode.Shape.Inputs, TCode.Pitch, TCode.Runs.ToArray())
        where TCode : struct, ICriticCode
    {
        private int[]? gramIndex;

        internal override bool TakesSingles => Singles.AreSupported;

        internal override void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments)
        {
            switch (Simd.Width)
            {
                case 512:
                    TCode.WriteFeatures<Lanes512>(signals, features, samples);
                    break;
                case 256:
                    TCode.WriteFeatures<Lanes256>(signals, features, samples);
                    break;
                default:
                    TCode.WriteFeatures<Lanes128>(signals, features, samples);
                    break;
            }

            TCode.AddMoments(new(features, samples, Pitch, moments, runs));
        }

        internal override void AccumulateSingles(Span<double> signals, Span<double> features, int length, Span<double> moments)
        {
            if (Simd.Width == 512)
            {
                TCode.WriteFeatures<Singles512>(signals, features, length);
            }
            else
            {
                TCode.WriteFeatures<Singles256>(signals, features, length);
            }

            TCode.AddMoments(new(features, length, Pitch, moments, runs) { AreSingles = true });
        }

        internal override void WriteGram(ReadOnlySpan<double> moments, Matrix gram)
        {
            TCode.WriteGram(moments, gramIndex ??= Monomials.FourthMomentIndex(States + Inputs, runs), gram.Storage);
            gram.MirrorUpper();
        }

        internal override void SubtractNext(
            ReadOnlySpan<double> moments,
            ReadOnlySpan<double> sums,
            ReadOnlySpan<double> offsets,
            double discount,
            Matrix gain,
            Matrix system,
            Workspace workspace
        )
        {
            // The code walks down the columns, so two 256-bit vectors at a time fetch each cache line only once.
            if (Simd.Width >= 256)
            {
                TCode.SubtractNext<Lanes512>(moments, sums, offsets, discount, gain.Storage, system.Storage);
            }
            else
            {
                TCode.SubtractNext<Lanes128>(moments, sums, offsets, discount, gain.Storage, system.Storage);
            }
        }

        internal override bool TrySolve(BlockedLu system, CancellationToken cancellation) => TCode.TrySolve(system);

        internal override void WriteQ(ReadOnlySpan<double> coefficients, Matrix q) => TCode.WriteQ(coefficients, q.Storage);

        internal override void WriteSlopes(Matrix inputRows, Matrix gain, Matrix covariance, Matrix slopes, Workspace workspace)
        {
            for (int row = 0; row < inputRows.Rows; row++)
            {
                switch (Simd.Width)
                {
                    case 512:
                        TCode.WriteSlope<Lanes512>(inputRows.Row(row), gain.Storage, covariance.Storage, slopes.Row(row));
                        break;
                    case 256:
                        TCode.WriteSlope<Lanes256>(inputRows.Row(row), gain.Storage, covariance.Storage, slopes.Row(row));
                        break;
                    default:
                        TCode.WriteSlope<Lanes128>(inputRows.Row(row), gain.Storage, covariance.Storage, slopes.Row(row));
                        break;
                }
            }
        }
    }
}
