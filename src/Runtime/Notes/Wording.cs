using MalspiGen.Learners;

namespace MalspiGen.Notes;

/// <summary>Puts findings into words. The findings of each wing have a file of their own.</summary>
/// <param name="isLive">Whether the data came from a running system, and not from a log.</param>
internal sealed partial class Wording(bool isLive)
{
    private string MoreData =>
        (isLive ? "More exploration or more samples" : "A longer log, or one with larger moves of the inputs,") + " would help.";

    public string Of(Finding finding) =>
        OfLoop(finding)
        ?? OfCritics(finding)
        ?? OfModel(finding)
        ?? throw new ArgumentException($"{finding.GetType().Name} has no wording.", nameof(finding));

    private static string Named(SomeAgents agents) =>
        agents.Count > 1 ? $"agent {agents.First} and {agents.Count - 1} other(s)" : $"agent {agents.First}";

    private string? OfLoop(Finding finding) =>
        finding switch
        {
            CollectionBlewUp => "The state blew up under the gain that data is collected with. Start from a stabilizing gain.",
            GainOverflowed => "The gain overflowed. Lower the rate, or use the pooled recipe.",
            LastGainBlowsUp => "The state blows up under the last gain. Lower the rate, or use the pooled recipe.",
            EnvironmentStopped(var message, var done) => $"{message} The gain is from the {done} iteration(s) before that.",
            LearnerStopped(var message, var iteration) => $"{message} That ended the run in iteration {iteration}.",
            RolloutsCutShort(var count) =>
                $"{count} rollout(s) blew up and were cut short. Learning went back to an earlier gain each time.",
            GainsRuledOut(var count) =>
                $"{count} gain(s) measured clearly worse than an earlier one, and were ruled out whatever the model said.",
            Stall(var agents, var cause) when finding.Outcome == LearningOutcome.Stalled =>
                $"Learning stalled for {Named(agents)}: {Of(cause)}",
            Stall(var agents, var cause) => $"For {Named(agents)}, {Of(cause)}",
            _ => null,
        };
}
