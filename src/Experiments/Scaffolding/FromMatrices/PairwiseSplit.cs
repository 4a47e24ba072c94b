using MalspiGen.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Splits a block diagonally dominant cost into a term for each pair that it joins, and one for each agent.</summary>
/// <remarks>A pair's term is its off-diagonal block, completed by parts of the two diagonal blocks. No edge is added.</remarks>
internal sealed class PairwiseSplit(Matrix cost, Partition signals)
{
    // Beyond this many pairs for each agent the cost is dense, and elimination does as well for less work.
    private const int MostPairs = 16;

    private readonly (int Low, int High)[] pairs =
    [
        .. from low in Enumerable.Range(0, signals.Agents)
        from high in CostShare.Neighbours(cost, signals, low)
        where high > low
        orderby high - low, low
        select (low, high),
    ];

    /// <summary>Null if the diagonal blocks are too small to go round.</summary>
    public CostShare[]? TrySplit() =>
        pairs.Length > MostPairs * signals.Agents ? null : Assemble(PolarParts()) ?? Assemble(ProportionalParts());

    private static bool IsSemiDefinite(Matrix form)
    {
        try
        {
            MatrixInput.ReadSemiDefinite(form.ToArrays(), form.Rows, "A share");
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    /// <summary>(C Cᵀ)^½, from the singular values of C.</summary>
    private static Matrix Modulus(Matrix block)
    {
        var svd = block.ToMathNet().Svd();
        var left = svd.U.SubMatrix(0, block.Rows, 0, svd.S.Count);
        var modulus = Matrix.From(left * Matrix<double>.Build.DiagonalOfDiagonalVector(svd.S) * left.Transpose());

        // A signal that the block leaves out gets no rounding from it.
        bool[] isUsed = [.. Enumerable.Range(0, block.Rows).Select(row => Vectors.MaxAbs(block.Row(row)) > 0)];
        for (int i = 0; i < block.Rows; i++)
        {
            for (int j = 0; j < block.Rows; j++)
            {
                modulus[i, j] = isUsed[i] && isUsed[j] ? modulus[i, j] : 0;
            }
        }

        return modulus;
    }

    private Matrix Block(int first, int second) => cost.At(signals[first], signals[second]);

    /// <summary>These recover terms such as (x_i − x_j)ᵀ W (x_i − x_j) as they were written.</summary>
    private (Matrix Low, Matrix High)[] PolarParts() =>
        [.. pairs.Select(pair => (Modulus(Block(pair.Low, pair.High)), Modulus(Block(pair.High, pair.Low))))];

    /// <summary>Multiples of the diagonal blocks, which serve in any units. Null if the cost is no block H-matrix.</summary>
    private (Matrix Low, Matrix High)[]? ProportionalParts()
    {
        var workspace = new Workspace();
        Matrix[] roots =
        [
            .. Enumerable
                .Range(0, signals.Agents)
                .Select(agent => Cholesky.FactorSemiDefinite(Block(agent, agent), 1e-14, workspace)),
        ];
        var comparison = new Matrix(signals.Agents, signals.Agents);
        comparison.AddToDiagonal(1);
        double[] correlations = [.. pairs.Select(pair => CanonicalCorrelation(pair.Low, pair.High))];
        foreach (var ((low, high), correlation) in pairs.Zip(correlations))
        {
            comparison[low, high] = -correlation;
        }

        if (!Cholesky.TryFactor(comparison))
        {
            return null;
        }

        // With (I − G) d = 1, an agent's parts G_ij d_j / d_i sum to less than 1.
        var weights = new Matrix(signals.Agents, 1);
        weights.SetColumn(0, [.. Enumerable.Repeat(1.0, signals.Agents)]);
        Cholesky.Solve(comparison, weights);
        return
        [
            .. pairs.Zip(correlations, (pair, correlation) =>
                (Part(pair.Low, pair.High, correlation), Part(pair.High, pair.Low, correlation))
            ),
        ];

        Matrix Part(int own, int other, double correlation) =>
            correlation * weights[other, 0] / weights[own, 0] * Block(own, own);

        double CanonicalCorrelation(int low, int high)
        {
            var block = Block(low, high);
            Cholesky.SolveLower(roots[low], block);
            block = block.Transposed();
            Cholesky.SolveLower(roots[high], block);
            return block.ToMathNet().L2Norm();
        }
    }

    private CostShare[]? Assemble((Matrix Low, Matrix High)[]? parts)
    {
        if (parts is null)
        {
            return null;
        }

        Matrix[] own = [.. Enumerable.Range(0, signals.Agents).Select(agent => Block(agent, agent))];
        List<(int Other, Matrix OwnPart, Matrix OtherPart)>[] assigned = [.. own.Select(_ => new List<(int, Matrix, Matrix)>())];
        foreach (var ((low, high), part) in pairs.Zip(parts))
        {
            own[low].Add(part.Low, -1);
            own[high].Add(part.High, -1);

            // The later agent takes the term, as in a chain or a tree, unless that makes its set the larger.
            if (assigned[high].Count <= assigned[low].Count)
            {
                assigned[high].Add((low, part.High, part.Low));
            }
            else
            {
                assigned[low].Add((high, part.Low, part.High));
            }
        }

        CostShare[] shares = [.. own.Select((rest, agent) => Share(agent, rest, assigned[agent]))];
        return Array.TrueForAll(shares, share => IsSemiDefinite(share.Form)) ? shares : null;
    }

    private CostShare Share(int agent, Matrix rest, List<(int Other, Matrix OwnPart, Matrix OtherPart)> terms)
    {
        int[] set = [.. terms.Select(term => term.Other).Append(agent).Order()];
        var places = Partition.OfSizes(set.Select(member => signals[member].Length));
        int[] here = places[Array.IndexOf(set, agent)];
        int size = signals.Of(set).Length;
        var form = new Matrix(size, size);
        ClearRounding(agent, rest);
        form.AddAt(here, here, rest);
        foreach (var (other, ownPart, otherPart) in terms)
        {
            int[] there = places[Array.IndexOf(set, other)];
            form.AddAt(here, here, ownPart);
            form.AddAt(there, there, otherPart);
            form.AddAt(here, there, Block(agent, other));
            form.AddAt(there, here, Block(other, agent));
        }

        form.MirrorUpper();
        return new(set, form);
    }

    private void ClearRounding(int agent, Matrix rest)
    {
        var whole = Block(agent, agent);
        for (int i = 0; i < rest.Rows; i++)
        {
            for (int j = 0; j < rest.Rows; j++)
            {
                rest[i, j] = Math.Abs(rest[i, j]) <= CostShare.Rounding * Math.Sqrt(whole[i, i] * whole[j, j]) ? 0 : rest[i, j];
            }
        }
    }
}
