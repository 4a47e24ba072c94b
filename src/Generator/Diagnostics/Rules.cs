using Microsoft.CodeAnalysis;

namespace MalspiGen.Generator.Diagnostics;

/// <summary>Every diagnostic. Each message gives its cause and its remedy.</summary>
internal static class Rules
{
    private const string Category = "MalspiGen";

    public static readonly DiagnosticDescriptor NotPartial = new(
        "MALSPI001",
        "A scenario must be partial",
        "'{0}' must be partial to receive generated code; add the 'partial' modifier",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnsupportedClass = new(
        "MALSPI002",
        "This class cannot be a scenario",
        "'{0}' cannot be a scenario because {1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor BadSize = new(
        "MALSPI003",
        "A size is out of range",
        "{0} is {1}; give a number from {2} to {3}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor AgentOutOfRange = new(
        "MALSPI004",
        "An agent is out of range",
        "There is no agent {0}; use a number from {1} to {2}, or raise 'agents'",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor AgentRepeated = new(
        "MALSPI005",
        "An agent is sized twice",
        "Agent {0} has more than one [Agent] attribute; merge them into one",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnknownChoice = new(
        "MALSPI006",
        "An enum argument has no meaning",
        "{0} is not a valid {1}; use {2}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor BadShapeOption = new(
        "MALSPI007",
        "A shape option does not fit",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor SetsTooLarge = new(
        "MALSPI008",
        "The sets are too large to store",
        "The sets of '{0}' would hold more than {1} entries; {2}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor EdgeListNotFound = new(
        "MALSPI009",
        "An edge list cannot be found",
        "The edge list '{0}' {1}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor BadEdgeList = new(
        "MALSPI010",
        "An edge list cannot be read",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor OldLanguage = new(
        "MALSPI011",
        "The language version is too old",
        "Generated code needs C# 12 or later; raise or remove LangVersion in the project file",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor MissingScenario = new(
        "MALSPI012",
        "A network attribute has no effect",
        "[{0}] has no effect on '{1}'; add [Scenario], or make the class abstract so that scenarios can inherit it",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor LargeCritics = new(
        "MALSPI013",
        "Critics are too large to learn well",
        "Agent {0}'s critic spans {1} agents and has {2} features, so it needs more samples than that; {3}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor GeneralKernel = new(
        "MALSPI014",
        "Some critics use the general kernel",
        "{0} indirect critic(s) of '{1}' use the general kernel; only {2} shapes of up to {3} states and inputs get their own",
        Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor AliasedRuntime = new(
        "MALSPI015",
        "MalspiGen is hidden behind an extern alias",
        "Generated code cannot see MalspiGen behind the extern alias '{0}'; set Aliases=\"global,{0}\" on its reference",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor ForeignEdgeList = new(
        "MALSPI016",
        "An inherited edge list is read from this project",
        "'{1}' does not hold the edges of its '{0}', so this project's file of that name stands in; rebuild it with its own file",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor AmbiguousEdgeList = new(
        "MALSPI017",
        "A graph's file could mean another graph",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnknownValue = new(
        "MALSPI018",
        "An argument cannot be evaluated",
        "The generator cannot evaluate '{0}'; give a literal, or a constant that no other source generator writes",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true
    );
}
