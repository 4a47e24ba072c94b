using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using MalspiGen.Models;

namespace MalspiGen.Learning;

/// <summary>All that a run found, whatever its data came from. The two public results are views of it.</summary>
internal sealed record Verdict
{
    public required Gain Gain { get; init; }

    /// <summary>The signals that the gain works in, with every target, trim and integral time that was found filled in.</summary>
    public Signals? Signals { get; init; }

    public required LearningOutcome Outcome { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>The initial gain, and the gain after each iteration.</summary>
    public required IReadOnlyList<Gain> Gains { get; init; }

    public required IReadOnlyList<double> MeasuredCosts { get; init; }

    /// <summary>For each iteration, the wall time from its samples to the new gain.</summary>
    public required IReadOnlyList<double> StepSeconds { get; init; }

    /// <summary>Whether the last iteration on a log left the gain as it was.</summary>
    public bool Settled { get; init; }

    /// <summary>The steps of a log that were used, or all the live ones that were collected.</summary>
    public long Samples { get; init; }

    /// <summary>The live steps that measured gains.</summary>
    public long EvaluationSamples { get; init; }

    public StabilityCheck? Stability { get; init; }

    /// <summary>On a log, the best fit to it, if there is one.</summary>
    public FittedModel? Fitted { get; init; }

    /// <summary>The best fit to any data, if it is small enough to rank links on.</summary>
    public LinearModel? SmallModel { get; init; }

    /// <summary>On a log, for each agent's critic.</summary>
    public IReadOnlyList<CriticExcitation> Excitation { get; init; } = [];

    /// <summary>On live data, the standard deviation of each input's exploration in the last rollout.</summary>
    public IReadOnlyList<double> Exploration { get; init; } = [];

    /// <summary>On live data, the average stage cost per agent over all the steps that were collected.</summary>
    public double? ExploringCost { get; init; }

    /// <summary>What the environment threw, if it did.</summary>
    public Exception? Failure { get; init; }
}
