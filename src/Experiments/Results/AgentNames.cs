using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Results;

/// <summary>Agents have no names of their own, so figures call each by its first state.</summary>
internal static class AgentNames
{
    /// <summary>Null if the user named none of those.</summary>
    public static string[]? Of(Signals? signals)
    {
        string[] names = [.. (signals?.Agents ?? []).Select(agent => agent.States[0].Name)];
        return names.Where((name, agent) => name != DefaultNames.State(agent, 0)).Any() ? names : null;
    }
}
