using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelBased.Identification;

/// <summary>One agent's moments at depths 0 and 1, which every rollout adds to.</summary>
/// <remarks>
/// Along an unbroken trajectory the moments at depth 1 are block Toeplitz but for the end samples. So the block without lags is
/// summed once and serves three times. The ends are added to it, never subtracted, since they can dwarf the rest.
/// </remarks>
internal sealed class ShallowMoments(Regressors layout, Slab slab)
{
    // The sample before the shared ones goes in this column, so that they start on a whole vector.
    private const int Lead = 7;

    public LaggedMoments Present { get; } = new(layout, 0, slab);

    public LaggedMoments Recent { get; } = new(layout, 1, slab);

    /// <summary>Adds the samples, the first of which has the given number among all that the fit has been given.</summary>
    /// <returns>
    /// Their rows at order 0, in the caller's workspace scope, if one batch held them all; else an empty matrix.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Add(ShiftedSamples samples, long number, Workspace workspace)
    {
        int total = samples.Rollout.Count;
        int batch = Present.BatchFor(total);
        var buffer = workspace.Take(Present.Gram.Rows, Lead + 1 + Math.Min(batch, total));
        Matrix whole = default;
        for (int first = 0; first < total; first += batch)
        {
            Present.Checkpoint(number + first);
            Recent.Checkpoint(number + first);
            int start = Math.Max(first, 1);
            int end = Math.Min(first + batch, total);
            if (end == start || samples.Rollout.Ages[start..end].Contains(0))
            {
                Present.AddBatch(samples, first, end, workspace);
                Recent.AddBatch(samples, first, end, workspace);
                continue;
            }

            var rows = buffer.Block(0, Lead, buffer.Rows, end - start + 1);
            samples.GatherRegression(layout, 0, start - 1, rows);
            AddUnlagged(rows, isFirstNew: first == 0, workspace);
            AddLagged(rows);
            whole = end - first == total ? rows : default;
        }

        return whole;
    }

    /// <summary>Adds the products of each sample with itself. The first column is the sample before those of depth 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUnlagged(Matrix rows, bool isFirstNew, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var shared = workspace.TakeZeros(rows.Rows, rows.Rows);
        var inner = rows.Block(0, 1, rows.Rows, rows.Columns - 2);
        RowProducts.AddUpper(inner, inner, shared);
        var first = workspace.Take(rows.Rows);
        var last = workspace.Take(rows.Rows);
        for (int row = 0; row < rows.Rows; row++)
        {
            first[row] = rows[row, 0];
            last[row] = rows[row, rows.Columns - 1];
        }

        // At depth 1 the lagged block lies between the present regressors and the next readings.
        int regressors = layout.Count(0);
        int shift = layout.Drivers.Size;
        for (int i = 0; i < rows.Rows; i++)
        {
            var sums = shared.Row(i);
            var present = Present.Gram.Row(i);
            var unlagged = Recent.Gram.Row(i < regressors ? i : i + shift);
            double firstFactor = isFirstNew ? first[i] : 0;
            for (int j = i; j < sums.Length; j++)
            {
                double later = sums[j] + (last[i] * last[j]);
                present[j] += later + (firstFactor * first[j]);
                unlagged[j < regressors ? j : j + shift] += later;
            }

            var lagged = Recent.Gram.Row(i == 0 || i >= regressors ? 0 : i + shift);
            for (int j = Math.Max(i, 1); j < regressors; j++)
            {
                lagged[j + shift] += sums[j] + (first[i] * first[j]);
            }
        }
    }

    /// <summary>Adds the products of each sample with the regressors of the one before.</summary>
    private void AddLagged(Matrix rows)
    {
        int size = layout.Drivers.Size;
        int count = rows.Columns - 1;
        var before = rows.Block(1, 0, size, count);
        RowProducts.Add(rows.Block(1, 1, size, count), before, Recent.Gram.Block(1, layout.Count(0), size, size));
        var withNext = Recent.Gram.Block(layout.Count(0), layout.Count(1), size, layout.Outputs);
        RowProducts.Add(before, rows.Block(layout.Count(0), 1, layout.Outputs, count), withNext);
    }
}
