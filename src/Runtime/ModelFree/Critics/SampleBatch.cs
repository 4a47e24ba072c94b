using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Critics;

/// <summary>
/// As many of a group's samples as its kernel takes at once, in the kernel's rows and padded with zeros to whole vectors. It
/// lives in the caller's workspace scope.
/// </summary>
internal readonly struct SampleBatch
{
    private readonly CriticGroup group;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SampleBatch(CriticGroup group, Rollout rollout, int first, Workspace workspace)
        : this(group, Math.Min(group.Kernel.Batch, rollout.Count - first), workspace)
    {
        int count = Math.Min(group.Kernel.Batch, rollout.Count - first);
        group.Gather(rollout, first, Signals.LeftColumns(count));
        group.GatherCosts(rollout, first, Costs.LeftColumns(count));
        Constant.Row(0)[..count].Fill(1);
    }

    /// <summary>Twice as many samples, as <see cref="Singles"/>, from rows of z, of x' and of the costs.</summary>
    public SampleBatch(CriticGroup group, Matrix samples, Workspace workspace)
        : this(group, (samples.Columns + 1) / 2, workspace)
    {
        Singles.Pack(samples.RowRange(0, Signals.Rows), Signals);
        Singles.Pack(samples.RowRange(Signals.Rows, Costs.Rows), Costs);
        MemoryMarshal.Cast<double, float>(Constant.Row(0))[..samples.Columns].Fill(1);
    }

    private SampleBatch(CriticGroup group, int length, Workspace workspace)
    {
        this.group = group;
        workspace.Cancellation.ThrowIfCancellationRequested();
        int padded = (length + 7) & ~7;
        Signals = workspace.Take(group.Over.Size + group.Over.States, padded, group.Kernel.Pitch);

        // Some kernels sum four features at a time, and so read up to two rows past the costs, into moments that nothing uses.
        Features = workspace.Take(FirstCost + group.Critics.Count + 2, padded, group.Kernel.Pitch);
        Signals.ClearLastVector();
        Constant.ClearLastVector();
        Costs.ClearLastVector();
    }

    /// <summary>The rows of z, and then those of x'.</summary>
    public Matrix Signals { get; }

    public Matrix Z => Signals.RowRange(0, group.Over.Size);

    /// <summary>The constant, the features of z and of x', which the kernel writes, and each critic's cost.</summary>
    public Matrix Features { get; }

    public Matrix Constant => Features.RowRange(0, 1);

    public Matrix NextFeatures => Features.RowRange(1 + group.Kernel.FeatureCount, group.Kernel.StateFeatureCount);

    public Matrix Costs => Features.RowRange(FirstCost, group.Critics.Count);

    private int FirstCost => 1 + group.Kernel.FeatureCount + group.Kernel.StateFeatureCount;
}
