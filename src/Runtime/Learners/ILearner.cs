using MalspiGen.Safeguard;
using MalspiGen.Sampling;

namespace MalspiGen.Recipes;

/// <summary>A recipe at work. It is built from the network and the settings, and sees nothing else but rollouts.</summary>
internal interface ILearner
{
    /// <summary>The current gain. The learner may overwrite it in place, so callers clone what they keep.</summary>
    Gain Gain { get; }

    /// <summary>The gain to collect the next rollout under, when the settings name none.</summary>
    Gain PlayGain { get; }

    /// <summary>For each state, the magnitude at which a rollout is cut short. Empty for no limits.</summary>
    ReadOnlySpan<double> StateLimits { get; }

    /// <summary>Takes in new samples. A live rollout, or a log's last, must stay as it is until the next step is done.</summary>
    void Add(Rollout rollout);

    /// <summary>One step of policy iteration, on the samples so far.</summary>
    void Improve();

    /// <summary>Hears how the current gain did when it was measured.</summary>
    void Observe(Measurement measurement) { }

    /// <summary>What to hand to the user, given the data so far.</summary>
    /// <param name="history">
    /// The initial gain, and the gain after each step; null for one that did badly when it was measured.
    /// </param>
    Conclusion Conclude(IReadOnlyList<Gain?> history);
}

/// <summary>A learner's last word: the gain to use, how learning went, and what the user should know.</summary>
internal sealed record Conclusion(Gain Gain, LearningOutcome Outcome, IReadOnlyList<string> Notes)
{
    /// <summary>What the fitted models say of the gain, if the learner asked them.</summary>
    public StabilityCheck? Stability { get; init; }
}
