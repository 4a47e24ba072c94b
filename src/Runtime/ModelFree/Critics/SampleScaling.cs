using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>Gives each sample the weight 1 / (1 + |G z|²), while it is in the cache.</summary>
/// <remarks>
/// A moment has four signals as factors, so scaling them by the fourth root of the weight lets kernels ignore weights.
/// </remarks>
internal static class SampleScaling
{
    /// <summary>Scales the samples in place, given G. The constant and the costs count as products of two signals.</summary>
    public static void Apply(Matrix noiseMap, in SampleBatch batch, Workspace workspace)
    {
        var (signals, constant, costs) = (batch.Signals, batch.Constant, batch.Costs);
        using var scope = workspace.Scope();
        var noise = workspace.Take(noiseMap.Rows, signals.Columns);
        Products.Multiply(noiseMap, signals.RowRange(0, noiseMap.Columns), noise);
        switch (Simd.Width)
        {
            case 512:
                Scale<Lanes512>(noise, signals, constant, costs);
                break;
            case 256:
                Scale<Lanes256>(noise, signals, constant, costs);
                break;
            default:
                Scale<Lanes128>(noise, signals, constant, costs);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale<T>(Matrix noise, Matrix signals, Matrix constant, Matrix costs)
        where T : struct, IRuntimeLanes<T>
    {
        // The roots are slow, and overlap only in a loop of their own. They overwrite the first row.
        ref double roots = ref noise.Origin;
        nint columns = signals.Columns;
        nint stride = noise.Stride;
        for (nint t = 0, end = noise.Rows * stride; t < columns; t += T.Count)
        {
            T variance = T.Broadcast(1);
            for (nint at = t; at < end; at += stride)
            {
                T error = T.Load(ref roots, at);
                T.AddProduct(ref variance, error, error);
            }

            T.ReciprocalFourthRoot(variance).Store(ref roots, t);
        }

        ScaleRows<T>(signals, ref roots);

        // Products of two signals take the squares.
        ScaleRows<T>(noise.RowRange(0, 1), ref roots);
        ScaleRows<T>(constant, ref roots);
        ScaleRows<T>(costs, ref roots);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScaleRows<T>(in Matrix rows, ref double factors)
        where T : struct, ILanes<T>
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            ref double entries = ref rows[row, 0];
            for (nint t = 0, end = rows.Columns; t < end; t += T.Count)
            {
                (T.Load(ref entries, t) * T.Load(ref factors, t)).Store(ref entries, t);
            }
        }
    }
}
