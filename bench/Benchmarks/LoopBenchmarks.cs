using BenchmarkDotNet.Attributes;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.Benchmarks;

/// <summary>The worker pool beside Parallel.For, on items of a few microseconds, as a learning step has.</summary>
[MemoryDiagnoser]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Cleanup disposes of the pool.")]
public class LoopBenchmarks
{
    private readonly WorkerPool pool = new(Environment.ProcessorCount);
    private Action<int> plain = null!;
    private Action<int, Workspace> pooled = null!;

    [Params(8, 1000)]
    public int Items { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Matrix[] rows = [.. Enumerable.Range(0, Items).Select(_ => new Matrix(12, 500))];
        Matrix[] sums = [.. Enumerable.Range(0, Items).Select(_ => new Matrix(12, 12))];
        plain = item => RowProducts.Add(rows[item], rows[item], sums[item]);
        pooled = (item, _) => plain(item);
    }

    [Benchmark(Baseline = true)]
    public void Pool() => pool.For(Items, pooled);

    [Benchmark]
    public bool ParallelFor() => Parallel.For(0, Items, plain).IsCompleted;

    [GlobalCleanup]
    public void Cleanup() => pool.Dispose();
}
