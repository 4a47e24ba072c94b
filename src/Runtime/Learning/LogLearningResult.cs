using MalspiGen.Learning;
using MalspiGen.Notes;

namespace MalspiGen;

/// <summary>What was learned from recorded data.</summary>
public sealed class LogLearningResult
{
    internal LogLearningResult(Verdict verdict) => Verdict = verdict;

    /// <summary>The gain to use. It has not been tried, so read <see cref="StabilityEvidence"/> first.</summary>
    public Gain Gain => Verdict.Gain;

    /// <summary>How learning ended.</summary>
    public LearningOutcome Outcome => Verdict.Outcome;

    /// <summary>The number of iterations done.</summary>
    public int Iterations => Verdict.Gains.Count - 1;

    /// <summary>Whether the gain had stopped changing.</summary>
    public bool Settled => Verdict.Settled;

    /// <summary>What the data says about the gain's stability, in a sentence or two.</summary>
    public string StabilityEvidence => Wording.Evidence(Verdict.Stability, Outcome);

    /// <summary>Warnings and advice, one sentence or two each.</summary>
    public IReadOnlyList<string> Notes => Verdict.Notes;

    internal long Transitions => Verdict.Samples;

    /// <summary>For each agent's critic.</summary>
    internal IReadOnlyList<CriticExcitation> Excitation => Verdict.Excitation;

    internal Verdict Verdict { get; }

    /// <summary>
    /// A new controller that runs <see cref="Gain"/>, with the targets, trims and limits that it was learned for.
    /// </summary>
    public Controller CreateController() => new(Gain, Verdict.Signals);
}
