using MalspiGen.Learning;

namespace MalspiGen.Tests;

/// <summary>A plant or rig file, with the class of controller to learn on it and the file's own optimum for that class.</summary>
public sealed class Testbed
{
    private const int LogRows = 15_000;

    private readonly double optimum;
    private readonly double exploration;

    public Testbed(string file, int? hops, int pastStates = 0, int pastInputs = 0)
    {
        var json = TestData.Json(file);
        (Scenario, Plant) = TestData.Load(file, hops, pastStates, pastInputs);
        exploration = (double?)json["exploration"] ?? 1;
        optimum = (pastStates, pastInputs) switch
        {
            (0, 0) => (double)json["expected"]!["structuredCost"]!,
            (2, 2) => (double)json["expected"]!["structuredCostWithTwoLags"]!,
            _ => ExactAnalysis.Cost(Plant, ExactAnalysis.StructuredOptimum(Plant)),
        };
    }

    public Scenario Scenario { get; }

    public Plant Plant { get; }

    public double Start => RatioOf(Plant.InitialGain);

    /// <summary>Learns on the plant, at the file's exploration unless the settings choose it.</summary>
    public Trial Run(LearningSettings settings)
    {
        var result = Malspi.LearnOnPlant(Scenario, Plant, settings with { Exploration = exploration });
        return Trial.Of(RatioOf(result.Gain), result.Gain, result.Gains[0], result.Outcome, result.Notes);
    }

    /// <summary>Learns from one log of 15,000 rows, until the gain settles, as 'learn' does.</summary>
    public Trial Learn(LearningSettings settings)
    {
        var log = Recordings.Record(Scenario, Plant, LogRows, exploration, settings.Seed);
        var whole = settings with { InitialGain = Plant.InitialGain, Iterations = Convergence.MostIterations };
        var result = PreparedRun.RunOnLog(Scenario, log, whole, stopWhenSettled: true, CancellationToken.None);
        return Trial.Of(RatioOf(result.Gain), result.Gain, Plant.InitialGain, result.Outcome, result.Notes);
    }

    private double RatioOf(Gain gain) => ExactAnalysis.Cost(Plant, gain) / optimum;
}
