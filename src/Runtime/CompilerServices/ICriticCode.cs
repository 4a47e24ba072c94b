using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>LSTDQ for critics of one shape, step by step. For generated code only.</summary>
/// <remarks>
/// <para>
/// Samples come as rows of <see cref="Pitch"/> doubles, one column a sample, padded with zeros to a whole vector. The signal rows
/// are z, then the next state x'. The feature rows are the constant 1; each z_a z_b with a ≤ b, at 1 + b(b + 1)/2 + a; each
/// x'_a x'_b in the same order; and the cost. The caller fills in the constant and the cost.
/// </para>
/// <para>
/// A moment is the sum over samples of one feature row times another. Each row after the constant has a run of moments with the
/// first features: all of z's for a row of x' or the cost, and for z_c z_d only as far as z_c z_c, since the rest repeat these.
/// </para>
/// <para>
/// Other matrices are row-major. Their rows are padded to a multiple of 8 doubles, and by 8 more if that makes a multiple of 64.
/// Vector code may read and write that padding, and read one vector past the moments.
/// </para>
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ICriticCode
{
    /// <summary>The numbers of states and inputs in z.</summary>
    static abstract (int States, int Inputs) Shape { get; }

    /// <summary>The distance between rows of samples.</summary>
    static abstract int Pitch { get; }

    /// <summary>Where the run of each feature row after the constant starts, and then the number of moments.</summary>
    static abstract ReadOnlySpan<int> Runs { get; }

    /// <summary>Writes the features of z and of x'.</summary>
    static abstract void WriteFeatures<T>(ReadOnlySpan<double> signals, Span<double> features, int samples)
        where T : unmanaged, ILanes<T>;

    /// <summary>Adds the products of the features to the moments.</summary>
    static abstract void AddMoments(MomentPanels panels);

    /// <summary>Writes the upper triangle of ΦᵀΦ.</summary>
    /// <param name="moments">The moments.</param>
    /// <param name="index">For features i and j of d, at i·d + j, where the moment that equals their product lies.</param>
    /// <param name="system">Receives the matrix.</param>
    static abstract void WriteGram(ReadOnlySpan<double> moments, ReadOnlySpan<int> index, Span<double> system);

    /// <summary>Turns ΦᵀΦ into the transpose of the LSTDQ matrix Φᵀ(Φ − γ Ψ + F).</summary>
    /// <param name="moments">The moments.</param>
    /// <param name="sums">Φᵀ1.</param>
    /// <param name="offsets">The row that F repeats.</param>
    /// <param name="discount">γ.</param>
    /// <param name="gain">K, from the critic's states to its inputs.</param>
    /// <param name="system">ΦᵀΦ, which is overwritten.</param>
    static abstract void SubtractNext<T>(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> offsets,
        double discount,
        ReadOnlySpan<double> gain,
        Span<double> system
    )
        where T : unmanaged, ILanes<T>;

    /// <summary>Solves for the coefficients h; false if the system is singular.</summary>
    static abstract bool TrySolve(BlockedLu system);

    /// <summary>Writes the symmetric matrix Q whose quadratic form has the coefficients h.</summary>
    static abstract void WriteQ(ReadOnlySpan<double> h, Span<double> q);

    /// <summary>Writes 2 q [I; K] Σ for one of Q's input rows.</summary>
    static abstract void WriteSlope<T>(
        ReadOnlySpan<double> inputRow,
        ReadOnlySpan<double> gain,
        ReadOnlySpan<double> covariance,
        Span<double> slope
    )
        where T : unmanaged, ILanes<T>;
}
