namespace MalspiGen.Experiments.Scaffolding.Declaring;

/// <summary>All that was found out about a scenario, ready to be written.</summary>
/// <param name="Network">Its agents and graphs.</param>
/// <param name="Source">Where it came from.</param>
internal sealed record Draft(Network Network, string Source)
{
    /// <summary>The text of its plant file, if it has one.</summary>
    public string? Plant { get; init; }

    /// <summary>The text of its signals file, if it has one.</summary>
    public string? Signals { get; init; }

    /// <summary>State edges that the data can neither show nor rule out. They are not declared.</summary>
    public IReadOnlyList<UndecidedEdge> Undecided { get; init; } = [];

    /// <summary>What was assumed, changed or left out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

internal sealed record UndecidedEdge(int From, int To, string Reason);
