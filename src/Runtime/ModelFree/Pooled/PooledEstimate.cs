using System.Numerics;
using System.Runtime.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>LSTDQ on a group's pooled moments for one gain. It lives in the caller's workspace scope.</summary>
/// <remarks>
/// A constant among the features stands for the average cost λ, so the noise need not be known. Eliminating it centres the
/// costs, and leaves the paper's system with the features' mean drift as the row of F.
/// </remarks>
internal readonly ref struct PooledEstimate
{
    /// <summary>Features that depend on each other, as under memory, get this share of their size as a ridge.</summary>
    public const double Ridge = 1e-10;

    // No direction of the stationary covariance is believed to shrink below this share of what the others typically do. The
    // floor fades with the estimate's noise, once there are this many samples for each feature.
    private const double LeastVariance = 0.5;
    private const double AmpleForFeature = 500;

    private readonly CriticGroup group;
    private readonly PooledMoments moments;
    private readonly Matrix gain;
    private readonly Workspace workspace;
    private readonly LstdqSystem system;
    private readonly Whitening measured;

    // The mean of the features of (x', K x') less those of z.
    private readonly Span<double> drift;

    // The features of x, summed over the whole future, that follow from the drift and from noise of the measured covariance.
    private readonly Matrix futures;

    /// <param name="group">The critics.</param>
    /// <param name="moments">Their moments.</param>
    /// <param name="gain">K, over their set.</param>
    /// <param name="measured">Whitens the states' measured covariance.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PooledEstimate(CriticGroup group, PooledMoments moments, Matrix gain, Whitening measured, Workspace workspace)
    {
        this.group = group;
        this.moments = moments;
        this.gain = gain;
        this.measured = measured;
        this.workspace = workspace;
        double share = (double)group.Features / moments.Count;
        Discount = 1 - (share * share);
        system = new(group, moments.Lstdq, workspace);
        var gram = system.Gram;
        for (int feature = 0; feature < gram.Rows; feature++)
        {
            ref double size = ref gram[feature, feature];
            size += size > 0 ? Ridge * size : 1;
        }

        foreach (var critic in group.Critics)
        {
            Vectors.AddScaled(system.Coefficients.Row(critic.Member), -moments.MeanCost(critic), system.Sums);
        }

        NextMeans = workspace.Take(group.Kernel.StateFeatureCount);
        for (int feature = 0; feature < NextMeans.Length; feature++)
        {
            NextMeans[feature] = moments.Lstdq.NextState(feature)[0] / Weight;
        }

        futures = workspace.Take(2, NextMeans.Length);
        drift = ClosedLoop.Features(SecondMoments(NextMeans), gain, workspace);
        Vectors.Scale(drift, Discount);
        Vectors.AddScaled(drift, -1 / Weight, system.Sums);
    }

    /// <summary>Just below 1. It keeps the system regular while there are few samples for each feature, and then fades.</summary>
    public double Discount { get; }

    /// <summary>The means of the features of x'.</summary>
    public Span<double> NextMeans { get; }

    private double Weight => moments.Lstdq.Weight;

    private int States => group.Over.States;

    /// <summary>The upper half of ΦᵀΦ about the features' means. Call it before <see cref="TrySolve"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix CentredGram()
    {
        var gram = system.Gram;
        var centred = workspace.Take(gram.Rows, gram.Rows);
        ref double sums = ref system.Sums[0];
        for (int row = 0; row < gram.Rows; row++)
        {
            ref double source = ref gram[row, 0];
            ref double target = ref centred[row, 0];
            var mean = new Vector<double>(system.Sums[row] / Weight);
            for (nuint at = (nuint)(row & -8), end = (nuint)gram.Rows; at < end; at += (nuint)Vector<double>.Count)
            {
                (Vector.LoadUnsafe(ref source, at) - (mean * Vector.LoadUnsafe(ref sums, at))).StoreUnsafe(ref target, at);
            }
        }

        return centred;
    }

    /// <summary>False if the system is singular.</summary>
    public bool TrySolve()
    {
        if (!system.TrySolve(gain, drift, Discount))
        {
            return false;
        }

        WriteFutures();
        return true;
    }

    /// <summary>
    /// Lyapunov's test: a stable loop that is driven by noise of the measured covariance has a positive one. A mode just outside
    /// the unit circle makes the trace very negative, while the estimate's noise could spoil any single direction.
    /// </summary>
    public bool IsStable()
    {
        using var scope = workspace.Scope();
        return measured.Covariance(SecondMoments(futures.Row(1))).Trace() > 0;
    }

    /// <summary>A critic's h.</summary>
    public Span<double> Coefficients(Critic critic) => system.Coefficients.Row(critic.Member);

    /// <summary>A critic's Q matrix.</summary>
    public Matrix Q(Critic critic)
    {
        var q = workspace.Take(group.Over.Size, group.Over.Size);
        group.Kernel.WriteQ(Coefficients(critic), q);
        return q;
    }

    /// <summary>A critic's long-run cost λ under the gain, with no exploration.</summary>
    public double AverageCost(Critic critic) => moments.MeanCost(critic) + Vectors.Dot(drift, Coefficients(critic));

    /// <summary>The states' stationary covariance Σ under the gain, with no exploration.</summary>
    /// <remarks>
    /// Taking a product of two states for the cost makes λ its long-run mean, and one transposed solve gives all of those. The
    /// measured covariance would include the exploration, which biases a gain that sees only part of the state.
    /// </remarks>
    public Matrix StationaryCovariance()
    {
        var means = workspace.Take(futures.Columns);
        futures.Row(0).CopyTo(means);
        Vectors.AddScaled(means, 1 / Weight, system.Sums);
        var covariance = SecondMoments(means);
        var relative = measured.Covariance(covariance);
        double typical = Math.Clamp(relative.Dot(relative) / Math.Max(relative.Trace(), 1e-9), 1e-3, 1);
        double fading = Math.Min(1, AmpleForFeature * group.Features / moments.Count);
        double floor = LeastVariance * fading * typical;
        return EigenvalueFloor.Clears(relative, floor, workspace)
            ? covariance
            : measured.RestoreCovariance(EigenvalueFloor.Project(relative, floor, workspace));
    }

    /// <summary>
    /// The future is the present, and then what the next state makes of the future. The transposed system weighs the samples so
    /// that they stand for the latter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteFutures()
    {
        using var scope = workspace.Scope();
        var present = workspace.Take(futures.Rows, drift.Length);
        var noise = workspace.Take(States, States);
        Products.TransposeMultiply(measured.Factor, measured.Factor, noise);
        drift.CopyTo(present.Row(0));
        ClosedLoop.Features(noise, gain, workspace).CopyTo(present.Row(1));
        present.LeftColumns(futures.Columns).CopyTo(futures);
        system.SolveTransposed(present);
        for (int row = 0; row < futures.Rows; row++)
        {
            var weights = present.Row(row);
            var future = futures.Row(row);
            Vectors.Scale(weights, Discount);
            Vectors.AddScaled(future, -Vectors.Dot(weights, system.Sums), NextMeans);
            for (int feature = 0; feature < future.Length; feature++)
            {
                future[feature] += Vectors.Dot(weights, moments.Lstdq.NextState(feature)[1..]);
            }
        }
    }

    private Matrix SecondMoments(ReadOnlySpan<double> stateFeatures)
    {
        var matrix = workspace.Take(States, States);
        Monomials.ToSecondMoments(stateFeatures, matrix);
        return matrix;
    }
}
