using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MalspiGen.Tests;

/// <summary>Scenarios that cross from one assembly to another.</summary>
public class LibraryTests
{
    private const string List = "[EdgeList(Coupling.State, \"edges.csv\", FirstAgent = 1)]";
    private const string Small = $"[Scenario(3, 33, 1)] {List} public partial class Small;";
    private const string Large = "[Scenario(5, 33, 1)] partial class Large : Small;";

    [Theory]
    [InlineData(Small, true)]
    [InlineData(Small, false)]
    [InlineData($"{List} public abstract class Small : Scenario;", true)]
    public async Task An_inherited_edge_list_is_the_librarys_own(string source, bool hasNamesake)
    {
        byte[] library = new Build(source, Edges("from,to,note\n1,3,secret")).Emit();
        var app = new Build(Large, hasNamesake ? Edges("1,2") : [], library: library);
        var network = app.Load()[0].Network;
        Assert.Equal([1], network.StateSet(1));
        Assert.Equal([0, 2], network.StateSet(2));
        Assert.DoesNotContain(await app.Advice(), advice => advice.Id == "MALSPI016");
        Assert.Equal(-1, library.AsSpan().IndexOf("secret"u8));
    }

    [Fact]
    public async Task A_library_that_holds_no_edges_is_named()
    {
        byte[] library = new Build($"{List} public abstract class Small : Scenario;").Emit();
        var error = Assert.Single(new Build(Large, library: library).Errors);
        Assert.Contains("belongs to 'User'", Build.Message(error), StringComparison.Ordinal);

        var app = new Build(Large, Edges("1,2"), library: library);
        Assert.Equal([0, 1], app.Load()[0].Network.StateSet(1));
        Assert.Contains(await app.Advice(), advice => advice is { Id: "MALSPI016", Severity: DiagnosticSeverity.Warning });
    }

    // An editor references the library's compilation, and not its file.
    [Theory]
    [InlineData(Small)]
    [InlineData("[Scenario(3, 33, 1)] [Edge(Coupling.State, 0, 2)] public partial class Small;")]
    public void An_inherited_edge_that_does_not_fit_is_reported_at_the_heir(string source)
    {
        var library = new Build(source, Edges("1,3")).Output.WithAssemblyName("Library");
        var app = new Build("[Scenario(2, 33, 1)] partial class Tiny : Small;");
        var input = app.Input.AddReferences(library.ToMetadataReference());
        var error = Assert.Single(app.Driver.RunGenerators(input).GetRunResult().Diagnostics);
        Assert.Equal(("MALSPI004", "Tiny"), (error.Id, Build.TextAt(error)));
    }

    [Fact]
    public void A_scenario_that_the_generator_never_saw_is_refused_at_run_time()
    {
        byte[] library = new Build(Small, Edges("1,3")).Emit();
        var app = new Build($"{Large} class Tuned : Large; class Plain : Small;", library: library, generate: false);
        var scenarios = app.Load().ToDictionary(scenario => scenario.Name);
        Assert.Equal(3, scenarios["Plain"].Network.AgentCount);
        Assert.All(["Large", "Tuned"], name =>
        {
            var error = Assert.Throws<InvalidInputException>(() => scenarios[name].Network);
            Assert.Contains("Large has [Scenario], but MalspiGen's generator", error.Message, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("Rig", "MALSPI015")]
    [InlineData("global,Rig", "")]
    public void An_extern_alias_gives_one_diagnostic_and_no_other_error(string aliases, string expected)
    {
        const string Source = """
            extern alias Rig;
            using Rig::MalspiGen;
            System.Console.WriteLine();
            [Scenario(3, 1, 1)] [EdgeList(Coupling.State, "edges.csv")] partial class Net { public override string Source => ""; }
            """;
        var build = new Build("", Edges("1,2"));
        var runtime = build.Input.References.Last();
        var input = build
            .Input.ReplaceReference(runtime, runtime.WithAliases(aliases.Split(',')))
            .WithOptions(build.Input.Options.WithOutputKind(OutputKind.ConsoleApplication))
            .RemoveAllSyntaxTrees()
            .AddSyntaxTrees(CSharpSyntaxTree.ParseText(Source, (CSharpParseOptions)build.Input.SyntaxTrees[0].Options));
        build.Driver.RunGeneratorsAndUpdateCompilation(input, out var output, out var errors);
        var all = errors.Concat(output.GetDiagnostics()).Where(fault => fault.Severity >= DiagnosticSeverity.Warning);
        Assert.Equal(expected, string.Join(' ', all.Select(fault => fault.Id)));
    }

    private static (string, byte[])[] Edges(string text) => [("/project/edges.csv", Encoding.UTF8.GetBytes(text))];
}
