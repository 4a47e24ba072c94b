using System.Collections.Immutable;
using System.Composition;
using MalspiGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.CodeFixes;

/// <summary>Offers the edit for each diagnostic that has one plain remedy.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
[Shared]
public sealed class ScenarioFixProvider : CodeFixProvider
{
    private const string NotPartial = "MALSPI001";
    private const string AgentRepeated = "MALSPI005";
    private const string MissingScenario = "MALSPI012";

    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        [NotPartial, "MALSPI002", AgentRepeated, "MALSPI007", "MALSPI008", MissingScenario, "MALSPI013"];

    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        if (await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false) is not { } model)
        {
            return;
        }

        var root = await model.SyntaxTree.GetRootAsync(context.CancellationToken).ConfigureAwait(false);
        foreach (var diagnostic in context.Diagnostics)
        {
            var node = root.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true);
            if (node.FirstAncestorOrSelf<TypeDeclarationSyntax>() is not { } type)
            {
                continue;
            }

            foreach (var (title, edited) in Fixes(diagnostic, node, type, model))
            {
                if (edited is not null)
                {
                    var action = CodeAction.Create(title, _ => Replace(type, edited), equivalenceKey: title);
                    context.RegisterCodeFix(action, diagnostic);
                }
            }
        }

        Task<Document> Replace(SyntaxNode old, SyntaxNode edited) =>
            Task.FromResult(context.Document.WithSyntaxRoot(root.ReplaceNode(old, edited)));
    }

    /// <summary>Each fix's title and the class after it, which is null where the fix does not apply.</summary>
    private static (string Title, TypeDeclarationSyntax? Edited)[] Fixes(
        Diagnostic diagnostic,
        SyntaxNode node,
        TypeDeclarationSyntax type,
        SemanticModel model
    )
    {
        var attribute = node.FirstAncestorOrSelf<AttributeSyntax>();
        var argument = node.FirstAncestorOrSelf<AttributeArgumentSyntax>();
        diagnostic.Properties.TryGetValue(nameof(Remedy), out string? remedy);
        return (diagnostic.Id, remedy) switch
        {
            (NotPartial, _) => [("Add 'partial'", type.WithModifier(SyntaxKind.PartialKeyword))],
            (_, nameof(Remedy.RemoveStatic)) => [("Remove 'static'", type.WithoutModifier(SyntaxKind.StaticKeyword))],
            (_, nameof(Remedy.RemoveFile)) => [("Remove 'file'", type.WithoutModifier(SyntaxKind.FileKeyword))],
            (_, nameof(Remedy.RemoveOption)) when argument is not null => [("Remove the option", type.WithoutArgument(argument))],
            (_, nameof(Remedy.SetOneHop)) when attribute is not null => [("Set Hops = 1", type.WithOneHop(attribute))],
            (AgentRepeated, _) when attribute is not null => [("Merge the attributes", type.WithMerged(attribute, model))],
            (MissingScenario, _) =>
            [
                ("Add [Scenario]", type.WithScenario(model)),
                ("Make the class abstract", type.AsAbstract(model)),
            ],
            _ => [],
        };
    }
}
