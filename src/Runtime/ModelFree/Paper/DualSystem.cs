using System.Runtime.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scheduling;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.ModelFree.Paper;

/// <summary>The minimum-norm LSTDQ estimate from a T × T Gram matrix, for critics with more features than samples.</summary>
/// <remarks>
/// Sample t demands ⟨Δ_t, Q⟩ = c_t, where Δ_t = z zᵀ − M (x' x'ᵀ − W) Mᵀ and M = [I; K]. The answer is Q = Σ w_t Δ_t, and
/// ⟨a aᵀ, b bᵀ⟩ = (a·b)² gives the Gram matrix with no feature formed. It lives in the caller's workspace scope.
/// </remarks>
internal readonly struct DualSystem
{
    // The Gram matrix squares the condition number. Below the first share its solution is refined; below the second, not trusted.
    private const double RefineBelow = 1e-3;
    private const double SingularBelow = 1e-11;

    private readonly CriticGroup group;
    private readonly Rollout rollout;
    private readonly Workspace workspace;

    public DualSystem(CriticGroup group, Rollout rollout, Matrix gain, double[] variances, Workspace workspace)
    {
        this.group = group;
        this.rollout = rollout;
        this.workspace = workspace;
        Gain = gain;
        Variances = variances;
        var signals = workspace.Take(group.Over.Size + group.Over.States, rollout.Count);
        group.Gather(rollout, 0, signals);
        Signals = signals.RowRange(0, group.Over.Size);
        NextStates = signals.RowRange(group.Over.Size, group.Over.States);
    }

    /// <summary>The rows of z.</summary>
    public Matrix Signals { get; }

    public Matrix NextStates { get; }

    public Matrix Gain { get; }

    public double[] Variances { get; }

    private int States => NextStates.Rows;

    private int Count => Signals.Columns;

    /// <summary>A row of costs for each critic.</summary>
    public Matrix Costs()
    {
        var costs = workspace.Take(group.Critics.Count, Count);
        group.GatherCosts(rollout, 0, costs);
        return costs;
    }

    public void WriteCovariance(Matrix covariance) => RowProducts.WriteMeanSquares(Signals.RowRange(0, States), covariance);

    /// <summary>Writes each critic's weights as a row; false when the samples are dependent.</summary>
    /// <param name="weights">Receives the weights.</param>
    /// <param name="idle">Threads that have nothing else to do, if there are any.</param>
    public bool TrySolve(Matrix weights, WorkerPool? idle)
    {
        using var scope = workspace.Scope();
        var costs = Costs();
        Matrix gram = DualGram.Of(this, idle, workspace);
        Matrix columns = workspace.Take(Count, costs.Rows);
        double share = Cholesky.Factor(gram, SingularBelow, idle, workspace.Cancellation);
        if (share == 0)
        {
            return false;
        }

        costs.TransposeTo(columns);
        Cholesky.Solve(gram, columns);
        columns.TransposeTo(weights);
        if (share < RefineBelow)
        {
            for (int member = 0; member < costs.Rows; member++)
            {
                SubtractPrediction(weights.Row(member), costs.Row(member));
            }

            costs.TransposeTo(columns);
            Cholesky.Solve(gram, columns);
            columns.TransposeTo(costs);
            weights.Add(costs);
        }

        return true;
    }

    /// <summary>The same through the pseudo-inverse of the Gram matrix.</summary>
    public void SolveSingular(Matrix weights)
    {
        using var scope = workspace.Scope();
        var gram = DualGram.Of(this, idle: null, workspace);
        gram.MirrorUpper();
        if (!double.IsFinite(gram.MaxAbs()))
        {
            weights.Storage[..(weights.Rows * weights.Stride)].Fill(double.NaN);
            return;
        }

        var eigen = gram.ToMathNet().Evd(Symmetricity.Symmetric);
        var values = eigen.D.Diagonal();
        double smallest = 1e-14 * values.Maximum();
        var inverse = Matrix<double>.Build.DiagonalOfDiagonalVector(values.Map(value => value > smallest ? 1 / value : 0));
        Matrix.From(Costs().ToMathNet() * eigen.EigenVectors * inverse * eigen.EigenVectors.Transpose()).CopyTo(weights);
    }

    /// <summary>Q = Σ w_t Δ_t.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteQ(ReadOnlySpan<double> weights, Matrix q)
    {
        using var scope = workspace.Scope();
        Matrix next = workspace.Take(States, States);
        Matrix pushed = workspace.Take(Gain.Rows, States);
        Matrix turned = workspace.Take(States, Gain.Rows);
        RowProducts.WriteWeightedSquares(Signals, weights, q, workspace);
        RowProducts.WriteWeightedSquares(NextStates, weights, next, workspace);
        next.MirrorUpper();
        double total = Vectors.Sum(weights);
        for (int a = 0; a < States; a++)
        {
            next[a, a] -= total * Variances[a];
        }

        Products.Multiply(Gain, next, pushed);
        pushed.TransposeTo(turned);
        q.Block(0, 0, States, States).Add(next, -1);
        q.Block(0, States, States, Gain.Rows).Add(turned, -1);
        Products.MultiplyAdd(Gain, turned, q.Block(States, States, Gain.Rows, Gain.Rows), -1);
        q.MirrorUpper();
    }

    /// <summary>Adds a multiple of the dot product of each column with its fellow.</summary>
    public static void AddColumnProducts(Matrix left, Matrix right, double factor, Span<double> target)
    {
        for (int row = 0; row < left.Rows; row++)
        {
            Span<double> a = left.Row(row);
            Span<double> b = right.Row(row);
            for (int t = 0; t < target.Length; t++)
            {
                target[t] += factor * a[t] * b[t];
            }
        }
    }

    /// <summary>Subtracts ⟨Δ_t, Q⟩ from each cost, by way of Q, which is more exact than by way of the Gram matrix.</summary>
    private void SubtractPrediction(ReadOnlySpan<double> weights, Span<double> costs)
    {
        using var scope = workspace.Scope();
        Matrix q = workspace.Take(Signals.Rows, Signals.Rows);
        Matrix product = workspace.Take(Signals.Rows, Count);
        WriteQ(weights, q);
        Products.Multiply(q, Signals, product);
        AddColumnProducts(Signals, product, -1, costs);

        var value = ClosedLoop.Congruence(q, Gain, workspace);
        Products.Multiply(value, NextStates, product.RowRange(0, States));
        AddColumnProducts(NextStates, product, 1, costs);
        double average = 0;
        for (int a = 0; a < States; a++)
        {
            average += Variances[a] * value[a, a];
        }

        foreach (ref double cost in costs)
        {
            cost -= average;
        }
    }
}
