using MalspiGen.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace MalspiGen.ModelFree.Paper;

/// <summary>
/// The slow, rank-revealing LSTDQ solve, for samples that are dependent. It forms the paper's features and uses an SVD.
/// </summary>
internal static class MinimumNorm
{
    /// <summary>Whether the features of an underdetermined critic are few enough to form.</summary>
    public static bool IsAffordable(int samples, long features) => (double)samples * samples * features <= 1e9;

    /// <summary>Writes each critic's coefficients as a row.</summary>
    public static void Solve(DualSystem data, Matrix coefficients)
    {
        var lift = Matrix<double>.Build.DenseIdentity(data.Gain.Columns);
        lift = data.Gain.Rows > 0 ? lift.Stack(data.Gain.ToMathNet()) : lift;
        var noise = lift * Matrix<double>.Build.DiagonalOfDiagonalArray(data.Variances) * lift.Transpose();
        var next = Matrix.From(lift) * data.NextStates;
        int count = coefficients.Columns;
        int samples = next.Columns;
        Matrix phi = new(count, samples);
        Matrix delta = new(count, samples);
        Monomials.Form(data.Signals, phi);
        Monomials.Form(next, delta);

        // The norm to minimize is that of svec(Q), so the features need their factors of √2 here.
        var factors = new double[count];
        for (int b = 0, row = 0; b < next.Rows; b++)
        {
            for (int a = 0; a <= b; a++, row++)
            {
                factors[row] = a == b ? 1 : Math.Sqrt(2);
                for (int t = 0; t < samples; t++)
                {
                    delta[row, t] = factors[row] * (phi[row, t] - delta[row, t] + noise[a, b]);
                    phi[row, t] *= factors[row];
                }
            }
        }

        var system = delta.Transposed();
        var costs = data.Costs().Transposed();
        var solved = samples < count ? PseudoSolve(system, costs) : PseudoSolve(phi * system, phi * costs);
        solved.TransposeTo(coefficients);
        for (int member = 0; member < coefficients.Rows; member++)
        {
            Vectors.Multiply(coefficients.Row(member), factors, coefficients.Row(member));
        }
    }

    /// <summary>Solves a square or wide system. A thin QR of its transpose comes first, to keep the SVD small.</summary>
    private static Matrix PseudoSolve(Matrix system, Matrix right)
    {
        if (!double.IsFinite(system.MaxAbs() * system.MaxAbs()))
        {
            return double.NaN * new Matrix(system.Columns, right.Columns);
        }

        var qr = system.Transposed().ToMathNet().QR(QRMethod.Thin);
        return Matrix.From(qr.Q * (qr.R.Transpose().PseudoInverse() * right.ToMathNet()));
    }
}
