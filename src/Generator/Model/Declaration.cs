using MalspiGen.Generator.Diagnostics;

namespace MalspiGen.Generator.Model;

/// <summary>What a class's attributes say. It holds no symbol or position, so an unrelated edit leaves it equal.</summary>
internal sealed record Declaration(TypeName Type)
{
    /// <summary>Whether a second part can be added to the class without causing errors of its own.</summary>
    public bool CanExtend { get; init; }

    /// <summary>The extern alias that hides the runtime from generated code, if one does.</summary>
    public string? RuntimeAlias { get; init; }

    /// <summary>Whether the class's own documentation has remarks.</summary>
    public bool HasRemarks { get; init; }

    /// <summary>Null when an argument has no value. The compiler reports one that is still being typed.</summary>
    public ScenarioArguments? Scenario { get; init; }

    public EquatableArray<AgentArguments> Agents { get; init; }

    public EquatableArray<TopologyArguments> Topologies { get; init; }

    public EquatableArray<EdgeArguments> Edges { get; init; }

    public EquatableArray<EdgeListArguments> EdgeLists { get; init; }

    /// <summary>What is wrong with the class itself.</summary>
    public EquatableArray<Problem> Problems { get; init; }
}

/// <summary>Where a class lives, in the form needed to declare another part of it.</summary>
/// <param name="Namespace">Null for the global namespace.</param>
/// <param name="Containers">The enclosing types from the outside in, such as "struct Outer".</param>
/// <param name="Name">The class's name, escaped if it is a keyword.</param>
/// <param name="FullName">Unique in the compilation.</param>
/// <param name="HasBase">Whether the class already derives from a scenario.</param>
internal sealed record TypeName(string? Namespace, EquatableArray<string> Containers, string Name, string FullName, bool HasBase);

/// <summary>An attribute argument, and the number under which its location is kept.</summary>
internal readonly record struct Argument(int Value, int Site);

internal sealed record ScenarioArguments(
    Argument Agents,
    Argument States,
    Argument Inputs,
    Argument? Hops,
    MemoryArguments Memory
);

internal sealed record MemoryArguments(Argument? PastStates, Argument? PastInputs, Argument? Integrators);

/// <summary>An [Agent] attribute. Its depth is 0 on the class itself, 1 on its base, and so on.</summary>
internal sealed record AgentArguments(Argument Index, Argument? States, Argument? Inputs, MemoryArguments Memory, int Depth);

internal sealed record TopologyArguments(
    Argument Coupling,
    Argument Shape,
    Argument? Direction,
    Argument? Columns,
    Argument? Branching
);

internal sealed record EdgeArguments(Argument Coupling, Argument From, Argument To, Argument? Direction);

internal sealed record EdgeListArguments(Argument Coupling, string? File, int FileSite, Argument? Direction, Argument? FirstAgent)
{
    /// <summary>The other assembly that the attribute is inherited from, if it is.</summary>
    public string? Library { get; init; }

    /// <summary>The edges that the library holds, or else the additional files that the name matches.</summary>
    public EquatableArray<EdgeFile> Matches { get; init; }
}

/// <summary>An additional file, or with no path a library's copy of one. Its text is null when it could not be read.</summary>
internal sealed record EdgeFile(string? Path, string? Text);
