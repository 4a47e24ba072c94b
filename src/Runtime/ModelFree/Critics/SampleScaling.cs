using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Critics;

/// <summary>Gives each sample the weight 1 / (1 + |G z|²), in one pass while it is in the cache.</summary>
/// <remarks>
/// A moment has four signals as factors, so scaling them by the fourth root of the weight lets kernels ignore weights.
/// </remarks>
internal static class SampleScaling
{
    /// <summary>Scales the rows in place. They must be padded with zeros to whole vectors.</summary>
    /// <param name="noiseMap">G.</param>
    /// <param name="signals">The rows of z, and any others that are scaled alike.</param>
    /// <param name="constant">A row that counts as the product of two signals.</param>
    /// <param name="costs">More such rows.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static void Apply(Matrix noiseMap, Matrix signals, Matrix constant, Matrix costs, Workspace workspace)
    {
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
        ref double errors = ref noise.Origin;
        ref double firstSignal = ref signals.Origin;
        ref double ones = ref constant.Origin;
        ref double firstCost = ref costs.Origin;
        for (nint t = 0; t < signals.Columns; t += T.Count)
        {
            T variance = T.Broadcast(1);
            for (nint at = t; at < noise.Rows * noise.Stride; at += noise.Stride)
            {
                variance = T.MultiplyAdd(T.Load(ref errors, at), T.Load(ref errors, at), variance);
            }

            T root = T.ReciprocalFourthRoot(variance);
            for (nint at = t; at < signals.Rows * signals.Stride; at += signals.Stride)
            {
                (T.Load(ref firstSignal, at) * root).Store(ref firstSignal, at);
            }

            T square = root * root;
            (T.Load(ref ones, t) * square).Store(ref ones, t);
            for (nint at = t; at < costs.Rows * costs.Stride; at += costs.Stride)
            {
                (T.Load(ref firstCost, at) * square).Store(ref firstCost, at);
            }
        }
    }
}
