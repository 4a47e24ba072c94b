using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>One group's weighted moments of every sample so far. They do not depend on the gain.</summary>
internal sealed class PooledMoments(CriticGroup group, Slab slab)
{
    // On live data the signals' covariance changes, so it rests on the last two rollouts, or this many samples for each signal.
    private const double RecentForSignal = 30;

    // The unweighted sum of z zᵀ, in its upper half, and the number of samples in it. Both fade.
    private readonly Matrix signalProducts = slab.Take(group.Over.Size, group.Over.Size);
    private readonly Matrix weightForm = slab.Take(1, group.Kernel.FeatureCount);
    private double recentCount;

    public CriticMoments Lstdq { get; } = new(group, slab.Take(1, CriticMoments.Length(group)));

    public TargetMoments Targets { get; } = new(group, slab);

    /// <summary>The coefficients of G, which gives the next samples their weights 1 / (1 + zᵀ G z).</summary>
    public Span<double> WeightForm => weightForm.Row(0);

    /// <summary>Whether <see cref="WeightForm"/> came from an estimate of Q.</summary>
    public bool HasWeights { get; set; }

    /// <summary>Whether any cost has been other than zero. If none has, Q is zero whatever the gain.</summary>
    public bool HasCost => Targets.HasCost;

    public long Count { get; private set; }

    /// <summary>What the constructor takes from the slab.</summary>
    public static long Entries(CriticGroup group) =>
        CriticMoments.Length(group) + (long)TargetMoments.Entries(group) + (group.Over.Size * group.Over.Size) + group.Features;

    /// <param name="rollout">The samples.</param>
    /// <param name="isLive">Whether the gain and the exploration change from one rollout to the next.</param>
    /// <param name="workspace">Scratch memory.</param>
    public void Add(Rollout rollout, bool isLive, Workspace workspace)
    {
        double kept = Math.Max(rollout.Count, RecentForSignal * group.Over.Size);
        double memory = isLive ? Math.Min(1, kept / recentCount) : 1;
        Vectors.Scale(signalProducts.Storage[..(signalProducts.Rows * signalProducts.Stride)], memory);
        recentCount = (memory * recentCount) + rollout.Count;
        if (!HasWeights)
        {
            WeighBlind(rollout, workspace);
        }

        for (int first = 0; first < rollout.Count; first += group.Kernel.Batch)
        {
            using var scope = workspace.Scope();
            var batch = new SampleBatch(group, rollout, first, workspace);
            if (HasWeights)
            {
                AddSignals(batch);
            }

            SampleScaling.Apply(WeightForm, batch, workspace);
            Lstdq.Add(batch);
            Targets.Add(batch, workspace);
        }

        Count += rollout.Count;
    }

    public double MeanCost(Critic critic) => Lstdq.Cost(critic.Member)[0] / Lstdq.Weight;

    /// <summary>The mean of z zᵀ in the recent samples, in the caller's workspace scope.</summary>
    public Matrix SignalCovariance(Workspace workspace)
    {
        var covariance = workspace.TakeZeros(group.Over.Size, group.Over.Size);
        covariance.Add(signalProducts, 1 / recentCount);
        covariance.MirrorUpper();
        return covariance;
    }

    /// <summary>With no Q yet, the weights need the covariance of the very samples that they are for.</summary>
    private void WeighBlind(Rollout rollout, Workspace workspace)
    {
        using var scope = workspace.Scope();
        for (int first = 0; first < rollout.Count; first += group.Kernel.Batch)
        {
            using var batchScope = workspace.Scope();
            AddSignals(new(group, rollout, first, workspace));
        }

        SampleWeights.WriteBlind(SignalCovariance(workspace), WeightForm, workspace);
    }

    private void AddSignals(in SampleBatch batch) => RowProducts.AddUpper(batch.Z, batch.Z, signalProducts);
}
