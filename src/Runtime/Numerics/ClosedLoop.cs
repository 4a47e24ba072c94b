namespace MalspiGen.Numerics;

/// <summary>Substitutes u = K x in matrices over z. With M = [I; K]; results live in the caller's workspace scope.</summary>
internal static class ClosedLoop
{
    /// <summary>rows · M.</summary>
    public static Matrix Close(Matrix rows, Matrix gain, Workspace workspace)
    {
        var closed = workspace.Copy(rows.LeftColumns(gain.Columns));
        Products.MultiplyAdd(rows.Block(0, gain.Columns, rows.Rows, gain.Rows), gain, closed);
        return closed;
    }

    /// <summary>The mean features of (x, K x), for states of this covariance.</summary>
    public static Span<double> Features(Matrix covariance, Matrix gain, Workspace workspace)
    {
        var features = workspace.Take(Monomials.Count(gain.Columns + gain.Rows));
        for (int a = 0; a < gain.Columns; a++)
        {
            covariance.Row(a)[..(a + 1)].CopyTo(features[Monomials.Count(a)..]);
        }

        using var scope = workspace.Scope();
        var withStates = workspace.Product(gain, covariance);
        for (int input = 0; input < gain.Rows; input++)
        {
            var row = features[Monomials.Count(gain.Columns + input)..];
            withStates.Row(input).CopyTo(row);
            for (int other = 0; other <= input; other++)
            {
                row[gain.Columns + other] = Vectors.Dot(withStates.Row(input), gain.Row(other));
            }
        }

        return features;
    }

    /// <summary>The same for independent states of these variances.</summary>
    public static Span<double> NoiseFeatures(ReadOnlySpan<double> variances, Matrix gain, Workspace workspace)
    {
        var covariance = workspace.TakeZeros(variances.Length, variances.Length);
        for (int state = 0; state < variances.Length; state++)
        {
            covariance[state, state] = variances[state];
        }

        return Features(covariance, gain, workspace);
    }

    /// <summary>Mᵀ form M.</summary>
    public static Matrix Congruence(Matrix form, Matrix gain, Workspace workspace)
    {
        var closed = Close(form, gain, workspace);
        Products.TransposeMultiplyAdd(gain, closed.RowRange(gain.Columns, gain.Rows), closed.RowRange(0, gain.Columns));
        return closed.RowRange(0, gain.Columns);
    }
}
