using System.ComponentModel;

namespace MalspiGen.CompilerServices;

/// <summary>Products of small matrices of one inner size, with another agent's in each lane. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IProductCode
{
    /// <summary>The length of the rows of both factors.</summary>
    static abstract int Depth { get; }

    /// <summary>result = addend + a bᵀ. The entries of a row of b follow one another, and only the addend may be the result.</summary>
    /// <param name="a">The left factor.</param>
    /// <param name="b">The right factor.</param>
    /// <param name="addend">The addend.</param>
    /// <param name="result">The result.</param>
    /// <param name="isSymmetric">Whether the result is, so that one triangle gives the other.</param>
    static abstract void MultiplyAdd<T>(in LaneMatrix a, in LaneMatrix b, LaneMatrix addend, LaneMatrix result, bool isSymmetric)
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

    /// <inheritdoc cref="IProductCode.MultiplyAdd"/>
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
                    TCode.MultiplyAdd<Lanes512>(a, b, addend, result, isSymmetric);
                    break;
                case 256:
                    TCode.MultiplyAdd<Lanes256>(a, b, addend, result, isSymmetric);
                    break;
                default:
                    TCode.MultiplyAdd<Lanes128>(a, b, addend, result, isSymmetric);
                    break;
            }
        }
    }
}
