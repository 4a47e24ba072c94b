using System.ComponentModel;
using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>
/// What the critic kernels that release 1.1 generated share. Each adds its own panels of moments. For generated code only.
/// </summary>
/// <param name="states">The number of states in z.</param>
/// <param name="inputs">The number of inputs in z.</param>
/// <param name="pitch">The distance between rows of samples.</param>
/// <param name="momentRuns">Where the run of each feature row after the constant starts, and then the number of moments.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class TiledCriticKernel(int states, int inputs, int pitch, int[] momentRuns)
    : CriticKernel(states, inputs, pitch, momentRuns)
{
    /// <inheritdoc/>
    public sealed override void Accumulate(Span<double> signals, Span<double> features, int samples, Span<double> moments)
    {
        int size = StateCount + InputCount;
        Monomials.Form(signals, size, features[Pitch..], Pitch, samples);
        Monomials.Form(signals[(size * Pitch)..], StateCount, features[((1 + FeatureCount) * Pitch)..], Pitch, samples);
        AddMoments(features, samples, moments);
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ExpandGram(ReadOnlySpan<double> moments, Span<double> gram, int stride)
    {
        int count = FeatureCount;
        for (int i = 0; i < count; i++)
        {
            var sources = GramIndex.AsSpan(i * count, count);
            var row = gram.Slice(i * stride, count);
            for (int j = 0; j < count; j++)
            {
                row[j] = moments[sources[j]];
            }
        }
    }

    /// <inheritdoc/>
    public sealed override void SubtractNextValue(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> variances,
        Span<double> system
    )
    {
        int count = FeatureCount;
        int stride = Matrix.StrideFor(count);
        for (int row = 0; row < StateFeatureCount; row++)
        {
            Vectors.AddScaled(system.Slice(row * stride, count), -1, moments[(Run(count + row) + 1)..]);
        }

        for (int a = 0; a < StateCount; a++)
        {
            Vectors.AddScaled(system.Slice(Monomials.Index(a, a) * stride, count), variances[a], sums);
        }
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public sealed override void Gradient(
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

    /// <summary>Adds the products of the features that have been formed.</summary>
    protected abstract void AddMoments(Span<double> features, int samples, Span<double> moments);

    /// <summary>Adds the moments of some feature rows with the first features. Their runs must follow one another.</summary>
    /// <param name="features">The feature rows.</param>
    /// <param name="samples">The length of a row.</param>
    /// <param name="moments">All the moments.</param>
    /// <param name="width">How many features each row meets.</param>
    /// <param name="rows">The rows.</param>
    protected void AddPanel(Span<double> features, int samples, Span<double> moments, int width, ReadOnlySpan<int> rows) =>
        new MomentPanels(features, samples, Pitch, moments, Runs).Add(width, rows);
}
