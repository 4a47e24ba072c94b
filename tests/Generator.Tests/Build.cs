extern alias generator;

using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.Loader;
using System.Text;
using Basic.Reference.Assemblies;
using generator::MalspiGen.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace MalspiGen.Tests;

/// <summary>Compiles source with the generator, as a user's project with every warning on would.</summary>
public sealed class Build
{
    private readonly ImmutableArray<AdditionalText> files;
    private readonly byte[]? library;

    public Build(
        string source,
        (string Path, byte[] Content)[]? files = null,
        LanguageVersion language = LanguageVersion.Latest,
        bool optimize = true,
        byte[]? library = null,
        bool generate = true
    )
    {
        var options = new CSharpParseOptions(language, DocumentationMode.Diagnose);
        this.files = [.. (files ?? []).Select(file => new StoredText(file.Path, file.Content))];
        this.library = library;
        MetadataReference[] libraries = library is null ? [] : [MetadataReference.CreateFromImage(library)];
        Input = CSharpCompilation.Create(
            library is null ? "User" : "App",
            [CSharpSyntaxTree.ParseText("using MalspiGen;\n" + source, options, "User.cs")],
            [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(Scenario).Assembly.Location), .. libraries],
            new(
                OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable,
                warningLevel: 9999,
                checkOverflow: true,
                optimizationLevel: optimize ? OptimizationLevel.Release : OptimizationLevel.Debug
            )
        );
        IIncrementalGenerator[] generators = generate
            ? [new ScenarioGenerator(), new ScenarioListGenerator(), new CompiledEdgesGenerator()]
            : [];
        Driver = CSharpGeneratorDriver
            .Create(
                generators.Select(GeneratorExtensions.AsSourceGenerator),
                this.files,
                options,
                driverOptions: new(default, trackIncrementalGeneratorSteps: true)
            )
            .RunGeneratorsAndUpdateCompilation(Input, out var output, out var errors);
        (Output, Errors) = (output, errors);
        Assert.All(Driver.GetRunResult().Results, result => Assert.Null(result.Exception));
    }

    public CSharpCompilation Input { get; }

    public Compilation Output { get; private set; }

    public GeneratorDriver Driver { get; }

    /// <summary>What the generator reported.</summary>
    public ImmutableArray<Diagnostic> Errors { get; }

    public string Generated => string.Concat(Driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString()));

    /// <summary>The lines of the tables, which stand for one agent or for a pattern of them.</summary>
    public string[] TableLines =>
        [.. Generated.Split('\n').Select(line => line.Trim()).Where(line => line.StartsWith("agent ", StringComparison.Ordinal))];

    /// <summary>The compiler's warnings and errors inside generated files.</summary>
    public IEnumerable<Diagnostic> GeneratedFaults =>
        Output
            .GetDiagnostics()
            .Where(fault => fault.Severity >= DiagnosticSeverity.Warning && fault.Location.SourceTree?.FilePath != "User.cs");

    public static string TextAt(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan);

    public static string Message(Diagnostic diagnostic) => diagnostic.GetMessage(CultureInfo.InvariantCulture);

    public Task<ImmutableArray<Diagnostic>> Advice() =>
        Output.WithAnalyzers([new ScenarioAnalyzer()], new AnalyzerOptions(files)).GetAnalyzerDiagnosticsAsync();

    /// <summary>Compiles more files beside the source.</summary>
    public Build Add(IEnumerable<string> sources)
    {
        Output = Output.AddSyntaxTrees(sources.Select((source, index) => Parse(source, $"Added{index}.cs")).ToArray());
        return this;
    }

    /// <summary>Changes the one file that holds some text, be it generated or not.</summary>
    public Build Replace(string text, string replacement)
    {
        var tree = Output.SyntaxTrees.Single(candidate => candidate.ToString().Contains(text, StringComparison.Ordinal));
        string changed = tree.ToString().Replace(text, replacement, StringComparison.Ordinal);
        Output = Output.ReplaceSyntaxTree(tree, Parse(changed, tree.FilePath));
        return this;
    }

    /// <summary>Asserts that all is well, and gives the assembly.</summary>
    public byte[] Emit()
    {
        Assert.Empty(Errors);
        Assert.Empty(GeneratedFaults);
        using var image = new MemoryStream();
        Assert.DoesNotContain(Output.Emit(image).Diagnostics, fault => fault.Severity == DiagnosticSeverity.Error);
        return image.ToArray();
    }

    /// <summary>Asserts that all is well, and creates each scenario.</summary>
    public Scenario[] Load()
    {
        var context = new AssemblyLoadContext(null);
        if (library is not null)
        {
            context.LoadFromStream(new MemoryStream(library));
        }

        return
        [
            .. context
                .LoadFromStream(new MemoryStream(Emit()))
                .GetTypes()
                .Where(type => type.IsSubclassOf(typeof(Scenario)) && !type.IsAbstract)
                .Select(type => (Scenario)Activator.CreateInstance(type)!),
        ];
    }

    private SyntaxTree Parse(string source, string path) =>
        CSharpSyntaxTree.ParseText(source, (CSharpParseOptions)Input.SyntaxTrees[0].Options, path);

    private sealed class StoredText(string path, byte[] content) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) =>
            SourceText.From(content, content.Length, Encoding.UTF8);
    }
}
