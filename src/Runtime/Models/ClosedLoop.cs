using MalspiGen.Numerics;

namespace MalspiGen.Models;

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

    /// <summary>Mᵀ form M.</summary>
    public static Matrix Congruence(Matrix form, Matrix gain, Workspace workspace)
    {
        var closed = Close(form, gain, workspace);
        Products.TransposeMultiplyAdd(gain, closed.RowRange(gain.Columns, gain.Rows), closed.RowRange(0, gain.Columns));
        return closed.RowRange(0, gain.Columns);
    }
}
