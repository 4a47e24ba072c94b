using System.Runtime.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Critics;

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

    /// <summary>Adds a rollout, with a weight of 1 on each sample.</summary>
    public void Add(Rollout rollout, Workspace workspace)
    {
        for (int first = 0; first < rollout.Count; first += group.Kernel.Batch)
        {
            using var scope = workspace.Scope();
            Add(new SampleBatch(group, rollout, first, workspace));
        }
    }

    /// <summary>The same for one critic in single precision, from rows of z, of x' and of the cost.</summary>
    public void AddInSingles(Matrix samples, Workspace workspace)
    {
        Weight += samples.Columns;
        for (int first = 0, most = 2 * group.Kernel.Batch; first < samples.Columns; first += most)
        {
            using var scope = workspace.Scope();
            int count = Math.Min(most, samples.Columns - first);
            var batch = new SampleBatch(group, samples.Block(0, first, samples.Rows, count), workspace);
            group.Kernel.AccumulateSingles(batch.Signals.Storage, batch.Features.Storage, batch.Signals.Columns, Values);
        }
    }

    /// <summary>Writes the features of some samples, and adds their products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in SampleBatch batch)
    {
        Weight += Vectors.Dot(batch.Constant.Row(0), batch.Constant.Row(0));
        group.Kernel.Accumulate(batch.Signals.Storage, batch.Features.Storage, batch.Signals.Columns, Values);
        RowProducts.Add(batch.Costs.RowRange(1, LaterCosts.Rows), batch.Features.RowRange(0, RunLength), LaterCosts);
    }
}
