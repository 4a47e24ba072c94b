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
    /// <param name="noiseMap">G: if it is not empty, a sample's weight is 1 / (1 + |G z|²), and otherwise 1.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Rollout rollout, Matrix gain, Matrix noiseMap, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var kernel = group.Kernel;
        var over = group.Over;
        int members = group.Critics.Count;
        int firstCost = RunLength + kernel.StateFeatureCount;
        var allSignals = workspace.Take(over.Size + over.States, kernel.Batch, kernel.Pitch);

        // Some kernels sum four features at a time, and so read up to two rows past the costs, into moments that nothing uses.
        var allFeatures = workspace.Take(firstCost + members + 2, kernel.Batch, kernel.Pitch);
        for (int first = 0; first < rollout.Count; first += kernel.Batch)
        {
            int count = Math.Min(kernel.Batch, rollout.Count - first);
            int padded = (count + 7) & ~7;
            var signals = allSignals.LeftColumns(padded);
            var constant = allFeatures.Block(0, 0, 1, padded);
            var costs = allFeatures.Block(firstCost, 0, members, padded);
            signals.ClearLastVector();
            constant.ClearLastVector();
            costs.ClearLastVector();
            group.Gather(rollout, first, signals.LeftColumns(count));
            group.GatherCosts(rollout, first, costs.LeftColumns(count));
            constant.Row(0)[..count].Fill(1);
            if (gain.Rows > 0)
            {
                Products.MultiplyAdd(gain, signals.RowRange(0, over.States), signals.RowRange(over.States, over.Inputs), -1);
            }

            if (noiseMap.Rows > 0)
            {
                SampleScaling.Apply(noiseMap, signals, constant, costs, workspace);
            }

            Weight += Vectors.Dot(constant.Row(0), constant.Row(0));
            kernel.Accumulate(allSignals.Storage, allFeatures.Storage, padded, Values);
            RowProducts.Add(costs.RowRange(1, members - 1), allFeatures.Block(0, 0, RunLength, padded), LaterCosts);
        }
    }
}
