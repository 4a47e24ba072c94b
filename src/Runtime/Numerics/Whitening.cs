namespace MalspiGen.Numerics;

/// <summary>The coordinates ξ in which a covariance UᵀU is the identity, with z = Uᵀξ. Nothing there depends on units.</summary>
/// <remarks>The factor and all results live in the caller's workspace scope.</remarks>
internal readonly struct Whitening
{
    // A signal that the others explain but for this share of its variance counts as having that much of its own.
    private const double Ridge = 1e-8;

    private readonly Workspace workspace;

    public Whitening(Matrix covariance, Workspace workspace)
    {
        this.workspace = workspace;
        Factor = Cholesky.FactorSemiDefinite(covariance, Ridge, workspace);
        for (int row = 1; row < Factor.Rows; row++)
        {
            Factor.Row(row)[..row].Clear();
        }
    }

    /// <summary>U, which is upper triangular.</summary>
    public Matrix Factor { get; }

    /// <summary>rows · Uᵀ: linear functions of z, as functions of ξ.</summary>
    public Matrix Rows(Matrix rows) => workspace.Product(rows, workspace.Transposed(Factor));

    /// <summary>The inverse of <see cref="Rows"/>.</summary>
    public Matrix RestoreRows(Matrix rows)
    {
        var columns = workspace.Transposed(rows);
        Cholesky.SolveUpper(Factor, columns);
        return workspace.Transposed(columns);
    }

    /// <summary>rows · U⁻¹: covariances with z, as covariances with ξ.</summary>
    public Matrix Moments(Matrix rows)
    {
        var columns = workspace.Transposed(rows);
        Cholesky.SolveLower(Factor, columns);
        return workspace.Transposed(columns);
    }

    /// <summary>A quadratic form in z, as one in ξ.</summary>
    public Matrix Form(Matrix form) => workspace.Product(Factor, Rows(form));

    /// <summary>The inverse of <see cref="Form"/>.</summary>
    public Matrix RestoreForm(Matrix form)
    {
        var restored = RestoreRows(form);
        Cholesky.SolveUpper(Factor, restored);
        return restored;
    }

    /// <summary>A covariance of z, as one of ξ.</summary>
    public Matrix Covariance(Matrix covariance) => Moments(workspace.Transposed(Moments(covariance)));

    /// <summary>The inverse of <see cref="Covariance"/>.</summary>
    public Matrix RestoreCovariance(Matrix covariance) =>
        workspace.Product(workspace.Transposed(Factor), workspace.Product(covariance, Factor));
}
