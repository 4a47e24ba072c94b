using System.Runtime.CompilerServices;

namespace MalspiGen.Numerics;

/// <summary>Discrete Lyapunov equations, by Smith's doubling: k squarings of A sum the first 2^k terms of the series.</summary>
internal static class Lyapunov
{
    /// <summary>Forty squarings separate a spectral radius of 1 − 10⁻¹⁰ from 1.</summary>
    public const int MostSquarings = 40;

    // The terms left out are of the order of this number squared.
    private const double Vanished = 1e-10;

    /// <summary>Whether A is stable, by the largest entry of a power of it; null while that leaves it open.</summary>
    public static bool? Outcome(double magnitude) => magnitude is > Vanished and < 1e100 ? null : magnitude <= Vanished;

    /// <summary>Solves for the covariance Σ = A Σ Aᵀ + W and for each cost-to-go P = Aᵀ P A + C.</summary>
    /// <param name="a">The closed loop.</param>
    /// <param name="covariance">W, which becomes Σ; or an empty matrix.</param>
    /// <param name="costs">Any number of matrices C, one above the other. Each becomes its P.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <returns>False when A is not stable.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TrySolve(Matrix a, Matrix covariance, Matrix costs, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int size = a.Rows;
        Matrix power = workspace.TakeZeros(size, size);
        Matrix next = workspace.TakeZeros(size, size);
        Matrix product = workspace.Take(size, size);
        var transposed = workspace.Take(size, size);
        a.CopyTo(power);
        for (int squaring = 0; squaring < MostSquarings; squaring++)
        {
            if (Outcome(Vectors.MaxAbs(power.Storage[..(size * power.Stride)])) is { } isStable)
            {
                return isStable;
            }

            if (covariance.Rows > 0)
            {
                power.TransposeTo(transposed);
                Products.Multiply(covariance, transposed, product);
                Products.MultiplyAdd(power, product, covariance);
            }

            for (int top = 0; top < costs.Rows; top += size)
            {
                Products.Multiply(costs.RowRange(top, size), power, product);
                Products.TransposeMultiplyAdd(power, product, costs.RowRange(top, size));
            }

            Products.Multiply(power, power, next);
            (power, next) = (next, power);
        }

        return false;
    }
}
