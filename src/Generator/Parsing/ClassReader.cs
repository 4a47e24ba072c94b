using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Generator.Parsing;

/// <summary>Reads a class's name and checks that a generated part can be added to it.</summary>
internal static class ClassReader
{
    private static readonly string[] GeneratedMembers = ["CreateTables", "CreateKernels"];

    public static Declaration Read(INamedTypeSymbol type, Compilation compilation, Sites sites, CancellationToken cancellation)
    {
        List<Problem> problems = [];
        List<string> containers = [];
        for (var current = type; current is not null; current = current.ContainingType)
        {
            var parts = current
                .DeclaringSyntaxReferences.Select(part => part.GetSyntax(cancellation))
                .OfType<TypeDeclarationSyntax>()
                .ToList();
            if (parts.Find(part => !part.Modifiers.Any(SyntaxKind.PartialKeyword)) is { } nonPartial)
            {
                problems.Add(Problem.At(sites.Add(nonPartial.Identifier.GetLocation()), Rules.NotPartial, current.Name));
            }

            if (!ReferenceEquals(current, type))
            {
                containers.Insert(0, $"{Keyword(current)} {Escape(current.Name)}");
            }
        }

        if (Obstacle(type) is { } obstacle)
        {
            Remedy? remedy =
                type.IsStatic ? Remedy.RemoveStatic
                : type.IsFileLocal ? Remedy.RemoveFile
                : null;
            problems.Add(Problem.At(Sites.ClassName, Rules.UnsupportedClass, type.Name, obstacle) with { Remedy = remedy });
        }

        if (type.Locations[0].SourceTree?.Options is CSharpParseOptions { LanguageVersion: < LanguageVersion.CSharp12 })
        {
            problems.Add(Problem.At(Sites.ClassName, Rules.OldLanguage));
        }

        // A hidden runtime can still be the class's base, which keeps the user's overrides free of errors.
        bool canExtend = problems.Count == 0 && IsNamed(type);
        string? alias = RuntimeReference.HidingAlias(compilation);
        if (alias is not null)
        {
            problems.Add(Problem.At(Sites.ClassName, Rules.AliasedRuntime, alias));
        }

        string? space = type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString();
        var name = new TypeName(space, new(containers), Escape(type.Name), type.ToDisplayString(), DerivesFromScenario(type));
        return new(name)
        {
            CanExtend = canExtend,
            RuntimeAlias = alias is null ? null : Escape(alias),
            HasRemarks = type.DeclaringSyntaxReferences.Any(part => HasRemarks(part.GetSyntax(cancellation))),
            Problems = new(problems),
        };
    }

    /// <summary>Whether a type is one of the runtime's, and not a user's of the same name.</summary>
    public static bool IsOurs(INamedTypeSymbol? type) =>
        type is { ContainingType: null, ContainingNamespace: { Name: "MalspiGen", ContainingNamespace.IsGlobalNamespace: true } };

    private static string? Obstacle(INamedTypeSymbol type) =>
        type switch
        {
            { TypeKind: not TypeKind.Class } or { IsRecord: true } => "it is not a plain class; declare it as a 'partial class'",
            { IsStatic: true } => "it is static; remove 'static'",
            { IsGenericType: true } => "it is generic or inside a generic type; remove the type parameters or move it out",
            _ when IsFileLocal(type) => "it is visible in one file only; remove 'file'",
            { BaseType.SpecialType: not SpecialType.System_Object } when !DerivesFromScenario(type) =>
                $"its base class '{type.BaseType.Name}' is not a MalspiGen.Scenario; remove the base, or derive it from Scenario",
            _ when TakenName(type) is { } taken => $"the name '{taken}' is taken by generated code; rename yours",
            _ => null,
        };

    private static string? TakenName(INamedTypeSymbol type) =>
        Array.Find(GeneratedMembers, name => type.Name == name || !type.GetMembers(name).All(IsGenerated));

    // Read as text, since the compiler parses documentation only in a project that asks for it.
    private static bool HasRemarks(SyntaxNode part) => part.GetLeadingTrivia().ToFullString().Contains("<remarks");

    // A name is empty while it is being typed.
    private static bool IsNamed(ISymbol symbol) =>
        symbol is INamespaceSymbol { IsGlobalNamespace: true } || (symbol.Name.Length > 0 && IsNamed(symbol.ContainingSymbol));

    // The analyzer reads the class after the generated part has joined it.
    private static bool IsGenerated(ISymbol member) =>
        member.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "GeneratedCodeAttribute");

    private static bool IsFileLocal(INamedTypeSymbol? type) =>
        type is not null && (type.IsFileLocal || IsFileLocal(type.ContainingType));

    private static bool DerivesFromScenario(INamedTypeSymbol type) =>
        type.BaseType is { } parent
        && ((IsOurs(parent) && parent.Name == "Scenario") || AttributeReader.IsScenario(parent) || DerivesFromScenario(parent));

    private static string Keyword(INamedTypeSymbol type) =>
        type switch
        {
            { IsRecord: true, IsValueType: true } => "record struct",
            { IsRecord: true } => "record",
            { IsValueType: true } => "struct",
            { TypeKind: TypeKind.Interface } => "interface",
            _ => "class",
        };

    // The compiler reserves names in lower case for future keywords, and warns of any that is not escaped.
    private static string Escape(string name) =>
        SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None || name.All(letter => letter is >= 'a' and <= 'z')
            ? "@" + name
            : name;
}
