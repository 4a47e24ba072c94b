using System.Text.Json.Serialization;
using MalspiGen.Experiments.Sweeps;

namespace MalspiGen.Experiments.Results;

/// <summary>
/// The result of 'run'. With no results in it yet, it is a sweep's manifest.
/// </summary>
internal sealed record RunDocument : StoredDocument
{
    public required string Scenario { get; init; }

    public string? Source { get; init; }

    public required StoredSettings Settings { get; init; }

    public Shard? Shard { get; init; }

    public double? InitialCost { get; init; }

    public double? StructuredCost { get; init; }

    public double? RiccatiCost { get; init; }

    public required CellResult[] Results { get; init; }

    public required StoredNetwork Network { get; init; }

    [JsonIgnore]
    public IEnumerable<RunRecord> Runs => Results.SelectMany(cell => cell.Runs);

    /// <summary>The initial cost alone cannot tell, since an unstable gain has none.</summary>
    [JsonIgnore]
    public bool HasExactCosts => InitialCost is not null || Runs.Any(run => run.Costs is not null);
}

/// <summary>The runs of one point of the grid.</summary>
internal sealed record CellResult
{
    public required Architecture Architecture { get; init; }

    public required RecipeName Recipe { get; init; }

    public required int Samples { get; init; }

    public required ExplorationLevel Exploration { get; init; }

    public double SecondsPerIteration { get; init; }

    public required RunRecord[] Runs { get; init; }
}

/// <summary>One seed's run. A null cost stands for an unstable gain.</summary>
internal sealed record RunRecord
{
    public required int Seed { get; init; }

    /// <summary>The release that did the run. A resumed sweep can have several.</summary>
    public string? Version { get; init; }

    public required LearningOutcome Outcome { get; init; }

    public bool Diverged => Outcome == LearningOutcome.Diverged;

    /// <summary>The exact J of the gain handed over, or without exact costs its measured one.</summary>
    public double? GainCost { get; init; }

    /// <summary>What the gain handed over was seen to cost, if it was tried.</summary>
    public double? MeasuredCost { get; init; }

    /// <summary>The average cost of the steps that were collected.</summary>
    public double? ExploringCost { get; init; }

    /// <summary>The steps that were collected, those that found the exploration or the operating point included.</summary>
    public long? Samples { get; init; }

    /// <summary>The further steps, without exploration, that measured the gains.</summary>
    public long? EvaluationSamples { get; init; }

    /// <summary>The standard deviation of each input's noise in the last rollout.</summary>
    public double?[]? ExplorationLevels { get; init; }

    public StoredStability? Stability { get; init; }

    /// <summary>The median time from a finished rollout to the new gain, on this run's share of the threads.</summary>
    public double SecondsPerIteration { get; init; }

    /// <summary>The exact J after 0, 1, 2, ... iterations.</summary>
    public double?[]? Costs { get; init; }

    /// <summary>The measured cost of the same gains, without exploration.</summary>
    public required double?[] SimulatedCosts { get; init; }

    /// <summary>With a trace on a plant, each iteration's mean relative error in its critics' Q matrices.</summary>
    public double?[]? QErrors { get; init; }

    /// <summary>Likewise the angle of its gradient to the true one, in degrees.</summary>
    public double?[]? GradientAngles { get; init; }

    public required string[] Notes { get; init; }

    public required double[][][] Gain { get; init; }

    /// <summary>The settings' signals, with the targets, trims and integral times that this run found.</summary>
    public Signals? Signals { get; init; }

    /// <summary>Null on a simulated plant, and for a network too large to rank links on.</summary>
    public StoredModel? Model { get; init; }

    /// <summary>The exact costs where there are any, and else the measured ones.</summary>
    [JsonIgnore]
    public double?[] Curve => Costs ?? SimulatedCosts;
}

/// <summary>A finished run in a sweep's folder, with the fingerprint of the sweep that it belongs to.</summary>
internal sealed record SavedRun : StoredDocument
{
    public required string Sweep { get; init; }

    public required int Index { get; init; }

    public required RunRecord Run { get; init; }
}
