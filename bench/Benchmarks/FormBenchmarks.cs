using BenchmarkDotNet.Attributes;
using MalspiGen.ModelFree.Paper;
using MalspiGen.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace MalspiGen.Benchmarks;

/// <summary>A quadratic form of each sample in a batch, against a matrix product.</summary>
public class FormBenchmarks
{
    private const int Samples = 256;

    private readonly double[] values = new double[Samples];
    private double[] coefficients = [];
    private Matrix form;
    private Matrix samples;
    private Matrix product;

    [Params(6, 15)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        form = Matrix.From(Matrix<double>.Build.RandomPositiveDefinite(Size, seed: 0));
        samples = Matrix.From(Matrix<double>.Build.Random(Size, Samples, seed: 1));
        product = new(Size, Samples);
        coefficients = new double[Monomials.Count(Size)];
        Monomials.FromQuadraticForm(form, coefficients);
    }

    [Benchmark(Baseline = true)]
    public void Forms() => QuadraticForms.Add(coefficients, samples, 1, values);

    [Benchmark]
    public void Product()
    {
        Products.Multiply(form, samples, product);
        DualSystem.AddColumnProducts(samples, product, 1, values);
    }
}
