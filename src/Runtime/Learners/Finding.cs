namespace MalspiGen.Learners;

/// <summary>A fact about a run that the user should know. <c>Notes</c> puts it into words.</summary>
internal abstract record Finding
{
    /// <summary>The outcome that follows from it, if one does.</summary>
    public LearningOutcome? Outcome { get; init; }
}

/// <summary>Some agents, by the first of them and their number.</summary>
internal readonly record struct SomeAgents(int First, int Count)
{
    /// <summary>The agents that are marked; null if none is.</summary>
    public static SomeAgents? Marked(bool[] marks) =>
        Array.IndexOf(marks, true) is >= 0 and int first ? new(first, marks.Count(mark => mark)) : null;
}

/// <summary>The state ran away while data was collected, under a gain that the learner cannot change.</summary>
internal sealed record CollectionBlewUp : Finding;

internal sealed record GainOverflowed : Finding;

internal sealed record LastGainBlowsUp : Finding;

internal sealed record EnvironmentStopped(string Message, int Iterations) : Finding;

internal sealed record LearnerStopped(string Message, int Iteration) : Finding;

internal sealed record RolloutsCutShort(int Count) : Finding;

/// <summary>Some gains measured clearly worse than earlier ones.</summary>
internal sealed record GainsRuledOut(int Count) : Finding;

/// <summary>Some agents could take no step, for a cause.</summary>
internal sealed record Stall(SomeAgents Agents, Finding Cause) : Finding;
