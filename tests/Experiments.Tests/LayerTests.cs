using System.Reflection;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MalspiGen.Tests;

/// <summary>A project's top-level folders form a stack, with the files at its root on top.</summary>
public class LayerTests
{
    private const string Root = "(root)";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    [Theory]
    [InlineData("Experiments")]
    [InlineData("Runtime")]
    public void Folders_depend_one_way(string project)
    {
        var sources = Sources(project);
        Assert.NotEmpty(sources);
        string? cycle = FindCycle(project == "Runtime" ? "MalspiGen" : $"MalspiGen.{project}", sources);
        Assert.True(cycle is null, cycle);
    }

    [Fact]
    public void The_model_free_wing_names_no_model_and_no_plant()
    {
        var uses = Uses("MalspiGen", Sources("Runtime")).ToList();
        Assert.Contains(uses, edge => edge is { From: "ModelFree", To: "Numerics" });
        Assert.Contains(uses, edge => edge is { From: "Learning", To: "ModelBased" });

        // The learners' shared folder must not be a way round.
        Assert.DoesNotContain(
            uses,
            edge => edge is { From: "ModelFree" or "Learners", To: "ModelBased" or "Models" or "Plants" }
        );
    }

    [Fact]
    public void A_cycle_is_found_within_one_namespace_and_a_doc_comment_makes_none()
    {
        Dictionary<string, string> sources = new()
        {
            ["A/One.cs"] = "class One { int Size => 2.Twice(); }",
            ["B/Two.cs"] = "static class Two { public static int Twice(this int n) => n * Three.Factor; }",
            ["C/Three.cs"] = "/// <see cref=\"One\"/>\nclass Three { public const int Factor = 2; int One => 1; }",
        };
        Assert.Null(FindCycle("Example", sources));
        sources["C/Four.cs"] = "class Four : One;";
        Assert.Equal(
            "The folders form a cycle: A → B → C → A.\n"
                + "A/One.cs uses B/Two.cs\nB/Two.cs uses C/Three.cs\nC/Four.cs uses A/One.cs",
            FindCycle("Example", sources)
        );
    }

    [Fact]
    public void No_folder_may_use_the_root()
    {
        Dictionary<string, string> sources = new() { ["Top.cs"] = "class Top;", ["A/One.cs"] = "class One : Top;" };
        Assert.Contains("A/One.cs uses Top.cs", FindCycle("Example", sources), StringComparison.Ordinal);
    }

    private static Dictionary<string, string> Sources(string project)
    {
        string folder = Path.Combine(Repository(), "src", project);
        return Directory
            .EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(folder, file).Replace('\\', '/'))
            .Where(file => FolderOf(file) is not ("bin" or "obj"))
            .ToDictionary(file => file, file => File.ReadAllText(Path.Combine(folder, file)));
    }

    internal static string Repository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Directory.Packages.props")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run outside the repository.");
        }

        return folder.FullName;
    }

    private static string FolderOf(string file) => file.Split('/') is [var folder, _, ..] ? folder : Root;

    /// <summary>Describes a shortest cycle; null if there is none.</summary>
    private static string? FindCycle(string assembly, Dictionary<string, string> sources)
    {
        var onTop = sources.Keys.Select(file => new Edge(Root, FolderOf(file), "The root is above every folder"));
        var edges = Uses(assembly, sources)
            .Concat(onTop)
            .Where(edge => edge.From != edge.To)
            .DistinctBy(edge => (edge.From, edge.To))
            .ToLookup(edge => edge.From);
        var cycle = edges.Select(group => ShortestCycle(group.Key, edges)).OfType<Edge[]>().MinBy(path => path.Length);
        return cycle is null
            ? null
            : $"The folders form a cycle: {string.Join(" → ", cycle.Select(edge => edge.From))} → {cycle[0].From}.\n"
                + string.Join('\n', cycle.Select(edge => edge.Reason));
    }

    private static Edge[]? ShortestCycle(string start, ILookup<string, Edge> edges)
    {
        Queue<Edge[]> paths = new(edges[start].Select(edge => new[] { edge }));
        HashSet<string> seen = [];
        while (paths.TryDequeue(out var path))
        {
            string end = path[^1].To;
            if (end == start)
            {
                return path;
            }

            foreach (var edge in seen.Add(end) ? edges[end] : [])
            {
                paths.Enqueue([.. path, edge]);
            }
        }

        return null;
    }

    private static IEnumerable<Edge> Uses(string assembly, Dictionary<string, string> sources)
    {
        SyntaxTree[] trees =
        [
            .. sources
                .OrderBy(source => source.Key, StringComparer.Ordinal)
                .Select(source => CSharpSyntaxTree.ParseText(source.Value, path: source.Key)),
        ];
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            [.. Net100.References.All, .. Dependencies(assembly)],
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true)
        );

        // Doc comments are trivia, which DescendantNodes leaves out.
        return from tree in trees
               let model = compilation.GetSemanticModel(tree)
               from node in tree.GetRoot().DescendantNodes()
               where node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax
               let binding = model.GetSymbolInfo(node)
               let symbol = binding.Symbol ?? binding.CandidateSymbols.FirstOrDefault()
               where symbol is not (null or INamespaceSymbol)
               from location in symbol.Locations
               where location.IsInSource
               let used = location.SourceTree!.FilePath
               select new Edge(FolderOf(tree.FilePath), FolderOf(used), $"{tree.FilePath} uses {used}");
    }

    /// <summary>The libraries that an assembly uses, without which the lambdas passed to them would not bind.</summary>
    private static IEnumerable<MetadataReference> Dependencies(string assembly)
    {
        static string Beside(string? name) => Path.Combine(AppContext.BaseDirectory, name + ".dll");

        var names = File.Exists(Beside(assembly)) ? Assembly.Load(assembly).GetReferencedAssemblies() : [];
        return names.Select(name => Beside(name.Name)).Where(File.Exists).Select(file => MetadataReference.CreateFromFile(file));
    }

    private sealed record Edge(string From, string To, string Reason);
}
