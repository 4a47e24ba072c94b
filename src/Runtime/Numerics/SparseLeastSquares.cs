namespace MalspiGen.Numerics;

/// <summary>
/// Minimizes |A x − b| by conjugate gradients on the normal equations (CGLS). MathNet's sparse solvers need a square matrix.
/// </summary>
internal static class SparseLeastSquares
{
    private const double Converged = 1e-26;
    private const int MostIterations = 5000;

    /// <summary>The columns should be of like size. Where x is not determined, it is the shortest.</summary>
    public static double[] Solve(SparseRows a, double[] b)
    {
        var x = new double[a.Columns];
        var slope = new double[a.Columns];
        var direction = new double[a.Columns];
        var image = new double[a.Rows];
        double[] residual = [.. b];
        double first = 0;
        double last = 0;
        for (int iteration = 0; iteration < Math.Min(MostIterations, 50 + (20L * a.Columns)); iteration++)
        {
            Array.Clear(slope);
            a.TransposeMultiplyAdd(residual, slope);
            double size = Vectors.Dot(slope, slope);
            first = iteration == 0 ? size : first;
            if (!(size > Converged * first))
            {
                break;
            }

            Vectors.Scale(direction, iteration == 0 ? 0 : size / last);
            Vectors.AddScaled(direction, 1, slope);
            a.Multiply(direction, image);
            double length = size / Vectors.Dot(image, image);
            Vectors.AddScaled(x, length, direction);
            Vectors.AddScaled(residual, -length, image);
            last = size;
        }

        return x;
    }
}
