using System.ComponentModel;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>What releases 1.0 and 1.1 generated for critics of one shape. For generated code only.</summary>
/// <remarks>
/// The layout is that of <see cref="ICriticCode"/>, which later code implements. The runtime calls only the first two methods.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class CriticKernel
{
    private readonly int[] momentRuns;
    private int[]? gramIndex;

    /// <summary>Creates the kernel.</summary>
    /// <param name="states">The number of states in z.</param>
    /// <param name="inputs">The number of inputs in z.</param>
    /// <param name="pitch">The distance between rows of samples.</param>
    /// <param name="momentRuns">
    /// Where the run of each feature row after the constant starts, and then the number of moments.
    /// </param>
    protected CriticKernel(int states, int inputs, int pitch, int[] momentRuns)
    {
        StateCount = states;
        InputCount = inputs;
        Pitch = pitch;
        this.momentRuns = momentRuns;
    }

    internal int StateCount { get; }

    internal int InputCount { get; }

    internal int Pitch { get; }

    /// <summary>The number of quadratic features of z, d.</summary>
    internal int FeatureCount => Monomials.Count(StateCount + InputCount);

    internal int StateFeatureCount => Monomials.Count(StateCount);

    internal int[] Runs => momentRuns;

    /// <summary>For each pair of features i and j of z, at i·d + j, where the moment that equals their product lies.</summary>
    protected int[] GramIndex => gramIndex ??= Monomials.FourthMomentIndex(StateCount + InputCount, momentRuns);

    /// <summary>Forms the features of a batch of samples and adds their products to the moments.</summary>
    public abstract void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments);

    /// <summary>Writes the d × d matrix ΦᵀΦ, in rows of the given stride.</summary>
    public abstract void ExpandGram(ReadOnlySpan<double> moments, Span<double> gram, int stride);

    /// <summary>Turns ΦᵀΦ into the transpose of the LSTDQ matrix Φᵀ(Φ − Ψ + F), for a z whose inputs are u − K x.</summary>
    /// <param name="moments">The accumulated moments.</param>
    /// <param name="sums">Φᵀ1.</param>
    /// <param name="variances">The variance of each state's process noise.</param>
    /// <param name="system">ΦᵀΦ, which is overwritten.</param>
    public abstract void SubtractNextValue(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> variances,
        Span<double> system
    );

    /// <summary>Computes one input's row of the policy gradient: slope = q [I; K] Σ.</summary>
    /// <param name="q">The input's row of Q.</param>
    /// <param name="gain">K, from the critic's states to its inputs.</param>
    /// <param name="covariance">Σ, over the critic's states.</param>
    /// <param name="slope">Receives a number for each state. Padded to whole vectors.</param>
    public abstract void Gradient(
        ReadOnlySpan<double> q,
        ReadOnlySpan<double> gain,
        ReadOnlySpan<double> covariance,
        Span<double> slope
    );

    /// <summary>
    /// Where the moments of a feature row start. Row 0 is z_0 z_0, and the first moment of a run is with the constant.
    /// </summary>
    internal int Run(int row) => momentRuns[row];
}
