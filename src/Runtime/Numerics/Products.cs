using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>Matrix products. The result must not overlap a factor, and two threads must not write to one row.</summary>
internal static class Products
{
    /// <summary>c = a b.</summary>
    public static void Multiply(Matrix a, Matrix b, Matrix c) => Run<Overwrite>(a, transposed: false, b, c, 1);

    /// <summary>c += factor · a b.</summary>
    public static void MultiplyAdd(Matrix a, Matrix b, Matrix c, double factor = 1) =>
        Run<Add>(a, transposed: false, b, c, factor);

    /// <summary>c = aᵀ b.</summary>
    public static void TransposeMultiply(Matrix a, Matrix b, Matrix c) => Run<Overwrite>(a, transposed: true, b, c, 1);

    /// <summary>c += factor · aᵀ b.</summary>
    public static void TransposeMultiplyAdd(Matrix a, Matrix b, Matrix c, double factor = 1) =>
        Run<Add>(a, transposed: true, b, c, factor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<TMode>(Matrix a, bool transposed, Matrix b, Matrix c, double factor)
        where TMode : struct, IProductMode
    {
        var (rows, depth) = transposed ? (a.Columns, a.Rows) : (a.Rows, a.Columns);
        if (rows != c.Rows || depth != b.Rows || b.Columns != c.Columns)
        {
            throw new ArgumentException("The matrices' sizes do not agree.");
        }

        if (rows == 0 || c.Columns == 0 || (depth == 0 && TMode.Adds))
        {
            return;
        }

        if (depth == 0)
        {
            c.Clear();
            return;
        }

        var layout = new ProductLayout(transposed ? 1 : a.Stride, transposed ? a.Stride : 1, b.Stride, c.Stride, depth, factor);
        switch (Simd.Width)
        {
            case 512:
                ProductTiles<Lanes512, TMode>.Multiply(ref a.Origin, ref b.Origin, ref c.Origin, rows, c.Columns, layout);
                break;
            case 256:
                ProductTiles<Lanes256, TMode>.Multiply(ref a.Origin, ref b.Origin, ref c.Origin, rows, c.Columns, layout);
                break;
            default:
                ProductTiles<Lanes128, TMode>.Multiply(ref a.Origin, ref b.Origin, ref c.Origin, rows, c.Columns, layout);
                break;
        }
    }

    private readonly struct Add : IProductMode
    {
        public static bool Adds => true;
    }

    private readonly struct Overwrite : IProductMode
    {
        public static bool Adds => false;
    }
}
