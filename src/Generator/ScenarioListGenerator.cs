using MalspiGen.Generator.Emitting;
using MalspiGen.Generator.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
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
                found.TargetSymbol is INamedTypeSymbol type && CanCreate(type, found.SemanticModel, cancellation)
                    ? NameOf(type)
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

    private static string NameOf(INamedTypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    /// <summary>Whether 'new T()' compiles anywhere in the assembly.</summary>
    private static bool CanCreate(INamedTypeSymbol type, SemanticModel model, CancellationToken cancellation)
    {
        if (type.IsAbstract || !AttributeReader.Read(type, model.Compilation, cancellation).Declaration.CanExtend)
        {
            return false;
        }

        // The compiler chooses among the constructors, as it would at the top of the file.
        var creation = SyntaxFactory.ParseExpression($"new {NameOf(type)}()");
        return model.GetSpeculativeSymbolInfo(0, creation, SpeculativeBindingOption.BindAsExpression).Symbol is { } constructor
            && model.Compilation.IsSymbolAccessibleWithin(constructor, model.Compilation.Assembly)
            && !IsForbidden(constructor)
            && (!HasRequiredMembers(type) || Attributes(constructor, "SetsRequiredMembersAttribute").Any());
    }

    private static bool IsForbidden(ISymbol symbol) =>
        symbol is not INamespaceSymbol
        && (
            Attributes(symbol, "ObsoleteAttribute").Any(obsolete => obsolete.ConstructorArguments is [_, { Value: true }])
            || IsForbidden(symbol.ContainingSymbol)
        );

    private static IEnumerable<AttributeData> Attributes(ISymbol symbol, string name) =>
        symbol.GetAttributes().Where(attribute => attribute.AttributeClass?.Name == name);

    private static bool HasRequiredMembers(INamedTypeSymbol? type) =>
        type is not null
        && (
            type.GetMembers().Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true })
            || HasRequiredMembers(type.BaseType)
        );
}
