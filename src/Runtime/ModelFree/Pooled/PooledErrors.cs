using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>The standard errors of an estimate, which must not have been solved yet. They live in its workspace scope.</summary>
internal readonly ref struct PooledErrors(CriticGroup group, PooledMoments moments, PooledEstimate estimate, Workspace workspace)
{
    private readonly PooledEstimate estimate = estimate;
    private readonly Matrix gram = estimate.CentredGram();

    private int States => group.Over.States;

    /// <summary>The variance of a critic's TD error at weight 1. Call it before <see cref="UnitVariances"/>.</summary>
    /// <param name="critic">The critic.</param>
    /// <param name="value">Its Q under the gain, as a form in x, which is overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ErrorVariance(Critic critic, Matrix value)
    {
        using var scope = workspace.Scope();
        Vectors.Scale(value.Storage[..(value.Rows * value.Stride)], estimate.Discount);
        var target = workspace.Take(group.Kernel.StateFeatureCount);
        Monomials.FromQuadraticForm(value, target);
        double mean = Vectors.Dot(estimate.NextMeans, target) + moments.MeanCost(critic);
        double energy = moments.Targets.SumOfSquares(critic.Member, value, target);
        double explained = (moments.Lstdq.Weight * mean * mean) + UpperForm(gram, estimate.Coefficients(critic));
        return Math.Max(energy - explained, PooledEstimate.Ridge * energy) / (moments.Count - gram.Rows - 1);
    }

    /// <summary>
    /// For TD errors of variance 1, a row for each input: the variance of its slope along each whitened state, and then that of
    /// its diagonal entry of Q.
    /// </summary>
    /// <remarks>
    /// They are those of a regression on the features. That leaves out the error of the next state's value, whose effect on the
    /// slope vanishes at the optimum.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix UnitVariances(Matrix gain, Whitening stationary)
    {
        int inputs = group.Over.Inputs;
        int first = group.Kernel.StateFeatureCount;
        var variances = workspace.TakeZeros(inputs, States + 1);
        using var scope = workspace.Scope();
        var directions = workspace.Take(group.Over.Size, States);
        workspace.Transposed(stationary.Factor).CopyTo(directions);
        Products.Multiply(gain, directions.RowRange(0, States), directions.RowRange(States, inputs));

        // Each column holds what one of the estimates takes from each coefficient with an input in it.
        var functionals = workspace.TakeZeros(gram.Rows - first, inputs * (States + 1));
        for (int input = 0; input < inputs; input++)
        {
            int own = States + input;
            var columns = functionals.Block(0, input * (States + 1), functionals.Rows, States + 1);
            for (int other = 0; other < group.Over.Size; other++)
            {
                var row = columns.Row(Monomials.Index(own, other) - first);
                Vectors.AddScaled(row[..States], other == own ? 2 : 1, directions.Row(other));
                row[States] = other == own ? 1 : 0;
            }
        }

        var sums = workspace.TakeZeros(functionals.Columns);
        if (Cholesky.Factor(gram, cancellation: workspace.Cancellation) > 0)
        {
            Cholesky.SolveLower(gram.Block(first, first, functionals.Rows, functionals.Rows), functionals);
            for (int row = 0; row < functionals.Rows; row++)
            {
                TensorPrimitives.MultiplyAddEstimate(functionals.Row(row), functionals.Row(row), sums, sums);
            }
        }
        else
        {
            sums.Fill(double.PositiveInfinity);
        }

        variances.CopyFrom(sums);
        return variances;
    }

    /// <summary>vᵀ A v, from the upper half of A.</summary>
    private static double UpperForm(Matrix a, ReadOnlySpan<double> v)
    {
        double sum = 0;
        for (int row = 0; row < a.Rows; row++)
        {
            sum += v[row] * ((2 * Vectors.Dot(a.Row(row)[row..], v[row..])) - (a[row, row] * v[row]));
        }

        return sum;
    }
}
