extern alias generator;

using System.Diagnostics;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Basic.Reference.Assemblies;
using generator::MalspiGen.Generator;
using MalspiGen.Experiments;
using MalspiGen.Experiments.Commands;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace MalspiGen.Tests;

/// <summary>Runs 'scaffold', and builds what it writes.</summary>
public abstract class ScaffoldTest : CliTest
{
    /// <summary>Runs a command whose words may hold spaces, in a binary with the given scenarios.</summary>
    protected static Reply RunWords(string[] words, params Scenario[] scenarios)
    {
        using StringWriter output = new(),
            error = new();
        int code = ExperimentCli.Run(words, new CommandContext(scenarios, new Screen(output, error), CancellationToken.None));
        return new(code, output.ToString(), error.ToString());
    }

    /// <summary>Each agent's set of one kind, such as "0 | 0 1".</summary>
    protected static string Sets(JsonNode document, string kind) =>
        string.Join(" | ", document["agents"]!.AsArray().Select(agent => string.Join(' ', agent![kind + "Set"]!.Integers())));

    protected static string Notes(JsonNode document) => string.Join('\n', document["notes"]!.AsArray());

    /// <summary>The scenario that 'scaffold --json' describes, without the time that compiling it takes.</summary>
    protected static Scenario Declared(JsonNode document) =>
        new TestScenario(document["agents"].Deserialize<AgentSpec[]>(JsonSerializerOptions.Web)!);

    protected static Controller StoredController(string folder) =>
        ResultFile.ReadController(folder, RunFilter.Any).CreateController();

    protected static Plant WrittenPlant(string name)
    {
        string path = name + ".plant.json";
        return PlantFile.Read(path, TestScenario.FromPlantFile(JsonNode.Parse(File.ReadAllText(path))!).Network, Assert.Fail);
    }

    /// <summary>Compiles a scenario with the files beside it, as a project would, and fails on any warning.</summary>
    protected static Scenario Compile(string name)
    {
        AdditionalText[] edges = [.. Directory.GetFiles(".", name + ".*.edges").Select(path => new EdgeText(path))];
        var input = CSharpCompilation.Create(
            "Scaffolded",
            [CSharpSyntaxTree.ParseText(File.ReadAllText(name + ".cs"))],
            [.. Net100.References.All, Reference(typeof(Scenario)), Reference(typeof(ExperimentCli))],
            new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999)
        );
        CSharpGeneratorDriver
            .Create([new ScenarioGenerator().AsSourceGenerator()], edges)
            .RunGeneratorsAndUpdateCompilation(input, out var output, out var errors);
        var advice = output
            .WithAnalyzers([new ScenarioAnalyzer()], new AnalyzerOptions([.. edges]))
            .GetAnalyzerDiagnosticsAsync();
        var resources =
            from path in Directory.GetFiles(".", name + ".*.json")
            select new ResourceDescription(Path.GetFileName(path), () => File.OpenRead(path), isPublic: true);
        using var image = new MemoryStream();
        var faults = errors.Concat(output.Emit(image, manifestResources: resources).Diagnostics).Concat(advice.Result);
        Assert.DoesNotContain(faults, fault => fault.Severity >= DiagnosticSeverity.Warning);
        return (Scenario)Activator.CreateInstance(Assembly.Load(image.ToArray()).GetType(name)!)!;

        static MetadataReference Reference(Type type) => MetadataReference.CreateFromFile(type.Assembly.Location);
    }

    private sealed class EdgeText(string path) : AdditionalText
    {
        public override string Path => path;

        public override SourceText GetText(CancellationToken cancellationToken = default) =>
            SourceText.From(File.ReadAllText(path));
    }
}

/// <summary>The programs that write users' matrices. Each is null if it is not installed.</summary>
public static class MatrixWriters
{
    public static string? SciPy { get; } =
        Array.Find(["python3", "/usr/bin/python3"], python => Runs(python, "-c", "import scipy"));

    public static string? Octave { get; } = Runs("octave-cli", "--version") ? "octave-cli" : null;

    public static bool Runs(string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            process.BeginOutputReadLine();
            process.BeginErrorReadLine();
            process.WaitForExit();
            return process.ExitCode == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }
}

public sealed class MatrixWriterFactAttribute : FactAttribute
{
    public MatrixWriterFactAttribute(bool needsOctave) =>
        Skip =
            MatrixWriters.SciPy is null ? "There is no python3 with SciPy."
            : needsOctave && MatrixWriters.Octave is null ? "There is no octave-cli on the PATH."
            : null;
}
