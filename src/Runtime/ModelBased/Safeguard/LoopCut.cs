namespace MalspiGen.ModelBased.Safeguard;

/// <summary>
/// A place to cut a loop at and measure it: one of an agent's inputs, or one of its readings with an integrator.
/// </summary>
internal readonly record struct LoopCut(int Agent, bool IsInput, int Index)
{
    /// <summary>Every input in order, and then every such reading.</summary>
    public static LoopCut[] All(Network network)
    {
        return [.. Each(isInput: true, network.Inputs), .. Each(isInput: false, network.Integrators)];

        IEnumerable<LoopCut> Each(bool isInput, Func<int, int> count) =>
            from agent in Enumerable.Range(0, network.AgentCount)
            from index in Enumerable.Range(0, count(agent))
            select new LoopCut(agent, isInput, index);
    }

    /// <summary>Among all of a network's states and then all of its inputs.</summary>
    public int Position(Network network) =>
        Index + (IsInput ? network.StateCount + network.InputOffset(Agent) : network.StateOffset(Agent));
}
