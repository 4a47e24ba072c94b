using MalspiGen.Learning;
using MalspiGen.Safeguard;

namespace MalspiGen;

/// <summary>What was learned from recorded data.</summary>
public sealed class LogLearningResult
{
    internal LogLearningResult() { }

    /// <summary>The gain to use. It has not been tried, so read <see cref="StabilityEvidence"/> first.</summary>
    public Gain Gain { get; internal init; } = null!;

    /// <summary>How learning ended.</summary>
    public LearningOutcome Outcome { get; internal init; }

    /// <summary>The number of iterations done.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Whether the gain had stopped changing.</summary>
    public bool Settled { get; internal init; }

    /// <summary>What the data says about the gain's stability, in a sentence or two.</summary>
    public string StabilityEvidence { get; internal init; } = "";

    /// <summary>Warnings and advice, one sentence or two each.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    internal long Transitions { get; init; }

    /// <summary>For each agent's critic.</summary>
    internal IReadOnlyList<CriticExcitation> Excitation { get; init; } = [];

    internal StabilityCheck? Stability { get; init; }
}
