using MalspiGen.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>The nearest symmetric matrix whose eigenvalues are at least a floor: the paper's psd_proj.</summary>
/// <remarks>
/// A gradient needs only a few rows of the result. So the eigenvectors are never formed: those few unit vectors are reflected
/// into the basis where S = Q − floor · I is tridiagonal, multiplied by the negative part of S there, and reflected back.
/// </remarks>
internal static class EigenvalueFloor
{
    /// <summary>Whether every eigenvalue is above the floor already.</summary>
    public static bool Clears(Matrix q, double floor, Workspace workspace)
    {
        for (int k = 0; k < q.Rows; k++)
        {
            if (q[k, k] <= floor)
            {
                return false;
            }
        }

        using var scope = workspace.Scope();
        var shifted = workspace.Copy(q);
        shifted.AddToDiagonal(-floor);
        return Cholesky.TryFactor(shifted);
    }

    /// <summary>Writes the chosen rows of the projection of <paramref name="q"/> to <paramref name="result"/>.</summary>
    public static void ProjectRows(Matrix q, double floor, ReadOnlySpan<int> rows, Matrix result, Workspace workspace)
    {
        using var scope = workspace.Scope();
        for (int r = 0; r < rows.Length; r++)
        {
            q.Row(rows[r]).CopyTo(result.Row(r));
        }

        if (Clears(q, floor, workspace))
        {
            return;
        }

        var shifted = workspace.TakeZeros(q.Rows + Tridiagonal<Lanes128>.Band, q.Rows).RowRange(0, q.Rows);
        var entries = shifted.Storage[..(q.Rows * shifted.Stride)];
        q.CopyTo(shifted);
        shifted.AddToDiagonal(-floor);
        double magnitude = Vectors.MaxAbs(entries);
        if (!double.IsNormal(magnitude))
        {
            return;
        }

        // A power of two keeps squares clear of overflow without any rounding.
        double unit = Math.ScaleB(1, Math.ILogB(magnitude));
        Vectors.Scale(entries, 1 / unit);
        var vectors = workspace.TakeZeros(rows.Length, q.Rows);
        for (int r = 0; r < rows.Length; r++)
        {
            vectors[r, rows[r]] = 1;
        }

        switch (Simd.Width)
        {
            case 512:
                ApplyNegativePart<Lanes512>(shifted, vectors, workspace);
                break;
            case 256:
                ApplyNegativePart<Lanes256>(shifted, vectors, workspace);
                break;
            default:
                ApplyNegativePart<Lanes128>(shifted, vectors, workspace);
                break;
        }

        result.Add(vectors, unit);
    }

    /// <summary>The whole projection, in the caller's workspace scope.</summary>
    public static Matrix Project(Matrix q, double floor, Workspace workspace)
    {
        var result = workspace.Take(q.Rows, q.Rows);
        var rows = workspace.TakeIntegers(q.Rows);
        for (int i = 0; i < q.Rows; i++)
        {
            rows[i] = i;
        }

        ProjectRows(q, floor, rows, result, workspace);
        return result;
    }

    /// <summary>Projects the whole of D q D in place, where D holds the scales, and then undoes the scaling.</summary>
    public static void ProjectScaled(Matrix q, ReadOnlySpan<double> scales, double floor, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var scaled = workspace.Take(q.Rows, q.Rows);
        for (int i = 0; i < q.Rows; i++)
        {
            for (int j = 0; j < q.Rows; j++)
            {
                scaled[i, j] = q[i, j] * scales[i] * scales[j];
            }
        }

        Project(scaled, floor, workspace).CopyTo(q);
        for (int i = 0; i < q.Rows; i++)
        {
            for (int j = i; j < q.Rows; j++)
            {
                q[j, i] = q[i, j] /= scales[i] * scales[j];
            }
        }
    }

    private static void ApplyNegativePart<T>(Matrix a, Matrix vectors, Workspace workspace)
        where T : struct, IRuntimeLanes<T>
    {
        var reduced = new Tridiagonal<T>(a, workspace);
        reduced.Apply(vectors);
        NegativePart<T>.Apply(reduced.Diagonal, reduced.OffDiagonal, vectors, workspace);
        reduced.Undo(vectors);
    }
}
