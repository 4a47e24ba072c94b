using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Numerics;

/// <summary>The nearest symmetric matrix whose eigenvalues are at least a floor: the paper's psd_proj.</summary>
/// <remarks>
/// A gradient needs only a few rows of the result. So the eigenvectors are never formed: the reflections and rotations that
/// diagonalize the matrix are applied to those few unit vectors, which share the vector lanes, and then undone.
/// </remarks>
internal static class EigenvalueFloor
{
    /// <summary>Writes the chosen rows of the projection of <paramref name="q"/> to <paramref name="result"/>.</summary>
    public static void ProjectRows(Matrix q, double floor, ReadOnlySpan<int> rows, Matrix result, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var work = workspace.TakeZeros(q.Rows, q.Rows);
        q.CopyTo(work);
        work.AddToDiagonal(-floor);
        double magnitude = q.MaxAbs();
        if (!double.IsFinite(magnitude) || Cholesky.TryFactor(work))
        {
            CopyRows(q, rows, result);
            return;
        }

        // A power of two keeps squares clear of overflow without any rounding.
        double unit = magnitude > 0 ? Math.ScaleB(1, Math.ILogB(magnitude)) : 1;
        work.Clear();
        work.Add(q, 1 / unit);
        var vectors = workspace.TakeZeros(q.Rows, rows.Length);
        for (int r = 0; r < rows.Length; r++)
        {
            vectors[rows[r], r] = unit;
        }

        bool converged = Simd.Width switch
        {
            512 => Apply<Lanes512>(work, floor / unit, vectors, workspace),
            256 => Apply<Lanes256>(work, floor / unit, vectors, workspace),
            _ => Apply<Lanes128>(work, floor / unit, vectors, workspace),
        };
        if (converged)
        {
            vectors.TransposeTo(result);
            return;
        }

        var eigen = q.ToMathNet().Evd(Symmetricity.Symmetric);
        var floored = Matrix<double>.Build.DiagonalOfDiagonalVector(eigen.D.Diagonal().PointwiseMaximum(floor));
        CopyRows(Matrix.From(eigen.EigenVectors * floored * eigen.EigenVectors.Transpose()), rows, result);
    }

    /// <summary>Projects the whole of D q D in place, where D holds the scales, and then undoes the scaling.</summary>
    public static void ProjectScaled(Matrix q, ReadOnlySpan<double> scales, double floor, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var scaled = workspace.Take(q.Rows, q.Rows);
        var rows = workspace.TakeIntegers(q.Rows);
        for (int i = 0; i < q.Rows; i++)
        {
            rows[i] = i;
            for (int j = 0; j < q.Rows; j++)
            {
                scaled[i, j] = q[i, j] * scales[i] * scales[j];
            }
        }

        ProjectRows(scaled, floor, rows, q, workspace);
        for (int i = 0; i < q.Rows; i++)
        {
            for (int j = i; j < q.Rows; j++)
            {
                q[j, i] = q[i, j] /= scales[i] * scales[j];
            }
        }
    }

    private static void CopyRows(Matrix source, ReadOnlySpan<int> rows, Matrix target)
    {
        for (int r = 0; r < rows.Length; r++)
        {
            source.Row(rows[r]).CopyTo(target.Row(r));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Apply<T>(Matrix a, double floor, Matrix vectors, Workspace workspace)
        where T : struct, ILanes<T>
    {
        int size = a.Rows;
        Span<double> diagonal = workspace.Take(size);
        Span<double> offDiagonal = workspace.Take(size);
        Span<double> factors = workspace.Take(size);
        Tridiagonal<T>.Reduce(a, diagonal, offDiagonal, factors, workspace.TakeZeros(1, size));
        for (int k = 0; k < size - 2; k++)
        {
            Tridiagonal<T>.Reflect(a, k, factors[k], vectors);
        }

        // QL takes about 1.2 n² rotations.
        var rotations = workspace.Take(3 * ((2 * size * size) + 64));
        int used = Tridiagonal<T>.Diagonalize(diagonal, offDiagonal, vectors, rotations);
        if (used < 0)
        {
            return false;
        }

        for (int k = 0; k < size; k++)
        {
            Vectors.Scale(vectors.Row(k), Math.Max(diagonal[k], floor));
        }

        Tridiagonal<T>.Undo(rotations[..used], vectors);
        for (int k = size - 3; k >= 0; k--)
        {
            Tridiagonal<T>.Reflect(a, k, factors[k], vectors);
        }

        return true;
    }
}
