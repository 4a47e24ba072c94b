using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace MalspiGen.CodeFixes;

/// <summary>Adds and removes a type's modifiers. The comments and indentation before the first word stay in front.</summary>
internal static class ModifierEdits
{
    public static TypeDeclarationSyntax WithModifier(this TypeDeclarationSyntax type, SyntaxKind kind)
    {
        if (type.Modifiers.Any(kind))
        {
            return type;
        }

        // 'partial' must come last.
        int position = type.Modifiers.IndexOf(SyntaxKind.PartialKeyword) is >= 0 and int partial ? partial : type.Modifiers.Count;
        var following = position < type.Modifiers.Count ? type.Modifiers[position] : type.Keyword;
        var added = Token(following.LeadingTrivia, kind, [Space]);
        var bare = type.ReplaceToken(following, following.WithLeadingTrivia(SyntaxTriviaList.Empty));
        return bare.WithModifiers(bare.Modifiers.Insert(position, added));
    }

    /// <summary>Null when this part of the type does not have the modifier.</summary>
    public static TypeDeclarationSyntax? WithoutModifier(this TypeDeclarationSyntax type, SyntaxKind kind)
    {
        int position = type.Modifiers.IndexOf(kind);
        if (position < 0)
        {
            return null;
        }

        var removed = type.Modifiers[position];
        var following = removed.GetNextToken();
        var moved = type.ReplaceToken(following, following.WithLeadingTrivia(removed.LeadingTrivia));
        return moved.WithModifiers(moved.Modifiers.RemoveAt(position));
    }

    /// <summary>Null for a class that scenarios cannot inherit from: one that is sealed, or is no Scenario itself.</summary>
    public static TypeDeclarationSyntax? AsAbstract(this TypeDeclarationSyntax type, SemanticModel model) =>
        model.GetDeclaredSymbol(type) is { IsSealed: false } symbol
        && symbol.Lineage().Any(ancestor => ancestor.ToDisplayString() == "MalspiGen.Scenario")
            ? type.WithModifier(SyntaxKind.AbstractKeyword)
            : null;
}
