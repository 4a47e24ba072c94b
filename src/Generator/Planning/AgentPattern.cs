namespace MalspiGen.Generator.Planning;

/// <summary>The number Slope · k + Offset.</summary>
internal readonly record struct Affine(long Slope, long Offset)
{
    public long At(int k) => (Slope * k) + Offset;
}

/// <summary>Consecutive agents, with both ends included.</summary>
internal readonly record struct AgentRange(Affine First, Affine Last);

/// <summary>Agents of one size whose sets are the same affine functions of k. A lone agent has only constants.</summary>
/// <param name="Agent">The agent that each k stands for.</param>
/// <param name="FirstK">The lowest k.</param>
/// <param name="Count">The number of agents.</param>
/// <param name="Sets">The ranges of each of the six sets.</param>
internal sealed record AgentPattern(Affine Agent, int FirstK, int Count, AgentRange[][] Sets)
{
    public int FirstAgent => (int)Agent.At(FirstK);

    public IEnumerable<int> Agents => Enumerable.Range(FirstK, Count).Select(k => (int)Agent.At(k));
}
