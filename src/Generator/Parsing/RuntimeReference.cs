using Microsoft.CodeAnalysis;

namespace MalspiGen.Generator.Parsing;

/// <summary>How a project sees the runtime, which generated code names as global::MalspiGen.</summary>
internal static class RuntimeReference
{
    private const string Scenario = "MalspiGen.Scenario";

    // This lookup skips references that have only an alias.
    public static bool IsGlobal(Compilation compilation) => compilation.GetTypeByMetadataName(Scenario) is not null;

    /// <summary>The extern alias that the runtime is hidden behind, or null if it is not hidden.</summary>
    public static string? HidingAlias(Compilation compilation)
    {
        var aliases =
            from reference in compilation.References
            from alias in reference.Properties.Aliases
            where alias != MetadataReferenceProperties.GlobalAlias
            let assembly = compilation.GetAssemblyOrModuleSymbol(reference) as IAssemblySymbol
            where assembly?.GetTypeByMetadataName(Scenario) is not null
            select alias;
        return IsGlobal(compilation) ? null : aliases.FirstOrDefault();
    }
}
