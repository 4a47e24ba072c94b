namespace MalspiGen;

/// <summary>The three graphs of a network. Combine them with <c>|</c>.</summary>
[Flags]
public enum Coupling
{
    /// <summary>The source's state and input drive the target's next state.</summary>
    State = 1,

    /// <summary>The target's controller reads the source's state.</summary>
    Observation = 2,

    /// <summary>The source's state and input enter the target's cost.</summary>
    Cost = 4,
}

/// <summary>Standard sets of edges over agents 0 to N − 1.</summary>
public enum Shape
{
    /// <summary>i → i + 1.</summary>
    Chain,

    /// <summary>i ↔ i + 1.</summary>
    TwoWayChain,

    /// <summary>i → i + 1, and the last agent → 0.</summary>
    Ring,

    /// <summary>i ↔ i + 1, and the last agent ↔ 0.</summary>
    TwoWayRing,

    /// <summary>0 → every other agent.</summary>
    Star,

    /// <summary>Parent → child, numbered level by level from the root, 0.</summary>
    Tree,

    /// <summary>Both ways between neighbours in a rectangle, numbered row by row.</summary>
    Grid,

    /// <summary>Every agent → every other.</summary>
    Complete,

    /// <summary>Each even agent → both its neighbours on a ring, as in the paper's Example 1.</summary>
    AlternatingRing,
}

/// <summary>Which way declared edges point.</summary>
public enum Direction
{
    /// <summary>As written.</summary>
    Forward,

    /// <summary>The other way.</summary>
    Reverse,

    /// <summary>Both ways.</summary>
    Both,
}
