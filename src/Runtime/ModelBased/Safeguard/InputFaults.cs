using MalspiGen.Learners;
using MalspiGen.ModelBased.Identification;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>Finds why the data does not show what an agent's inputs do. Such an agent's gain stays as it is.</summary>
internal static class InputFaults
{
    private static readonly Thresholds Limits = Thresholds.Standard;

    /// <summary>Null if the effect of the agent's inputs can be relied on, or it has none.</summary>
    public static Finding? Of(FittedModel fitted, int agent)
    {
        if (fitted.Network.Inputs(agent) == 0)
        {
            return null;
        }

        var origin = fitted.OriginOfInputs(agent);
        if (origin?.SameRow > Limits.SameRowShare && !fitted.TrustsTiming)
        {
            return new InputsActInSameRow();
        }

        // A controller's own law fits the data as well as the process does, so only other moves tell them apart.
        if (origin?.Samples > 0 && origin.Value.Samples * origin.Value.Unexplained < Limits.ExcitationThreshold)
        {
            return new UnderFeedback();
        }

        // A model of the noise explains much of a slow response too. In open loop that only widens the standard errors.
        bool isOpenLoop = origin?.Samples * (1 - origin?.Unexplained) < Limits.ExcitationThreshold;
        bool hasStages = fitted[agent].Estimate.Order > 0;
        double needed = hasStages && isOpenLoop ? Limits.OpenLoopExcitation : Limits.ExcitationThreshold;
        return fitted.EvidenceOf(agent) > needed ? null : IsMostlyFeedback(fitted, agent) ? new UnderFeedback() : new Unexcited();
    }

    /// <summary>For each agent, whether it has a fault.</summary>
    public static bool[] Marks(FittedModel fitted) =>
        [.. Enumerable.Range(0, fitted.Network.AgentCount).Select(agent => Of(fitted, agent) is not null)];

    /// <summary>The first agent's fault, with all the agents that have the same; null if there is none.</summary>
    public static Stall? First(FittedModel fitted)
    {
        Finding?[] faults = [.. Enumerable.Range(0, fitted.Network.AgentCount).Select(agent => Of(fitted, agent))];
        return Array.Find(faults, fault => fault is not null) is { } first
            ? new(SomeAgents.Marked([.. faults.Select(fault => fault == first)])!.Value, first)
            : null;
    }

    /// <summary>The agents with stages whose inputs mostly followed the readings; null if there are none.</summary>
    public static Stall? Feedback(FittedModel fitted)
    {
        var agents = Enumerable.Range(0, fitted.Network.AgentCount);
        bool[] marks = [.. agents.Select(agent => fitted[agent].Estimate.Order > 0 && IsMostlyFeedback(fitted, agent))];
        return SomeAgents.Marked(marks) is { } marked ? new(marked, new UnderFeedback()) : null;
    }

    private static bool IsMostlyFeedback(FittedModel fitted, int agent) =>
        fitted.OriginOfInputs(agent)?.Unexplained < Limits.FeedbackShare;
}
