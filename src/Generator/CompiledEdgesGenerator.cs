using MalspiGen.Generator.Emitting;
using MalspiGen.Generator.GraphFiles;
using MalspiGen.Generator.Model;
using MalspiGen.Generator.Parsing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator;

/// <summary>Stores the edges of each inheritable [EdgeList] in its assembly, since heirs elsewhere cannot see the file.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class CompiledEdgesGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var attributes = context
            .SyntaxProvider.ForAttributeWithMetadataName(
                "MalspiGen.EdgeListAttribute",
                static (node, _) => node is ClassDeclarationSyntax,
                Read
            )
            .Where(static declaration => declaration is not null)
            .Combine(context.AdditionalTextsProvider.Collect())
            .Select(static (pair, cancellation) => EdgeFiles.Attach(pair.Left!, pair.Right, cancellation))
            .SelectMany(static (declaration, _) => Compile(declaration));

        context.RegisterSourceOutput(attributes.Collect(), static (production, all) =>
        {
            if (!all.IsEmpty)
            {
                production.AddSource(CompiledEdgesEmitter.HintName, CompiledEdgesEmitter.Emit(all.Distinct()));
            }
        });
    }

    private static Declaration? Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellation) =>
        context.TargetSymbol is INamedTypeSymbol { IsSealed: false } type
        && RuntimeReference.IsGlobal(context.SemanticModel.Compilation)
            ? AttributeReader.Read(type, context.SemanticModel.Compilation, cancellation).Declaration
            : null;

    /// <summary>A file with errors is left out. The scenarios that use it report them.</summary>
    private static IEnumerable<string> Compile(Declaration declaration) =>
        from named in GraphFile.AllOf(declaration)
        where named.List.Library is null
        let edges = named.File.Read()
        where !named.File.HasProblems
        select CompiledEdgesEmitter.Attribute(named.List.File!, named.File.FirstAgent, edges);
}
