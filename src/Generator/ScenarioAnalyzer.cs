using System.Collections.Immutable;
using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.GraphFiles;
using MalspiGen.Generator.Model;
using MalspiGen.Generator.Parsing;
using MalspiGen.Generator.Planning;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace MalspiGen.Generator;

/// <summary>Gives the advice that does not stop a build, which #pragma and .editorconfig can turn off.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ScenarioAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        ImmutableArray.Create(
            Rules.MissingScenario,
            Rules.LargeCritics,
            Rules.GeneralKernel,
            Rules.ForeignEdgeList,
            Rules.AmbiguousEdgeList
        );

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
    }

    private static void Analyze(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.GetAttributes().FirstOrDefault(attribute => AttributeReader.KindOf(attribute) is not null) is not { } first)
        {
            return;
        }

        if (!AttributeReader.IsScenario(type) && !type.IsAbstract)
        {
            var location = first.ApplicationSyntaxReference?.GetSyntax(context.CancellationToken).GetLocation();
            string? kind = AttributeReader.KindOf(first);
            context.ReportDiagnostic(Diagnostic.Create(Rules.MissingScenario, location, kind, type.Name));
            return;
        }

        var (declaration, sites) = AttributeReader.Read(type, context.Compilation, context.CancellationToken);
        declaration = EdgeFiles.Attach(declaration, context.Options.AdditionalFiles, context.CancellationToken);
        var (_, problems) = ScenarioPlan.Create(declaration, context.CancellationToken);
        foreach (var advice in problems.Where(problem => !problem.IsError).Concat(FileWarnings(declaration)))
        {
            context.ReportDiagnostic(advice.ToDiagnostic(sites.Locations));
        }
    }

    private static IEnumerable<Problem> FileWarnings(Declaration declaration)
    {
        foreach (var (_, file) in GraphFile.AllOf(declaration))
        {
            file.Read();
            if (file is { HasProblems: false, Warning: { } warning })
            {
                yield return warning;
            }
        }
    }
}
