using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Critics;

/// <summary>
/// LSTDQ for a group of critics: Φᵀ(Φ − γ Ψ + F) h = Φᵀc, with a right-hand side for each. It lives in the caller's workspace
/// scope.
/// </summary>
/// <remarks>
/// The rows of Φ are the features of the samples' z, those of Ψ the features of (x', K x'), and F repeats one row, whose
/// product with h is the average cost. The moments hold for any K, so the same samples can evaluate any gain.
/// </remarks>
internal readonly ref struct LstdqSystem
{
    private readonly LstdqKernel kernel;
    private readonly CriticMoments moments;
    private readonly Matrix system;
    private readonly Span<int> exchanges;

    // Twice, one over each feature's typical size, which makes the pivots independent of units. Exchanges reorder the first row.
    private readonly Matrix scale;
    private readonly Workspace workspace;

    public LstdqSystem(CriticGroup group, CriticMoments moments, Workspace workspace)
    {
        this.moments = moments;
        this.workspace = workspace;
        kernel = group.Kernel;
        system = workspace.Take(kernel.FeatureCount + group.Critics.Count, kernel.FeatureCount);
        exchanges = workspace.TakeIntegers(kernel.FeatureCount);
        scale = workspace.TakeZeros(2, kernel.FeatureCount);
        Sums = workspace.Take(kernel.FeatureCount);
        moments.FeatureSums(Sums);
        kernel.WriteGram(moments.Values, Gram);
        for (int member = 0; member < group.Critics.Count; member++)
        {
            moments.Cost(member)[1..].CopyTo(Coefficients.Row(member));
        }
    }

    /// <summary>Φᵀ1.</summary>
    public Span<double> Sums { get; }

    /// <summary>ΦᵀΦ, until the system is solved.</summary>
    public Matrix Gram => system.RowRange(0, system.Columns);

    /// <summary>A row for each critic: Φᵀc, and once the system is solved, h.</summary>
    public Matrix Coefficients => system.RowRange(system.Columns, system.Rows - system.Columns);

    /// <summary>Solves for a gain; false if the system is singular.</summary>
    /// <param name="gain">K, over the group's set.</param>
    /// <param name="offsets">The row of F.</param>
    /// <param name="discount">γ.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySolve(Matrix gain, ReadOnlySpan<double> offsets, double discount = 1)
    {
        for (int feature = 0; feature < system.Columns; feature++)
        {
            scale[0, feature] = scale[1, feature] = 1 / Math.Sqrt(system[feature, feature]);
        }

        kernel.SubtractNext(moments.Values, Sums, offsets, discount, gain, Gram, workspace);
        system.Block(0, system.Columns, system.Rows, system.Stride - system.Columns).Clear();
        return kernel.TrySolve(new(system, scale, exchanges), workspace.Cancellation);
    }

    /// <summary>Solves for a new first row of <see cref="Coefficients"/>, after <see cref="TrySolve"/>.</summary>
    public void SolveAgain() => Lu.SolveRows(system.RowRange(0, system.Columns + 1), exchanges);

    /// <summary>The length of some h, whatever the units, after <see cref="TrySolve"/>.</summary>
    public double LengthOf(ReadOnlySpan<double> coefficients)
    {
        using var scope = workspace.Scope();
        var sized = workspace.Take(coefficients.Length);
        TensorPrimitives.Divide(coefficients, scale.Row(1), sized);
        return TensorPrimitives.Norm<double>(sized);
    }

    /// <summary>
    /// Estimates the smallest singular value, whatever the units, by a step of inverse iteration from the first solution. It
    /// overwrites that, and is NaN if that is zero. Pivots alone can miss a loss of rank.
    /// </summary>
    public double SmallestSingularValue()
    {
        var vector = Coefficients.Row(0);
        DivideBySquaredScale(vector);
        SolveTransposed(Coefficients.RowRange(0, 1));
        double before = LengthOf(vector);
        DivideBySquaredScale(vector);
        SolveAgain();
        return before / LengthOf(vector);
    }

    /// <summary>Overwrites each row with its solution of the transposed system, after <see cref="TrySolve"/>.</summary>
    public void SolveTransposed(Matrix rows) => Lu.SolveColumns(system, exchanges, rows, workspace);

    private void DivideBySquaredScale(Span<double> vector)
    {
        TensorPrimitives.Divide(vector, scale.Row(1), vector);
        TensorPrimitives.Divide(vector, scale.Row(1), vector);
    }
}
