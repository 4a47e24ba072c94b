using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace MalspiGen.CodeFixes;

/// <summary>Edits the attributes of a scenario's class.</summary>
internal static class AttributeEdits
{
    public static TypeDeclarationSyntax WithoutArgument(this TypeDeclarationSyntax type, AttributeArgumentSyntax argument) =>
        type.RemoveNode(argument, SyntaxRemoveOptions.KeepNoTrivia)!;

    public static TypeDeclarationSyntax WithOneHop(this TypeDeclarationSyntax type, AttributeSyntax scenario)
    {
        var hops = ParseAttributeArgumentList("(Hops = 1)")!.Arguments[0];
        return Options(scenario).Find(option => NameOf(option) == "Hops") is { } present
            ? type.ReplaceNode(present, hops.WithTriviaFrom(present))
            : type.ReplaceNode(scenario, scenario.Appended([hops]));
    }

    /// <summary>Moves a repeated [Agent]'s options to the first. Null if they disagree, or it is on another part.</summary>
    public static TypeDeclarationSyntax? WithMerged(this TypeDeclarationSyntax type, AttributeSyntax repeat, SemanticModel model)
    {
        var all = type.AttributeLists.SelectMany(list => list.Attributes);
        var first = all.TakeWhile(other => other != repeat).FirstOrDefault(other => NamesSameAgent(other, repeat, model));
        if (first is null)
        {
            return null;
        }

        List<AttributeArgumentSyntax> added = [];
        foreach (var option in Options(repeat))
        {
            if (Options(first).Find(other => NameOf(other) == NameOf(option)) is not { } present)
            {
                added.Add(option.WithoutTrivia());
            }
            else if (!Equals(ValueOf(present, model), ValueOf(option, model)))
            {
                return null;
            }
        }

        SyntaxNode removed = repeat.Parent is AttributeListSyntax { Attributes.Count: 1 } own ? own : repeat;
        bool hasComments = removed.DescendantTrivia().Any(trivia => !string.IsNullOrWhiteSpace(trivia.ToFullString()));
        var tracked = type.TrackNodes(first, removed);
        var kept = hasComments ? SyntaxRemoveOptions.KeepExteriorTrivia : SyntaxRemoveOptions.KeepNoTrivia;
        tracked = tracked.RemoveNode(tracked.GetCurrentNode(removed)!, kept)!;
        var current = tracked.GetCurrentNode(first)!;
        return tracked.ReplaceNode(current, current.Appended(added));
    }

    public static TypeDeclarationSyntax? WithScenario(this TypeDeclarationSyntax type, SemanticModel model)
    {
        if (model.GetDeclaredSymbol(type) is not { } symbol || type.AttributeLists.FirstOrDefault() is not { } following)
        {
            return null;
        }

        var scenario = model.Compilation.GetTypeByMetadataName("MalspiGen.ScenarioAttribute");
        string name = scenario?.ToMinimalDisplayString(model, following.SpanStart) ?? "MalspiGen.Scenario";
        if (name.EndsWith("Attribute", StringComparison.Ordinal))
        {
            name = name[..^"Attribute".Length];
        }

        // Parsed nodes have no elastic trivia, so the editor leaves the user's layout as it is.
        var list = ParseMemberDeclaration($"[{name}{ScenarioArguments(symbol)}] class C;")!.AttributeLists[0];
        return type.WithFirst(list).WithModifier(SyntaxKind.PartialKeyword);
    }

    /// <summary>Those of the nearest base scenario, if any, with enough agents for all that the attributes name.</summary>
    private static string ScenarioArguments(INamedTypeSymbol type)
    {
        var attributes = Lineage(type).SelectMany(ancestor => ancestor.GetAttributes()).ToList();
        var parent = attributes.Find(attribute => Is(attribute, "Scenario") && attribute.ConstructorArguments.Length == 3);
        int[] sizes = parent is null ? [2, 1, 1] : [.. parent.ConstructorArguments.Select(size => size.Value as int? ?? 1)];
        int agents = attributes
            .Where(attribute => Is(attribute, "Agent") || Is(attribute, "Edge"))
            .SelectMany(attribute => attribute.ConstructorArguments)
            .Where(argument => argument.Kind == TypedConstantKind.Primitive)
            .Select(agent => (agent.Value as int? ?? 0) + 1)
            .Append(sizes[0])
            .Max();
        var options = parent?.NamedArguments.Select(option => $", {option.Key} = {option.Value.ToCSharpString()}") ?? [];
        return $"(agents: {agents}, states: {sizes[1]}, inputs: {sizes[2]}{string.Concat(options)})";
    }

    /// <summary>Puts a list before the present first one, below the class's comments and laid out like that one.</summary>
    private static TypeDeclarationSyntax WithFirst(this TypeDeclarationSyntax type, AttributeListSyntax list)
    {
        var first = type.AttributeLists[0];
        var lineEnd = first.GetTrailingTrivia().Where(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia)).ToList();
        var indentation = first.GetLeadingTrivia().Reverse().TakeWhile(trivia => trivia.IsKind(SyntaxKind.WhitespaceTrivia));
        var added = list.WithLeadingTrivia(first.GetLeadingTrivia()).WithTrailingTrivia(lineEnd.DefaultIfEmpty(Space));
        return type.ReplaceNode(first, [added, first.WithLeadingTrivia(lineEnd.Count > 0 ? indentation : [])]);
    }

    private static AttributeSyntax Appended(this AttributeSyntax attribute, List<AttributeArgumentSyntax> arguments)
    {
        var list = attribute.ArgumentList!;
        var parts = list.Arguments.GetWithSeparators();
        foreach (var argument in arguments)
        {
            parts = parts.Add(Token([], SyntaxKind.CommaToken, [Space])).Add(argument);
        }

        return attribute.WithArgumentList(list.WithArguments(SeparatedList<AttributeArgumentSyntax>(parts)));
    }

    /// <summary>A type and its bases.</summary>
    public static IEnumerable<INamedTypeSymbol> Lineage(this INamedTypeSymbol type)
    {
        for (var current = type; current is not null; current = current.BaseType)
        {
            yield return current;
        }
    }

    private static bool Is(AttributeData attribute, string name) =>
        attribute.AttributeClass?.ToDisplayString() == $"MalspiGen.{name}Attribute";

    private static bool NamesSameAgent(AttributeSyntax one, AttributeSyntax other, SemanticModel model) =>
        SymbolEqualityComparer.Default.Equals(model.GetSymbolInfo(one).Symbol, model.GetSymbolInfo(other).Symbol)
        && Equals(ValueOf(one.ArgumentList!.Arguments[0], model), ValueOf(other.ArgumentList!.Arguments[0], model));

    private static List<AttributeArgumentSyntax> Options(AttributeSyntax attribute) =>
        [.. attribute.ArgumentList!.Arguments.Where(argument => argument.NameEquals is not null)];

    private static string? NameOf(AttributeArgumentSyntax option) => option.NameEquals?.Name.Identifier.ValueText;

    private static object? ValueOf(AttributeArgumentSyntax argument, SemanticModel model) =>
        model.GetConstantValue(argument.Expression).Value;
}
