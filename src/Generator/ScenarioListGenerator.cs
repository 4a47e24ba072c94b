using MalspiGen.Generator.Emitting;
using MalspiGen.Generator.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator;

/// <summary>Gives a program the list of its scenarios. A library has no command line, and gets none.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ScenarioListGenerator : IIncrementalGenerator
{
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
        var program = context.CompilationProvider.Select(
            static (compilation, _) =>
                (
                    IsProgram: compilation.Options.OutputKind is OutputKind.ConsoleApplication or OutputKind.WindowsApplication
                        && RuntimeReference.IsGlobal(compilation),
                    HasAttribute: compilation.Assembly.GetTypeByMetadataName("Microsoft.CodeAnalysis.EmbeddedAttribute")
                        is not null
                )
        );
        context.RegisterSourceOutput(classes.Collect().Combine(program), static (production, found) =>
        {
            if (found.Right.IsProgram)
            {
                string list = ScenarioListEmitter.Emit(found.Left.OfType<string>().Distinct());
                production.AddSource(
                    ScenarioListEmitter.HintName,
                    found.Right.HasAttribute ? list : list + ScenarioListEmitter.EmbeddedAttribute
                );
            }
        });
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
            symbol
                .GetAttributes()
                .Any(attribute =>
                    attribute.AttributeClass?.Name
                        is "ObsoleteAttribute"
                            or "ExperimentalAttribute"
                            or "RequiresUnreferencedCodeAttribute"
                            or "RequiresDynamicCodeAttribute"
                ) || IsDiscouraged(symbol.ContainingSymbol)
        );

    private static bool HasRequiredMembers(INamedTypeSymbol? type) =>
        type is not null
        && (
            type.GetMembers().Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true })
            || HasRequiredMembers(type.BaseType)
        );
}
