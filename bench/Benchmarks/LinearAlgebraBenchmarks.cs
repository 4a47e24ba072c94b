using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using MalspiGen.CompilerServices;
using MalspiGen.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Benchmarks;

/// <summary>Each hand-written routine beside the library call that it replaces.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class LinearAlgebraBenchmarks
{
    private readonly Workspace workspace = new();
    private readonly GaussianSource source = new(0);
    private readonly Random random = new(0);
    private Matrix<double> definite = null!;
    private Matrix<double> indefinite = null!;
    private Matrix ownDefinite;
    private Matrix ownIndefinite;
    private Matrix result;
    private double[] noise = [];
    private double[] ones = [];

    [Params(15, 200)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var square = Matrix<double>.Build.Random(Size, Size, seed: 0);
        definite = square.TransposeThisAndMultiply(square) + (Size * Matrix<double>.Build.DenseIdentity(Size));
        indefinite = square + square.Transpose();
        ownDefinite = Matrix.From(definite);
        ownIndefinite = Matrix.From(indefinite);
        result = new Matrix(Size, Size);
        noise = new double[Size];
        ones = [.. Enumerable.Repeat(1.0, Size)];
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Copy")]
    public void Copy() => ownDefinite.CopyTo(result);

    [Benchmark, BenchmarkCategory("Copy")]
    public void SpanCopy()
    {
        for (int row = 0; row < Size; row++)
        {
            ownDefinite.Row(row).CopyTo(result.Row(row));
        }
    }

    [Benchmark(Baseline = true), BenchmarkCategory("Product")]
    public void Product() => Products.Multiply(ownDefinite, ownIndefinite, result);

    [Benchmark, BenchmarkCategory("Product")]
    public object MathNetProduct() => definite * indefinite;

    [Benchmark(Baseline = true), BenchmarkCategory("Cholesky")]
    public bool CholeskyFactor()
    {
        ownDefinite.CopyTo(result);
        return Cholesky.TryFactor(result);
    }

    [Benchmark, BenchmarkCategory("Cholesky")]
    public object MathNetCholesky() => definite.Cholesky();

    [Benchmark(Baseline = true), BenchmarkCategory("LU")]
    public bool LuFactor()
    {
        using var scope = workspace.Scope();
        var scale = workspace.TakeZeros(2, Size);
        scale.Row(1).Fill(1);
        scale.Row(0).Fill(1);
        return new BlockedLu(workspace.Copy(ownDefinite), scale, workspace.TakeIntegers(Size)).TrySolve();
    }

    [Benchmark, BenchmarkCategory("LU")]
    public object MathNetLu() => definite.LU();

    [Benchmark(Baseline = true), BenchmarkCategory("Projection")]
    public void ProjectTwoRows() => EigenvalueFloor.ProjectRows(ownIndefinite, 1, [0, 1], result.RowRange(0, 2), workspace);

    [Benchmark, BenchmarkCategory("Projection")]
    public object MathNetEigen() => indefinite.Evd(Symmetricity.Symmetric);

    [Benchmark(Baseline = true), BenchmarkCategory("Noise")]
    public void Noise() => source.AddNoise(noise, ones);

    [Benchmark, BenchmarkCategory("Noise")]
    public void MathNetNoise() => Normal.Samples(random, noise, 0, 1);
}
