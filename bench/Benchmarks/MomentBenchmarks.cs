using BenchmarkDotNet.Attributes;
using MalspiGen.Learning;
using MalspiGen.ModelFree.Critics;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scenarios;

namespace MalspiGen.Benchmarks;

/// <summary>One critic's moments from a rollout, with the gathering and the features.</summary>
[MemoryDiagnoser]
public class MomentBenchmarks
{
    internal const int Samples = 500;

    private readonly Workspace workspace = new();
    private CriticMoments generated;
    private CriticMoments general;
    private Rollout rollout = null!;

    /// <summary>The length of z.</summary>
    [Params(5, 10, 15, 25)]
    public int Size { get; set; }

    internal CriticGroup Group { get; private set; } = null!;

    [GlobalSetup]
    public void Setup()
    {
        Scenario scenario = Size == 10 ? new Example2() : new Example1();
        var settings = new LearningSettings
        {
            Recipe = Recipe.Paper,
            Architecture = Size == 25 ? Architecture.Direct : Architecture.Indirect,
        };
        var run = new PreparedRun(scenario, settings, scenario.CreatePlant());
        rollout = Rollout.ForTrajectory(scenario.Network, Samples);
        new Sampler(scenario.Network, run.Simulate(), 0, CancellationToken.None).Collect(run.InitialGain, 1, 1, [], rollout);
        general = MomentsOf(new CriticPlan(scenario, settings with { Kernels = KernelChoice.General }));
        generated = MomentsOf(run.Plan);
    }

    [Benchmark(Baseline = true)]
    public void Generated() => generated.Add(rollout, workspace);

    [Benchmark]
    public void General() => general.Add(rollout, workspace);

    private CriticMoments MomentsOf(CriticPlan plan)
    {
        Group = plan.Groups.First(group => group.Over.Size == Size);
        return new(Group, new Matrix(1, CriticMoments.Length(Group)));
    }
}
