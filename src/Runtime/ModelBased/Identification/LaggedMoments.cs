using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>
/// The second moments of one agent's regressors down to some depth, for all its samples and for their first half.
/// </summary>
/// <remarks>
/// A stream's length is not known in advance, so the sums are copied each time the count doubles. Of the last two copies, one
/// always holds between a third and two thirds of the samples. Only upper triangles are kept.
/// </remarks>
internal sealed class LaggedMoments
{
    private const int Batch = 512;

    private readonly Regressors layout;
    private Part older;
    private Part newer;

    public LaggedMoments(Regressors layout, int depth, Slab slab)
    {
        this.layout = layout;
        Depth = depth;
        int size = layout.Count(depth) + layout.Outputs;
        Gram = slab.Take(size, size);
        older = new(slab.Take(1, Monomials.Count(size)), 0);
        newer = new(slab.Take(1, Monomials.Count(size)), 0);
    }

    /// <summary>The highest stage.</summary>
    public int Depth { get; }

    public Matrix Gram { get; }

    /// <summary>The samples that had enough past.</summary>
    public double Count => Gram[0, 0];

    /// <summary>The number of the first sample, among all that the fit has been given, that is not in the first half.</summary>
    public long Middle => FirstHalf.End;

    private Part FirstHalf => Math.Abs(older.Count - (Count / 2)) < Math.Abs(newer.Count - (Count / 2)) ? older : newer;

    /// <summary>The entries that the moments of a depth take, in three matrices.</summary>
    public static long Entries(Regressors layout, int depth)
    {
        long size = layout.Count(depth) + layout.Outputs;
        return (size * size) + (2 * Monomials.LongCount(size));
    }

    /// <summary>The moments with a weight on each half.</summary>
    public Matrix Weighted(double first, double second, Workspace workspace)
    {
        var blend = workspace.TakeZeros(Gram.Rows, Gram.Rows);
        blend.Add(Gram, second);
        ReadOnlySpan<double> rest = FirstHalf.Triangle.Row(0);
        for (int row = 0; row < Gram.Rows; row++)
        {
            Vectors.AddScaled(blend.Row(row)[row..], first - second, rest);
            rest = rest[(Gram.Rows - row)..];
        }

        return blend;
    }

    /// <summary>
    /// How many of a rollout's samples to add at a time. The first rollout is split, so that it has two halves.
    /// </summary>
    public int BatchFor(int samples) => Count == 0 ? Math.Min(Batch, (samples + 1) / 2) : Batch;

    /// <summary>
    /// Copies the sums if the count has doubled. Call it before each batch, with the number of its first sample.
    /// </summary>
    public void Checkpoint(long number)
    {
        if (Count == 0 || Count < 2 * newer.Count)
        {
            return;
        }

        Span<double> rest = older.Triangle.Row(0);
        for (int row = 0; row < Gram.Rows; row++)
        {
            Gram.Row(row)[row..].CopyTo(rest);
            rest = rest[(Gram.Rows - row)..];
        }

        (older, newer) = (newer, older with { End = number });
    }

    /// <summary>
    /// Adds the samples from <paramref name="first"/> to before <paramref name="end"/> that have enough past, with plain lags.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBatch(ShiftedSamples samples, int first, int end, Workspace workspace)
    {
        int start = Math.Max(first, Depth);
        if (end > start)
        {
            using var scope = workspace.Scope();
            var rows = workspace.Take(Gram.Rows, end - start);
            samples.GatherRegression(layout, Depth, start, rows);
            RowProducts.AddUpper(rows, rows, Gram);
        }
    }

    /// <summary>The upper triangle of the sums, by rows, as it stood before some sample.</summary>
    private readonly record struct Part(Matrix Triangle, long End)
    {
        public double Count => Triangle[0, 0];
    }
}
