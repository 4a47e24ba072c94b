namespace MalspiGen.Numerics;

/// <summary>Least squares of outputs y on regressors Φ, from their second moments.</summary>
/// <remarks>
/// With ΦᵀΦ = UᵀU, row p of U⁻ᵀΦᵀy is what regressor p explains beyond those before it. So one factorization also gives the fit
/// on any first few regressors. The matrices live in the caller's workspace scope.
/// </remarks>
internal readonly struct Regression
{
    // [U | U⁻ᵀΦᵀy].
    private readonly Matrix factor;
    private readonly Workspace workspace;

    private Regression(Matrix factor, bool isSolved, Workspace workspace)
    {
        this.factor = factor;
        this.workspace = workspace;
        IsSolved = isSolved;
    }

    /// <summary>False if the regressors are dependent, and there is no ridge.</summary>
    public bool IsSolved { get; }

    public int Regressors => factor.Rows;

    /// <summary>[ΦᵀΦ | Φᵀy], for the caller to add a prior to or to solve. Only the upper half of ΦᵀΦ is needed.</summary>
    public static Matrix Equations(Matrix gram, Matrix cross, Workspace workspace)
    {
        var equations = workspace.Take(gram.Rows, gram.Rows + cross.Columns);
        gram.CopyTo(equations);
        cross.CopyTo(equations.Block(0, gram.Rows, cross.Rows, cross.Columns));
        return equations;
    }

    /// <summary>Solves some <see cref="Equations"/> as they are, and overwrites them.</summary>
    public static Regression Exact(Matrix equations, Workspace workspace) =>
        new(equations, Cholesky.TryFactor(equations, Cholesky.RoundingShare), workspace);

    /// <summary>A ridge shares a coefficient among regressors that repeat each other, so none is significant alone.</summary>
    public static Regression WithRidge(Matrix gram, Matrix cross, double ridge, Workspace workspace) =>
        new(Cholesky.FactorSemiDefinite(Equations(gram, cross, workspace), ridge, workspace), isSolved: true, workspace);

    /// <summary>The squares of a regressor that those before it leave unexplained.</summary>
    public double OwnSquares(int regressor) => factor[regressor, regressor] * factor[regressor, regressor];

    /// <summary>The first rows of U⁻ᵀΦᵀy, with a column for each output. Their errors are independent.</summary>
    public Matrix Effects(int count) => factor.Block(0, factor.Rows, count, factor.Columns - factor.Rows);

    /// <summary>The squares of an output that the first regressors explain.</summary>
    public double Explained(int count, int output = 0)
    {
        var effects = Effects(count).Block(0, output, count, 1);
        return effects.Dot(effects);
    }

    /// <summary>The fit on the first regressors, or on all, with a column for each output.</summary>
    public Matrix Coefficients(int? count = null)
    {
        var coefficients = workspace.Copy(Effects(count ?? Regressors));
        ToCoefficients(coefficients);
        return coefficients;
    }

    /// <summary>Overwrites a copy of some effects with the coefficients that give them.</summary>
    public void ToCoefficients(Matrix effects) => Cholesky.SolveUpper(factor, effects);

    /// <summary>(ΦᵀΦ)⁻¹, the covariance of an output's coefficients for noise of variance 1.</summary>
    public Matrix UnitCovariance()
    {
        var inverse = workspace.TakeZeros(Regressors, Regressors);
        inverse.AddToDiagonal(1);
        Cholesky.Solve(factor, inverse);
        return inverse;
    }
}
