using MalspiGen.Learning;
using MalspiGen.ModelFree;
using MalspiGen.ModelFree.Paper;
using MalspiGen.Numerics;
using MalspiGen.Sampling;
using MalspiGen.Scenarios;
using MalspiGen.Scheduling;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

/// <summary>Moments in single precision must give what the general kernel gives in double precision, or not be used.</summary>
public class RefinedSolveTests
{
    private static readonly LearningSettings Paper = new() { Recipe = Recipe.Paper };

    [Theory]
    [InlineData("Example1", 256, 500)]
    [InlineData("Example1", 256, 1031)]
    [InlineData("Example1", 512, 301)]
    [InlineData("Example2", 256, 2000)]
    [InlineData("Example2", 512, 499)]
    public void Refinement_reaches_the_estimate_of_double_precision(string name, int bits, int samples)
    {
        using var width = new VectorWidth(bits);
        var scenario = Ratios.Shipped(name);
        var run = new PreparedRun(scenario, Paper, scenario.CreatePlant());
        var gain = ExactAnalysis.StructuredOptimum(run.Plant!);
        var data = Collect(run, samples, exploration: 1);
        Assert.True(IsRefined(run, data, gain));
        AssertClose(Estimates(scenario, KernelChoice.General, data, gain), Estimates(scenario, Paper.Kernels, data, gain), 1e-10);
    }

    [Theory]
    [InlineData(1e-15, 1)]
    [InlineData(1e15, 1)]
    [InlineData(0.1, 0)]
    public void Samples_beyond_single_precision_are_solved_in_double(double exploration, double shareOfInitialGain)
    {
        using var width = new VectorWidth(256);
        var scenario = new Example1();
        var plant = scenario.CreatePlant();

        // Under a high gain, weak exploration leaves the inputs all but dependent on the states.
        var gain = ExactAnalysis.StructuredOptimum(plant).Toward(plant.InitialGain, shareOfInitialGain);
        var run = new PreparedRun(scenario, Paper with { InitialGain = gain }, plant);
        var data = Collect(run, 500, exploration);
        Assert.False(IsRefined(run, data, gain));
        using var pool = new WorkerPool(1);
        var doubles = new PaperCritics(run.Plan, run.Noise, pool);
        using (new VectorWidth(128))
        {
            doubles.Evaluate(gain, data);
        }

        AssertClose(Entries(doubles), Estimates(scenario, Paper.Kernels, data, gain), 1e-4);
    }

    [Fact]
    public void Dependent_samples_still_give_the_minimum_norm_estimate()
    {
        using var width = new VectorWidth(256);
        using var pool = new WorkerPool(1);
        var scenario = new Example1();
        var run = new PreparedRun(scenario, Paper, scenario.CreatePlant());
        var few = Collect(run, (int)run.Plan.Groups[0].Features - 1, exploration: 1);
        var repeated = Rollout.Join(scenario.Network, [few, few, few]);
        var critics = new PaperCritics(run.Plan, run.Noise, pool);
        critics.Evaluate(run.InitialGain, repeated);
        Assert.Contains(new DependentSamples(), critics.Findings());
        AssertClose(Estimates(scenario, KernelChoice.General, few, run.InitialGain), Entries(critics), 1e-6);
    }

    private static Rollout Collect(PreparedRun run, int samples, double exploration)
    {
        var data = Rollout.ForTrajectory(run.Plan.Network, samples);
        var sampler = new Sampler(run.Plan.Network, run.Simulate(), 0, CancellationToken.None);
        sampler.Collect(run.InitialGain, exploration, 1, [], data);
        return data;
    }

    private static bool IsRefined(PreparedRun run, Rollout data, Gain gain)
    {
        var workspace = new Workspace();
        var group = run.Plan.Groups[0];
        var local = group.Over.Restrict(gain, workspace);
        var offsets = ClosedLoop.NoiseFeatures([.. Enumerable.Repeat(1.0, group.Over.States)], local, workspace);
        Assert.True(RefinedSolve.Pays(group, data.Count));
        return new RefinedSolve(group, data, local, offsets, workspace).TrySolve(new double[group.Features]);
    }

    /// <summary>Every critic's Q, and then the gradient.</summary>
    private static double[] Estimates(Scenario scenario, KernelChoice kernels, Rollout data, Gain gain)
    {
        using var pool = new WorkerPool(1);
        var run = new PreparedRun(scenario, Paper with { Kernels = kernels }, scenario.CreatePlant());
        var critics = new PaperCritics(run.Plan, run.Noise, pool);
        critics.Evaluate(gain, data);
        return Entries(critics);
    }

    private static double[] Entries(PaperCritics critics) =>
        [.. critics.TraceCritics().Select(critic => critic.Q).Flat(), .. critics.Gradient().Gain.Values];
}
