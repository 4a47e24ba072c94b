using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>Gives each sample the weight 1 / (1 + zᵀ G z), while it is in the cache.</summary>
/// <remarks>
/// A moment has four signals as factors, so scaling them by the fourth root of the weight lets kernels ignore weights.
/// </remarks>
internal static class SampleScaling
{
    /// <summary>Scales the samples in place. The constant and the costs count as products of two signals.</summary>
    /// <param name="form">The coefficients of G, which is positive semi-definite but for rounding.</param>
    /// <param name="batch">The samples.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static void Apply(ReadOnlySpan<double> form, in SampleBatch batch, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var variances = workspace.Take(batch.Signals.Stride);
        variances.Fill(1);
        QuadraticForms.Add(form, batch.Z, 1, variances);
        TensorPrimitives.Max(variances, 1, variances);
        switch (Simd.Width)
        {
            case 512:
                Scale<Lanes512>(ref variances[0], batch);
                break;
            case 256:
                Scale<Lanes256>(ref variances[0], batch);
                break;
            default:
                Scale<Lanes128>(ref variances[0], batch);
                break;
        }
    }

    /// <summary>A vector of samples at a time, so that the slow roots of the next one overlap the scaling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale<T>(ref double variances, in SampleBatch batch)
        where T : struct, IRuntimeLanes<T>
    {
        ref double signals = ref batch.Signals.Origin;
        ref double constant = ref batch.Constant.Origin;
        ref double costs = ref batch.Costs.Origin;
        nint stride = batch.Signals.Stride;
        nint signalsEnd = batch.Signals.Rows * stride;
        nint costsEnd = batch.Costs.Rows * stride;
        T next = T.ReciprocalFourthRoot(T.Load(ref variances, 0));
        for (nint t = 0, end = batch.Signals.Columns; t < end; t += T.Count)
        {
            T root = next;
            T square = root * root;
            next = T.ReciprocalFourthRoot(T.Load(ref variances, t + T.Count));
            for (nint at = t; at < signalsEnd; at += stride)
            {
                (T.Load(ref signals, at) * root).Store(ref signals, at);
            }

            for (nint at = t; at < costsEnd; at += stride)
            {
                (T.Load(ref costs, at) * square).Store(ref costs, at);
            }

            (T.Load(ref constant, t) * square).Store(ref constant, t);
        }
    }
}
