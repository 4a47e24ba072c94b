using System.Collections.Immutable;
using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Emitting;
using MalspiGen.Generator.Model;
using MalspiGen.Generator.Parsing;
using MalspiGen.Generator.Planning;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator;

/// <summary>Completes each [Scenario] class: attributes → declaration → sets → critic shapes → source.</summary>
/// <remarks>
/// Errors are reported here and advice by <see cref="ScenarioAnalyzer"/>. The compiler runs no analyzer once a declaration
/// fails to bind, which is just what happens to a class whose generated part is missing.
/// </remarks>
[Generator(LanguageNames.CSharp)]
public sealed class ScenarioGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var classes = context
            .SyntaxProvider.ForAttributeWithMetadataName(
                "MalspiGen.ScenarioAttribute",
                static (node, _) => node is TypeDeclarationSyntax,
                Read
            )
            .Where(static read => read is not null)
            .Select(static (read, _) => read!.Value);

        var outputs = classes
            .Select(static (read, _) => read.Declaration)
            .Combine(context.AdditionalTextsProvider.Collect())
            .Select(static (pair, cancellation) => EdgeFiles.Attach(pair.Left, pair.Right, cancellation))
            .WithTrackingName("Declarations")
            .Select(Compile)
            .WithTrackingName("Outputs");

        context.RegisterSourceOutput(outputs.SelectMany(static (output, _) => output.Files), static (production, file) =>
            production.AddSource(file.HintName, file.Text)
        );

        // Only a class with errors is joined with its locations again, so moving a sound one reruns nothing.
        context.RegisterSourceOutput(outputs.Where(static output => output.Errors.Count > 0).Combine(classes.Collect()), Report);
    }

    private static (Declaration Declaration, Sites Sites)? Read(
        GeneratorAttributeSyntaxContext context,
        CancellationToken cancellation
    )
    {
        if (context.TargetSymbol is not INamedTypeSymbol type)
        {
            return null;
        }

        // [Scenario] on two parts of a class is the compiler's error to report; the class is still generated only once.
        var attribute = type.GetAttributes().FirstOrDefault(candidate => AttributeReader.KindOf(candidate) == "Scenario");
        bool isFirstPart =
            attribute?.ApplicationSyntaxReference is { } first
            && context.TargetNode.SyntaxTree == first.SyntaxTree
            && context.TargetNode.Span.Contains(first.Span);
        return isFirstPart ? AttributeReader.Read(type, context.SemanticModel.Compilation, cancellation) : null;
    }

    private static Output Compile(Declaration declaration, CancellationToken cancellation)
    {
        var (plan, problems) = ScenarioPlan.Create(declaration, cancellation);
        GeneratedFile[] files = plan switch
        {
            _ when !declaration.CanExtend => [],
            null => [ScenarioEmitter.EmitPlaceholder(declaration.Type, declaration.RuntimeAlias)],
            _ =>
            [
                ScenarioEmitter.Emit(declaration.Type, plan, cancellation),
                KernelFileEmitter.Emit(declaration.Type, plan, cancellation),
                DocumentationEmitter.Emit(declaration, plan, cancellation),
            ],
        };
        return new(declaration.Type, new(files), new(problems.Where(problem => problem.IsError)));
    }

    private static void Report(
        SourceProductionContext production,
        (Output Output, ImmutableArray<(Declaration Declaration, Sites Sites)> Classes) joined
    )
    {
        // Two file-local classes can share a name, so the match must also have every site.
        var sites = joined
            .Classes.First(read =>
                read.Declaration.Type == joined.Output.Type
                && joined.Output.Errors.All(error => error.Site < read.Sites.Locations.Count)
            )
            .Sites;
        foreach (var error in joined.Output.Errors)
        {
            production.ReportDiagnostic(error.ToDiagnostic(sites.Locations));
        }
    }

    private sealed record Output(TypeName Type, EquatableArray<GeneratedFile> Files, EquatableArray<Problem> Errors);
}
