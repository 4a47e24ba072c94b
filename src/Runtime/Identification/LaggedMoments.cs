using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Identification;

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
    private Part older,
        newer;

    public LaggedMoments(Regressors layout, int depth)
    {
        this.layout = layout;
        Depth = depth;
        int size = layout.Count(depth) + layout.Outputs;
        Gram = new(size, size);
        older = new(new(size, size), 0);
        newer = new(new(size, size), 0);
    }

    /// <summary>The highest lag.</summary>
    public int Depth { get; }

    public Matrix Gram { get; }

    /// <summary>The samples that had enough past.</summary>
    public double Count => Gram[0, 0];

    /// <summary>The number of the first sample, among all that the fit has been given, that is not in the first half.</summary>
    public long Middle => FirstHalf.End;

    private Part FirstHalf => Math.Abs(older.Gram[0, 0] - (Count / 2)) < Math.Abs(newer.Gram[0, 0] - (Count / 2)) ? older : newer;

    /// <summary>The moments with a weight on each half.</summary>
    public Matrix Weighted(double first, double second, Workspace workspace)
    {
        var blend = workspace.TakeZeros(Gram.Rows, Gram.Rows);
        blend.Add(Gram, second);
        blend.Add(FirstHalf.Gram, first - second);
        return blend;
    }

    /// <summary>Adds the samples, the first of which has the given number among all that the fit has been given.</summary>
    public void Add(ShiftedSamples samples, long number, Workspace workspace)
    {
        int total = samples.Rollout.Count;
        int batch = Count == 0 ? Math.Min(Batch, (total + 1) / 2) : Batch;
        for (int first = 0; first < total; first += batch)
        {
            if (Count > 0 && Count >= 2 * newer.Gram[0, 0])
            {
                Gram.CopyTo(older.Gram);
                (older, newer) = (newer, older with { End = number + first });
            }

            int start = Math.Max(first, Depth);
            int end = Math.Min(first + batch, total);
            if (end > start)
            {
                Add(samples, start, end - start, workspace);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ShiftedSamples samples, int first, int length, Workspace workspace)
    {
        using var scope = workspace.Scope();

        // Zeros up to a whole vector spare the product its slow edge.
        var padded = workspace.Take(Gram.Rows, (length + 7) & ~7);
        padded.Block(0, length, padded.Rows, padded.Columns - length).Clear();
        samples.GatherRegression(layout, Depth, first, padded.LeftColumns(length));
        Products.MultiplyTransposeAddUpper(padded, padded, Gram);
    }

    private readonly record struct Part(Matrix Gram, long End);
}
