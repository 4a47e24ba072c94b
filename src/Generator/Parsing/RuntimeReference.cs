using Microsoft.CodeAnalysis;

namespace MalspiGen.Generator.Parsing;

/// <summary>How a project sees the runtime, which generated code names as global::MalspiGen.</summary>
internal static class RuntimeReference
{
    public static bool IsGlobal(Compilation compilation) =>
        compilation
            .GlobalNamespace.GetMembers("MalspiGen")
            .OfType<INamespaceSymbol>()
            .Any(space => !space.GetTypeMembers("Scenario").IsEmpty);

    /// <summary>The extern alias that the runtime is hidden behind, or null if it is not hidden.</summary>
    public static string? HidingAlias(Compilation compilation) =>
        !IsGlobal(compilation) && compilation.GetTypeByMetadataName("MalspiGen.Scenario") is { } scenario
            ? compilation.GetMetadataReference(scenario.ContainingAssembly)?.Properties.Aliases.FirstOrDefault()
            : null;
}
