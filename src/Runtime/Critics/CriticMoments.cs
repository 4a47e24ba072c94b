using System.Runtime.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Critics;

/// <summary>All that LSTDQ needs to know about a group's samples. Its size does not depend on their number.</summary>
/// <remarks>The storage holds the kernel's moments, a run for each cost after the first, and the total weight.</remarks>
internal readonly struct CriticMoments(CriticGroup group, Matrix storage)
{
    /// <summary>The sum of the samples' weights.</summary>
    public ref double Weight => ref storage[0, storage.Columns - 1];

    public Span<double> Values => storage.Row(0);

    private int RunLength => group.Kernel.FeatureCount + 1;

    private Matrix LaterCosts => storage.Reshaped(group.Kernel.MomentCount, group.Critics.Count - 1, RunLength);

    public static int Length(CriticGroup group) =>
        checked(group.Kernel.MomentCount + ((group.Critics.Count - 1) * (group.Kernel.FeatureCount + 1)) + 1);

    /// <summary>The moments of one feature of the next state with the constant and with each feature of z.</summary>
    public Span<double> NextState(int feature) => Values.Slice(group.Kernel.Run(group.Kernel.FeatureCount + feature), RunLength);

    /// <summary>The moments of one critic's cost with the constant and with each feature of z.</summary>
    public Span<double> Cost(int member) =>
        member == 0
            ? NextState(group.Kernel.StateFeatureCount)
            : Values.Slice(group.Kernel.MomentCount + ((member - 1) * RunLength), RunLength);

    /// <summary>Writes Φᵀ1.</summary>
    public void FeatureSums(Span<double> sums)
    {
        var values = Values;
        for (int feature = 0; feature < sums.Length; feature++)
        {
            sums[feature] = values[group.Kernel.Run(feature)];
        }
    }

    /// <summary>Adds a rollout.</summary>
    /// <param name="rollout">The samples.</param>
    /// <param name="gain">If not empty, z holds u − K x in place of u.</param>
    /// <param name="spread">If not empty, a sample's weight is 1 / (1 + |spread · z|²); otherwise it is 1.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Rollout rollout, Matrix gain, Matrix spread, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (kernel, over, members) = (group.Kernel, group.Over, group.Critics.Count);
        int firstCost = RunLength + kernel.StateFeatureCount;
        var allSignals = workspace.Take(over.Size + over.States, kernel.Batch, kernel.Pitch);

        // Tiles are four features wide, so the last may read two rows past the costs, into moments that nothing uses.
        var allFeatures = workspace.Take(firstCost + members + 2, kernel.Batch, kernel.Pitch);
        allFeatures.RowRange(firstCost + members, 2).Clear();
        for (int first = 0; first < rollout.Count; first += kernel.Batch)
        {
            int count = Math.Min(kernel.Batch, rollout.Count - first),
                padded = (count + 7) & ~7;
            Matrix signals = allSignals.LeftColumns(count),
                costs = allFeatures.Block(firstCost, 0, members, count);
            var constant = allFeatures.Row(0)[..count];
            group.Gather(rollout, first, signals);
            group.GatherCosts(rollout, first, costs);
            if (gain.Rows > 0)
            {
                Products.MultiplyAdd(gain, signals.RowRange(0, over.States), signals.RowRange(over.States, over.Inputs), -1);
            }

            constant.Fill(1);
            if (spread.Rows > 0)
            {
                Weigh(spread, signals, constant, costs, workspace);
            }

            Weight += Vectors.Dot(constant, constant);
            if (padded > count)
            {
                allSignals.Block(0, count, signals.Rows, padded - count).Clear();
                allFeatures.Block(firstCost, count, members, padded - count).Clear();
                allFeatures.Row(0)[count..padded].Clear();
            }

            kernel.Accumulate(allSignals.Storage, allFeatures.Storage, padded, Values);
            if (members > 1)
            {
                RowProducts.Add(costs.RowRange(1, members - 1), allFeatures.Block(0, 0, RunLength, count), LaterCosts);
            }
        }
    }

    // A moment has four signals as factors, so scaling the signals by the fourth root of the weight lets kernels ignore weights.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Weigh(Matrix spread, Matrix signals, Span<double> constant, Matrix costs, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var noise = workspace.Take(spread.Rows, signals.Columns);
        var root = workspace.Take(signals.Columns);
        Products.Multiply(spread, signals.RowRange(0, spread.Columns), noise);
        Vectors.InverseFourthRootOfOnePlusSquares(noise, root);
        Vectors.Multiply(root, root, constant);
        for (int row = 0; row < signals.Rows; row++)
        {
            Vectors.Multiply(signals.Row(row), root, signals.Row(row));
        }

        for (int row = 0; row < costs.Rows; row++)
        {
            Vectors.Multiply(costs.Row(row), constant, costs.Row(row));
        }
    }
}
