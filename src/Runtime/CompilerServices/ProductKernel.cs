using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace MalspiGen.CompilerServices;

/// <summary>Products of small matrices of one inner size, with another agent's in each lane. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IProductCode
{
    /// <summary>The length of the rows of both factors.</summary>
    static abstract int Depth { get; }

    /// <summary>
    /// result = addend + a bᵀ. The entries of a row of b follow one another, and only the addend may be the result.
    /// </summary>
    /// <param name="a">The left factor.</param>
    /// <param name="b">The right factor.</param>
    /// <param name="addend">The addend.</param>
    /// <param name="result">The result.</param>
    /// <param name="isUpper">Whether the entries below the diagonal may be left out.</param>
    static abstract void MultiplyAdd<T>(
        in LaneMatrix a,
        in LaneMatrix b,
        in LaneMatrix addend,
        in LaneMatrix result,
        bool isUpper
    )
        where T : struct, ILanes<T>;
}

/// <summary>Runs the generated products of one inner size, at any vector width. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ProductKernel
{
    private protected ProductKernel(int depth) => Depth = depth;

    internal int Depth { get; }

    /// <summary>The kernel for some generated code.</summary>
    public static ProductKernel Of<TCode>()
        where TCode : struct, IProductCode => new Bound<TCode>();

    /// <summary>As the code does it. If the result is symmetric, one triangle gives the other.</summary>
    internal abstract void MultiplyAdd(
        in LaneMatrix a, in LaneMatrix b, in LaneMatrix addend, in LaneMatrix result, bool isSymmetric = false);

    private sealed class Bound<TCode>() : ProductKernel(TCode.Depth)
        where TCode : struct, IProductCode
    {
        internal override void MultiplyAdd(
            in LaneMatrix a, in LaneMatrix b, in LaneMatrix addend, in LaneMatrix result, bool isSymmetric = false)
        {
            switch (Simd.Width)
            {
                case 512:
                    MultiplyAdd<Lanes512>(a, b, addend, result, isSymmetric);
                    break;
                case 256:
                    MultiplyAdd<Lanes256>(a, b, addend, result, isSymmetric);
                    break;
                default:
                    MultiplyAdd<Lanes128>(a, b, addend, result, isSymmetric);
                    break;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void MultiplyAdd<T>(
            in LaneMatrix a, in LaneMatrix b, in LaneMatrix addend, in LaneMatrix result, bool isSymmetric)
            where T : struct, ILanes<T>
        {
            TCode.MultiplyAdd<T>(a, b, addend, result, isSymmetric);
            for (nint i = 1; isSymmetric && i < result.Rows; i++)
            {
                ref double column = ref result[0, i];
                ref double row = ref result[i, 0];
                for (nint from = 0, to = 0; from < i * result.Down; from += result.Down, to += result.Across)
                {
                    T.Load(ref column, from).Store(ref row, to);
                }
            }
        }
    }
}
