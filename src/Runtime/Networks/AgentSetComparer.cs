namespace MalspiGen.Networks;

/// <summary>Compares ascending sets of agents by their members.</summary>
internal sealed class AgentSetComparer : IEqualityComparer<IReadOnlyList<int>>
{
    public static AgentSetComparer Instance { get; } = new();

    public bool Equals(IReadOnlyList<int>? x, IReadOnlyList<int>? y) => ReferenceEquals(x, y) || x!.SequenceEqual(y!);

    // A few members are enough, and keep the set of everyone cheap to look up once for each agent.
    public int GetHashCode(IReadOnlyList<int> set) => HashCode.Combine(set.Count, set[0], set[set.Count / 2], set[^1]);
}
