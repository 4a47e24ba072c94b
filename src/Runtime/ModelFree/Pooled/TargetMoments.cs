using System.Runtime.CompilerServices;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;

namespace MalspiGen.ModelFree.Pooled;

/// <summary>The moments that give the summed squares of a critic's targets c + x'ᵀ P x', whatever P.</summary>
/// <remarks>Each fourth moment x'_a x'_b x'_c x'_d is kept once, with a ≤ b ≤ c ≤ d, in the order of c, d, b and a.</remarks>
internal readonly struct TargetMoments(CriticGroup group, Slab slab)
{
    private readonly Matrix quartic = slab.Take(1, checked((int)QuarticCount(group.Over.States)));

    // For each critic, the moments of its cost with the features of x', and last with itself.
    private readonly Matrix withCosts = slab.Take(group.Critics.Count, group.Kernel.StateFeatureCount + 1);

    /// <summary>Whether any cost has been other than zero.</summary>
    public bool HasCost => withCosts.Block(0, withCosts.Columns - 1, withCosts.Rows, 1).MaxAbs() > 0;

    /// <summary>What the constructor takes from the slab.</summary>
    public static double Entries(CriticGroup group) =>
        QuarticCount(group.Over.States) + (group.Critics.Count * (Monomials.LongCount(group.Over.States) + 1.0));

    /// <summary>Adds samples whose features have been written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in SampleBatch batch, Workspace workspace)
    {
        var features = batch.NextFeatures;
        int states = group.Over.States;
        var rows = workspace.TakeIntegers(states);
        for (int c = 0, start = 0; c < states; c++)
        {
            for (int d = c; d < states; d++)
            {
                rows[d] = Monomials.Index(c, d);
            }

            int width = Monomials.Count(c + 1);
            var layout = new StripLayout(width, features.Columns, features.Stride, width);
            RowProducts.AddChosen(features.Storage, rows[c..], first: 0, quartic.Storage[start..], layout);
            start += (states - c) * width;
        }

        RowProducts.Add(batch.Costs, features, withCosts.LeftColumns(features.Rows));
        for (int member = 0; member < withCosts.Rows; member++)
        {
            withCosts[member, features.Rows] += Vectors.Dot(batch.Costs.Row(member), batch.Costs.Row(member));
        }
    }

    /// <summary>Σ (c + x'ᵀ P x')², given P both as a matrix and as coefficients of the features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SumOfSquares(int member, Matrix p, ReadOnlySpan<double> coefficients)
    {
        double sum = withCosts[member, coefficients.Length] + (2 * Vectors.Dot(coefficients, withCosts.Row(member)));
        ReadOnlySpan<double> moments = quartic.Row(0);
        for (int c = 0, at = 0; c < p.Rows; c++)
        {
            for (int d = c; d < p.Rows; d++)
            {
                for (int b = 0; b <= c; b++)
                {
                    for (int a = 0; a <= b; a++)
                    {
                        double pairings = (p[b, a] * p[c, d]) + (p[c, a] * p[d, b]) + (p[d, a] * p[c, b]);
                        sum += Orderings(a, b, c, d) * pairings * moments[at++] / 3;
                    }
                }
            }
        }

        return sum;
    }

    private static double QuarticCount(double size) => size * (size + 1) * (size + 2) * (size + 3) / 24;

    /// <summary>The number of distinct orders of four ascending factors.</summary>
    private static double Orderings(int a, int b, int c, int d)
    {
        ReadOnlySpan<double> byEqualNeighbours = [24, 12, 12, 4, 12, 6, 4, 1];
        return byEqualNeighbours[(a == b ? 4 : 0) + (b == c ? 2 : 0) + (c == d ? 1 : 0)];
    }
}
