using System.Collections.Immutable;
using MalspiGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace MalspiGen.Generator.Parsing;

/// <summary>Finds the additional files that a declaration names. No other is read, so no other can spoil the cache.</summary>
internal static class EdgeFiles
{
    private const string CompiledEdges = "MalspiGen.CompilerServices.CompiledEdgesAttribute";

    public static Declaration Attach(
        Declaration declaration,
        ImmutableArray<AdditionalText> files,
        CancellationToken cancellation
    )
    {
        var lists = declaration.EdgeLists.Select(list => list.Matches.Count > 0 ? list : list with { Matches = Read(list.File) });
        return declaration with { EdgeLists = new(lists) };

        EquatableArray<EdgeFile> Read(string? name) =>
            new(Matching(files, name).Select(file => new EdgeFile(file.Path, file.GetText(cancellation)?.ToString())).Distinct());
    }

    /// <summary>The edges that another assembly stored for one of its lists, if it did.</summary>
    public static IEnumerable<EdgeFile> CompiledInto(IAssemblySymbol library, EdgeListArguments list) =>
        library
            .GetAttributes()
            .Where(attribute => attribute.AttributeClass?.ToDisplayString() == CompiledEdges)
            .Select(attribute => attribute.ConstructorArguments)
            .Where(stored => stored is [{ Value: string file }, { Value: int first }, _] && IsFor(list, file, first))
            .Select(stored => new EdgeFile(null, stored[2].Value as string))
            .Take(1);

    private static bool IsFor(EdgeListArguments list, string file, int firstAgent) =>
        file == list.File && firstAgent == (list.FirstAgent?.Value ?? 0);

    private static List<AdditionalText> Matching(ImmutableArray<AdditionalText> files, string? name)
    {
        string ending = Normalize(name ?? "");
        var matches = files.Where(file => Normalize(file.Path).EndsWith(ending, StringComparison.OrdinalIgnoreCase)).ToList();
        var exact = matches.FindAll(file => Normalize(file.Path).EndsWith(ending, StringComparison.Ordinal));
        return exact.Count > 0 ? exact : matches;
    }

    private static string Normalize(string path) =>
        "/" + string.Join("/", path.Split('/', '\\').Where(part => part is not ("" or "." or "..")));
}
