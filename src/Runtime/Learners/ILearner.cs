using MalspiGen.Extending;
using MalspiGen.Sampling;

namespace MalspiGen.Learners;

/// <summary>A recipe at work. It is built from the network and the settings, is given rollouts, and gives gains.</summary>
internal interface ILearner
{
    /// <summary>The current gain. The learner may overwrite it in place, so callers clone what they keep.</summary>
    Gain Gain { get; }

    /// <summary>For each state, the magnitude at which a rollout is cut short. Empty for no limits.</summary>
    ReadOnlySpan<double> StateLimits => [];

    /// <summary>The number of rollouts that share a live iteration's samples, each with a step of its own.</summary>
    int Rollouts => 1;

    /// <summary>Hears how many iterations are left, with the one that now begins.</summary>
    void Expect(int iterations) { }

    /// <summary>Gets ready for a live rollout, and returns the gain to collect it under when the settings name none.</summary>
    Gain PlanRollout() => Gain;

    /// <summary>Takes in new samples. A live rollout, or a log's last, must stay as it is until the next step is done.</summary>
    void Add(Rollout rollout);

    /// <summary>One step of policy iteration, on the samples so far.</summary>
    void Improve();

    /// <summary>What the last step estimated, for a trace.</summary>
    Estimates Estimates() => new(null, []);

    /// <summary>Hears how the current gain did when it was measured.</summary>
    void Observe(Measurement measurement) { }

    /// <summary>Whether the step from an earlier gain was too small to matter, so that the same samples give no more.</summary>
    bool HasSettled(Gain before) => false;

    /// <summary>What the user should know about the learning so far.</summary>
    IEnumerable<Finding> Findings() => [];
}

/// <summary>The gradient of the summed cost, if there is one, and the critics' matrices.</summary>
internal sealed record Estimates(Gain? Gradient, IReadOnlyList<CriticTrace> Critics);

/// <summary>A learner that collects its data under its own gains, which the safeguard may take back.</summary>
internal interface IGuardedLearner : ILearner
{
    /// <summary>Hears that its gain blew up, and has been overwritten with an earlier one.</summary>
    void Retreat();

    /// <summary>Why its steps would stop short of the optimum, if they did.</summary>
    Finding Weakness();
}
