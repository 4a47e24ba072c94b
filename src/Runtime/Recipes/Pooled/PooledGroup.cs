using System.Runtime.CompilerServices;
using MalspiGen.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;

namespace MalspiGen.Recipes.Pooled;

/// <summary>
/// LSTDQ for one group of critics from moments that do not depend on the gain, so every sample serves every iteration.
/// </summary>
/// <remarks>
/// It regresses the cost, and each quadratic feature of x', on a constant and the features of z. That gives a stage cost s, a
/// linear map L, and in the constant's row the noise. With C for substituting u = K x, the value's coefficients solve
/// (I − C L) v = C s, and Q's are s + L v. The adjoint equation gives the stationary second moments of x.
/// </remarks>
internal sealed class PooledGroup(CriticGroup group, Slab slab)
{
    private readonly CriticMoments moments = new(group, slab.Take(1, CriticMoments.Length(group)));
    private long count;

    /// <summary>Whether the last attempt at an estimate found the features dependent, or the samples too few.</summary>
    public bool IsShortOfRank { get; private set; } = true;

    /// <summary>Adds samples, each with the weight 1 / (1 + |G z|²).</summary>
    public void Add(Rollout rollout, Matrix noiseMap, Workspace workspace)
    {
        moments.Add(rollout, gain: default, noiseMap, workspace);
        count += rollout.Count;
    }

    /// <summary>Evaluates a gain, and records each critic's terms.</summary>
    /// <param name="gain">The gain over the group's set.</param>
    /// <param name="noise">The standard deviation of the TD error of a sample of weight 1.</param>
    /// <param name="terms">Receives the estimates.</param>
    /// <param name="workspace">Scratch memory.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Matrix gain, double noise, NewtonTerms terms, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var over = group.Over;
        int features = group.Kernel.FeatureCount;
        int next = group.Kernel.StateFeatureCount;
        int members = group.Critics.Count;
        var errors = workspace.Take(over.Inputs);
        var fit = workspace.Take(1 + features, next + members);
        IsShortOfRank = count <= features || !TryRegress(fit, noise, errors, workspace);
        Matrix system = workspace.TakeZeros(next + members, next);
        Matrix covariance = workspace.Take(over.States, over.States);
        if (IsShortOfRank || !TrySolve(fit, gain, system, covariance, workspace))
        {
            terms.MarkMissing(group);
            return;
        }

        Matrix q = workspace.Take(over.Size, over.Size);
        Matrix coefficients = workspace.Take(features, members);
        fit.Block(1, next, features, members).CopyTo(coefficients);
        Products.MultiplyAdd(fit.Block(1, 0, features, next), workspace.Transposed(system.RowRange(next, members)), coefficients);
        var rows = workspace.Transposed(coefficients);
        foreach (var critic in group.Critics)
        {
            Monomials.ToQuadraticForm(rows.Row(critic.Member), q);
            terms.Record(critic, q, gain, covariance, errors, workspace);
        }
    }

    /// <summary>
    /// Row p of the result holds the coefficients, over the features of x, of the p-th feature with an input in it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Substitution(Matrix gain, Workspace workspace)
    {
        int states = gain.Columns;
        int row = 0;
        var substitution = workspace.TakeZeros(
            Monomials.Count(states + gain.Rows) - Monomials.Count(states),
            Monomials.Count(states)
        );
        for (int input = 0; input < gain.Rows; input++)
        {
            var k = gain.Row(input);
            for (int other = 0; other <= states + input; other++, row++)
            {
                var target = substitution.Row(row);
                if (other < states)
                {
                    for (int a = 0; a < states; a++)
                    {
                        target[Monomials.Index(a, other)] = k[a];
                    }

                    continue;
                }

                var l = gain.Row(other - states);
                for (int b = 0, at = 0; b < states; b++)
                {
                    for (int a = 0; a < b; a++)
                    {
                        target[at++] = (k[a] * l[b]) + (k[b] * l[a]);
                    }

                    target[at++] = k[b] * l[b];
                }
            }
        }

        return substitution;
    }

    /// <summary>
    /// Writes a column of coefficients for each feature of x' and for each cost. The constant's row comes first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryRegress(Matrix fit, double noise, Span<double> errors, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int size = fit.Rows;
        int next = group.Kernel.StateFeatureCount;
        var system = workspace.Take(size, size + fit.Columns);
        system[0, 0] = moments.Weight;
        moments.FeatureSums(system.Row(0)[1..size]);
        group.Kernel.ExpandUpper(moments.Values, system.Block(1, 1, size - 1, size - 1).Storage, system.Stride);
        var targets = system.Block(0, size, size, fit.Columns);
        var runs = workspace.Take(fit.Columns, size);
        for (int target = 0; target < fit.Columns; target++)
        {
            (target < next ? moments.NextState(target) : moments.Cost(target - next)).CopyTo(runs.Row(target));
        }

        runs.TransposeTo(targets);
        if (!Cholesky.TryFactor(system, Cholesky.RoundingShare))
        {
            return false;
        }

        for (int input = 0; input < errors.Length; input++)
        {
            int square = 1 + Monomials.Index(group.Over.States + input, group.Over.States + input);
            errors[input] = noise / system[square, square];
        }

        targets.CopyTo(fit);
        Cholesky.SolveUpper(system, fit);
        return true;
    }

    /// <summary>Leaves each critic's value coefficients in the last rows of <paramref name="system"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySolve(Matrix fit, Matrix gain, Matrix system, Matrix covariance, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int next = system.Columns;
        var substitution = Substitution(gain, workspace);
        fit.RowRange(1, next).TransposeTo(system);
        Products.TransposeMultiplyAdd(fit.RowRange(1 + next, substitution.Rows), substitution, system);

        // The rows now hold (C L)ᵀ. Measuring each feature in units of its typical size makes the pivots independent of units.
        Span<double> sampled = workspace.Take(next);
        Span<double> units = workspace.Take(next);
        Span<double> stationary = workspace.Take(next);
        var scale = workspace.TakeZeros(2, next);
        scale.Row(0).Fill(1);
        scale.Row(1).Fill(1);
        moments.FeatureSums(sampled);
        Vectors.Scale(sampled, 1 / moments.Weight);
        for (int b = 0, feature = 0; b < gain.Columns; b++)
        {
            for (int a = 0; a <= b; a++, feature++)
            {
                units[feature] = Math.Sqrt(sampled[Monomials.Index(a, a)] * sampled[Monomials.Index(b, b)]);
            }
        }

        for (int row = 0; row < system.Rows; row++)
        {
            Vectors.Multiply(system.Row(row), units, system.Row(row));
            if (row < next)
            {
                Vectors.Scale(system.Row(row), -1 / units[row]);
                system[row, row] += 1;
                stationary[row] = fit[0, row] / units[row];
            }
        }

        var exchanges = workspace.TakeIntegers(next);
        if (!Lu.TrySolveRows(system, scale, exchanges))
        {
            return false;
        }

        Lu.SolveColumn(system, exchanges, stationary);
        Vectors.Multiply(stationary, units, stationary);
        for (int feature = 0; feature < next; feature++)
        {
            for (int row = next; row < system.Rows; row++)
            {
                system[row, feature] /= units[feature];
            }
        }

        // A noisy intercept can make the stationary moments indefinite; the samples' own are then the better guess.
        Monomials.ToSecondMoments(stationary, covariance);
        if (!Cholesky.TryFactor(workspace.Copy(covariance)))
        {
            Monomials.ToSecondMoments(sampled, covariance);
        }

        return true;
    }
}
