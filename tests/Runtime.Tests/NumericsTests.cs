using MalspiGen.CompilerServices;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;
using MathNet.Numerics.LinearAlgebra;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

/// <summary>Each hand-written routine against MathNet, at sizes on both sides of every tile and block edge.</summary>
public class NumericsTests
{
    private static readonly int[] Sizes = [1, 2, 3, 7, 8, 9, 17, 31, 33, 49, 64, 67, 101];

    private readonly Workspace workspace = new();

    public static TheoryData<int> Widths => [.. VectorWidth.All];

    [Theory, MemberData(nameof(Widths))]
    public void Products_match_and_leave_their_surroundings_alone(int bits)
    {
        using var width = new VectorWidth(bits);
        foreach (var (rows, columns) in Sizes.SelectMany(rows => Sizes.Select(columns => (rows, columns))))
        {
            int depth = (rows * 7 % 23) + 1;
            Matrix<double> a = Random(rows, depth),
                b = Random(depth, columns),
                frame = Random(rows + 2, columns + 4);
            Check(1, 0, c => Products.Multiply(Matrix.From(a), Matrix.From(b), c));
            Check(-2, 1, c => Products.MultiplyAdd(Matrix.From(a), Matrix.From(b), c, -2));
            Check(1, 0, c => Products.TransposeMultiply(Matrix.From(a.Transpose()), Matrix.From(b), c));
            var upper = new Matrix(rows, columns);
            RowProducts.AddUpper(Matrix.From(a), Matrix.From(b.Transpose()), upper);
            AssertSame((a * b).UpperTriangle(), Matrix.From(upper.ToMathNet().UpperTriangle()));
            Check(1, 1, c => RowProducts.Add(BeforeNaN(a), BeforeNaN(b.Transpose()), c));

            void Check(double factor, double kept, Action<Matrix> product)
            {
                var (expected, actual) = (frame.Clone(), Matrix.From(frame));
                expected.SetSubMatrix(1, 3, (factor * a * b) + (kept * frame.SubMatrix(1, rows, 3, columns)));
                product(actual.Block(1, 3, rows, columns));
                AssertSame(expected, actual);
            }
        }
    }

    [Theory, MemberData(nameof(Widths))]
    public void Cholesky_solves_and_reports_a_bad_pivot(int bits)
    {
        using var pool = new WorkerPool(2);
        using var width = new VectorWidth(bits);
        foreach (int size in Sizes)
        {
            Matrix<double> root = Random(size, size + 5),
                a = root * root.Transpose(),
                b = Random(size, 3);
            var (factor, solution) = (Matrix.From(a), Matrix.From(b));
            Assert.True(Cholesky.TryFactor(factor));
            Cholesky.Solve(factor, solution);
            AssertSame(a.Solve(b), solution);

            var shared = Matrix.From(a);
            Cholesky.Factor(shared, idle: pool);
            Assert.Equal(factor.ToMathNet().UpperTriangle(), shared.ToMathNet().UpperTriangle());

            a[size - 1, size - 1] = -1;
            Assert.False(Cholesky.TryFactor(Matrix.From(a)));
        }
    }

    [Theory, MemberData(nameof(Widths))]
    public void Lu_solves_from_both_sides_and_reports_singularity(int bits)
    {
        using var width = new VectorWidth(bits);
        foreach (int size in Sizes)
        {
            Matrix<double> a = Random(size, size),
                rows = Random(2, size),
                columns = Random(size, 2);
            a[0, 0] = size > 1 ? 0 : 1;
            var (system, exchanges, x) = (Matrix.From(a.Stack(rows)), new int[size], Matrix.From(columns.Transpose()));
            Assert.True(new BlockedLu(system, Ones(size), exchanges).TrySolve());
            AssertSame(rows * a.Inverse(), system.RowRange(size, 2), 1e-9);
            Lu.SolveColumns(system, exchanges, x, workspace);
            AssertSame(a.Solve(columns).Transpose(), x, 1e-9);
            Matrix.From(columns.Transpose()).CopyTo(system.RowRange(size, 2));
            Lu.SolveRows(system, exchanges);
            AssertSame(columns.Transpose() * a.Inverse(), system.RowRange(size, 2), 1e-9);

            a.ClearRow(size / 2);
            Assert.False(new BlockedLu(Matrix.From(a), Ones(size), exchanges).TrySolve());
        }

        static Matrix Ones(int size) => Matrix.From(Matrix<double>.Build.Dense(2, size, 1));
    }

    [Theory, MemberData(nameof(Widths))]
    public void Quadratic_forms_and_weighted_squares_of_samples_equal_their_products(int bits)
    {
        using var width = new VectorWidth(bits);
        foreach (var (size, count) in Sizes.Zip(Sizes.Reverse()))
        {
            var (samples, half, weights) = (Random(size, count), Random(size, size), Random(1, count).Row(0));
            var form = half + half.Transpose();
            var rows = workspace.Take(size, count, QuadraticForms.StrideFor(count));
            Matrix.From(samples).CopyTo(rows);
            var coefficients = new double[Monomials.Count(size)];
            Monomials.FromQuadraticForm(Matrix.From(form), coefficients);
            var values = new Matrix(1, rows.Stride);
            QuadraticForms.Add(coefficients, rows, -2, values.Row(0));
            var expected = -2 * samples.PointwiseMultiply(form * samples).ColumnSums();
            AssertSame(expected.ToRowMatrix(), values.LeftColumns(count), 1e-12);

            var squares = new Matrix(size, size);
            RowProducts.WriteWeightedSquares(rows, weights.ToArray(), squares, workspace);
            squares.MirrorUpper();
            AssertSame(samples * Matrix<double>.Build.DiagonalOfDiagonalVector(weights) * samples.Transpose(), squares, 1e-12);
        }
    }

    [Theory, MemberData(nameof(Widths))]
    public void Projection_raises_the_eigenvalues(int bits)
    {
        using var width = new VectorWidth(bits);
        foreach (int size in Sizes)
        {
            Matrix<double> square = Random(size, size),
                thin = Random(size, 1),
                identity = Matrix<double>.Build.DenseIdentity(size);
            Matrix<double>[] cases =
            [
                square + square.Transpose(),
                thin * thin.Transpose(),
                0 * identity,
                -identity,
                (square * square.Transpose()) + identity,
                AroundFloor(square.QR().Q),
                1e150 * (square + square.Transpose()),
            ];
            foreach (var q in cases)
            {
                double unit = Math.Max(q.InfinityNorm(), 1);
                var eigen = (q / unit).Evd(Symmetricity.Symmetric);
                var expected =
                    eigen.EigenVectors
                    * Matrix<double>.Build.DiagonalOfDiagonalVector(eigen.D.Diagonal().PointwiseMaximum(0.5 / unit))
                    * eigen.EigenVectors.Transpose();
                var actual = new Matrix(size, size);
                EigenvalueFloor.ProjectRows(Matrix.From(q), 0.5, [.. Enumerable.Range(0, size)], actual, workspace);
                Assert.InRange((expected - (actual.ToMathNet() / unit)).InfinityNorm(), 0, 1e-11);
                var row = new Matrix(1, size);
                EigenvalueFloor.ProjectRows(Matrix.From(q), 0.5, [size / 2], row, workspace);
                Assert.InRange((expected.Row(size / 2) - (row.ToMathNet().Row(0) / unit)).L1Norm(), 0, 1e-11);
            }
        }

        // Eigenvalues on both sides of the floor, at every distance from it down to rounding.
        static Matrix<double> AroundFloor(Matrix<double> basis)
        {
            var values = Matrix<double>.Build.DenseDiagonal(basis.RowCount, basis.RowCount, k => 0.5 - Math.Pow(-0.3, k));
            return basis * values * basis.Transpose();
        }
    }

    [Fact]
    public void The_rule_for_magnitudes_is_exact_to_rounding() =>
        Assert.All(Enumerable.Range(0, 4000).Select(k => Math.Exp(-0.01 * k)).Append(0), x =>
        {
            double rest = MagnitudeRule.Heights.Zip(MagnitudeRule.Moments, (t, moment) => moment * t / ((x * x) + (t * t))).Sum();
            Assert.Equal(x, MagnitudeRule.TotalWeight - rest, 3e-14);
        });

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.99999, true)]
    [InlineData(1.00001, false)]
    public void Lyapunov_solves_both_equations_or_detects_instability(double radius, bool stable)
    {
        var a = Random(9, 9);
        a *= radius / a.Evd().EigenValues.Max(value => value.Magnitude);
        var identity = Matrix<double>.Build.DenseIdentity(9);
        var (covariance, value) = (Matrix.From(identity), Matrix.From(identity));
        Assert.Equal(stable, Lyapunov.TrySolve(Matrix.From(a), covariance, value, workspace));
        if (stable)
        {
            AssertSame((a * covariance.ToMathNet() * a.Transpose()) + identity, covariance);
            AssertSame((a.Transpose() * value.ToMathNet() * a) + identity, value);
        }
    }

    [Fact]
    public void A_transposition_can_reorder_and_drop_columns()
    {
        foreach (int rows in Sizes)
        {
            foreach (int[] order in new int[][] { [2, -1, 0, 3, -1, 1], [8, 2, -1, 0, 7, 3, 6, -1, 1, 5, 4] })
            {
                var source = Random(rows, order.Length);
                var target = new Matrix(order.Max() + 1, rows);
                Transposition.Write(Matrix.From(source), target, order);
                var columns = Enumerable.Range(0, target.Rows).Select(row => source.Column(Array.IndexOf(order, row)));
                Assert.Equal(columns.Select(column => column.ToArray()), target.ToArrays());
            }
        }
    }

    [Fact]
    public void A_copy_changes_nothing_around_its_block()
    {
        foreach (int columns in Enumerable.Range(1, 18).Append(1030))
        {
            var source = Random(3, columns);
            var expected = Random(5, columns + 3);
            var target = Matrix.From(expected);
            Matrix.From(source).CopyTo(target.Block(1, 2, 3, columns));
            expected.SetSubMatrix(1, 2, source);
            Assert.Equal(expected.ToRowArrays(), target.ToArrays());
        }
    }

    [Fact]
    public void A_sum_does_not_depend_on_where_its_terms_lie_in_memory()
    {
        double[] terms = Random(1, 50_000).ToRowMajorArray();
        var sums = Enumerable.Range(0, 8).Select(shift =>
        {
            var shifted = ((double[])[.. new double[shift], .. terms]).AsSpan(shift);
            return (Vectors.Sum(shifted), Vectors.SumAbs(shifted), Vectors.Dot(shifted, terms));
        });
        Assert.Single(sums.Distinct());
    }

    [Fact]
    public void The_largest_magnitude_is_found_at_any_position_and_NaN_wins()
    {
        foreach (
            var (length, at) in Enumerable
                .Range(1, 13)
                .SelectMany(length => Enumerable.Range(0, length).Select(at => (length, at)))
        )
        {
            double[] values = [.. Enumerable.Repeat(1.0, length)];
            values[at] = -2;
            Assert.Equal(2, Vectors.MaxAbs(values));
            values[at] = double.NaN;
            Assert.Equal(double.NaN, Vectors.MaxAbs(values));
        }
    }

    private static Matrix BeforeNaN(Matrix<double> rows) =>
        Matrix.From(rows.Append(Matrix<double>.Build.Dense(rows.RowCount, 8, double.NaN))).LeftColumns(rows.ColumnCount);

    private static Matrix<double> Random(int rows, int columns) =>
        Matrix<double>.Build.Random(rows, columns, seed: (131 * rows) + columns);

    private static void AssertSame(Matrix<double> expected, Matrix actual, double share = 1e-11) =>
        AssertClose(expected.ToRowMajorArray(), actual.ToMathNet().ToRowMajorArray(), share);
}
