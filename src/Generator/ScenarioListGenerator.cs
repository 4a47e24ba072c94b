using MalspiGen.Generator.Emitting;
using MalspiGen.Generator.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator;

/// <summary>Gives a program the list of its scenarios. A library has no command line, and gets none.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ScenarioListGenerator : IIncrementalGenerator
{
    private static readonly HashSet<string?> WarningAttributes =
    [
        "ObsoleteAttribute",
        "ExperimentalAttribute",
        "RequiresUnreferencedCodeAttribute",
        "RequiresDynamicCodeAttribute",
    ];

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var classes = context.SyntaxProvider.ForAttributeWithMetadataName(
            "MalspiGen.ScenarioAttribute",
            static (node, _) => node is ClassDeclarationSyntax,
            static (found, cancellation) =>
                found.TargetSymbol is INamedTypeSymbol type && CanCreate(type, found.SemanticModel.Compilation, cancellation)
                    ? type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat)
                    : null
        );
        var program = context.CompilationProvider.Select(static (compilation, _) => Describe(compilation));
        context.RegisterSourceOutput(classes.Collect().Combine(program), static (production, found) =>
        {
            var (names, (isProgram, hasEmbeddedAttribute)) = found;
            if (isProgram)
            {
                string list = ScenarioListEmitter.Emit(names.OfType<string>().Distinct());
                string attribute = hasEmbeddedAttribute ? "" : ScenarioListEmitter.EmbeddedAttribute;
                production.AddSource(ScenarioListEmitter.HintName, list + attribute);
            }
        });
    }

    private static (bool IsProgram, bool HasEmbeddedAttribute) Describe(Compilation compilation)
    {
        bool isExecutable = compilation.Options.OutputKind is OutputKind.ConsoleApplication or OutputKind.WindowsApplication;
        var embedded = compilation.Assembly.GetTypeByMetadataName("Microsoft.CodeAnalysis.EmbeddedAttribute");
        return (isExecutable && RuntimeReference.IsGlobal(compilation), embedded is not null);
    }

    /// <summary>Whether 'new T()' compiles anywhere in the assembly, with no warning.</summary>
    private static bool CanCreate(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellation) =>
        !type.IsAbstract
        && AttributeReader.Read(type, compilation, cancellation).Declaration.CanExtend
        && type.InstanceConstructors.FirstOrDefault(constructor => constructor.Parameters.IsEmpty) is { } plain
        && compilation.IsSymbolAccessibleWithin(plain, compilation.Assembly)
        && !IsDiscouraged(plain)
        && !HasRequiredMembers(type);

    private static bool IsDiscouraged(ISymbol? symbol) =>
        symbol is not (null or INamespaceSymbol)
        && (
            symbol.GetAttributes().Any(attribute => WarningAttributes.Contains(attribute.AttributeClass?.Name))
            || IsDiscouraged(symbol.ContainingSymbol)
        );

    private static bool HasRequiredMembers(INamedTypeSymbol? type) =>
        type is not null
        && (
            type.GetMembers().Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true })
            || HasRequiredMembers(type.BaseType)
        );
}
