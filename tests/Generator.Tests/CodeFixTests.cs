extern alias fixes;

using fixes::MalspiGen.CodeFixes;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace MalspiGen.Tests;

public class CodeFixTests
{
    private const string Two = "[Scenario(2, 33, 1)]";
    private const string Chain = "[Topology(Coupling.State, Shape.TwoWayChain)] partial class Net;";
    private const string Family = "[Scenario(4, 33, 2, Hops = 1)] partial class Family;\n";

    [Theory]
    [InlineData($"{Two}\n// Mine.\nclass Net;", "Add 'partial'", $"{Two}\n// Mine.\npartial class Net;")]
    [InlineData($"{Two} public sealed class Net;", "Add 'partial'", $"{Two} public sealed partial class Net;")]
    [InlineData($"struct S {{ {Two} partial class Net; }}", "Add 'partial'", $"partial struct S {{ {Two} partial class Net; }}")]
    [InlineData($"{Two}\n  static partial class Net;", "Remove 'static'", $"{Two}\n  partial class Net;")]
    [InlineData($"{Two} file partial class Net;", "Remove 'file'", $"{Two} partial class Net;")]
    [InlineData(
        $"{Two}\n[Agent(1, States = 2)]\n[Agent(0)]\n[Agent(index: 1, Inputs = 0, States = 2)]\npartial class Net;",
        "Merge the attributes",
        $"{Two}\n[Agent(1, States = 2, Inputs = 0)]\n[Agent(0)]\npartial class Net;"
    )]
    [InlineData(
        $"{Two} [Agent(1), Agent(1, Inputs = 0)] partial class Net;",
        "Merge the attributes",
        $"{Two} [Agent(1, Inputs = 0)] partial class Net;"
    )]
    [InlineData(
        $"{Two} [Topology(Coupling.Cost, Shape.Ring, Columns = 2, Direction = Direction.Both)] partial class Net;",
        "Remove the option",
        $"{Two} [Topology(Coupling.Cost, Shape.Ring, Direction = Direction.Both)] partial class Net;"
    )]
    [InlineData($"[Scenario(3000, 1, 1)] {Chain}", "Set Hops = 1", $"[Scenario(3000, 1, 1, Hops = 1)] {Chain}")]
    [InlineData($"[Scenario(40, 3, 2)] {Chain}", "Set Hops = 1", $"[Scenario(40, 3, 2, Hops = 1)] {Chain}")]
    [InlineData($"[Scenario(40, 3, 2, Hops = 9)] {Chain}", "Set Hops = 1", $"[Scenario(40, 3, 2, Hops = 1)] {Chain}")]
    [InlineData(
        "  // Mine.\n  [Edge(Coupling.Cost, 4, 1)]\n  class Net;",
        "Add [Scenario]",
        "  // Mine.\n  [Scenario(agents: 5, states: 1, inputs: 1)]\n  [Edge(Coupling.Cost, 4, 1)]\n  partial class Net;"
    )]
    [InlineData(
        $"{Family}[Agent(0, Inputs = 0)] class Net : Family;",
        "Add [Scenario]",
        $"{Family}[Scenario(agents: 4, states: 33, inputs: 2, Hops = 1)] [Agent(0, Inputs = 0)] partial class Net : Family;"
    )]
    [InlineData(
        $"{Family}[Agent(0)] partial class Net : Family;",
        "Make the class abstract",
        $"{Family}[Agent(0)] abstract partial class Net : Family;"
    )]
    public async Task A_fix_makes_its_edit_and_leaves_nothing_to_report(string source, string title, string expected)
    {
        Assert.Equal("using MalspiGen;\n" + expected, (await Fixes(source))[title]);
        var mended = new Build(expected);
        Assert.Empty(await Reported(mended));
        Assert.DoesNotContain(mended.Output.GetDiagnostics(), fault => fault.Severity == DiagnosticSeverity.Error);
    }

    [Theory]
    [InlineData($"{Two} partial class Net<T>;", "")]
    [InlineData($"{Two} [Agent(1, States = 2)] [Agent(1, States = 3)] partial class Net;", "")]
    [InlineData("[Scenario(6, 1, 1)] [Topology(Coupling.Cost, Shape.Grid, Columns = 4)] partial class Net;", "")]
    [InlineData("[Scenario(5000, 1000, 1000)] partial class Net;", "")]
    [InlineData("[Agent(0)] class Net;", "Add [Scenario]")]
    public async Task Nothing_is_offered_that_would_not_mend_it(string source, string titles) =>
        Assert.Equal(titles, string.Join(", ", (await Fixes(source)).Keys));

    private static async Task<IEnumerable<Diagnostic>> Reported(Build build) =>
        build.Errors.Concat(await build.Advice()).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);

    /// <summary>The text after each fix that is offered for the source's one diagnostic.</summary>
    private static async Task<Dictionary<string, string>> Fixes(string source)
    {
        var build = new Build(source);
        var diagnostic = Assert.Single(await Reported(build));
        var provider = new ScenarioFixProvider();
        Assert.Contains(diagnostic.Id, provider.FixableDiagnosticIds);

        using var workspace = new AdhocWorkspace();
        var project = workspace.AddProject("User", LanguageNames.CSharp).AddMetadataReferences(build.Input.References);
        foreach (var tree in build.Driver.GetRunResult().GeneratedTrees)
        {
            project = project.AddDocument(tree.FilePath, await tree.GetTextAsync()).Project;
        }

        var document = project.AddDocument("User.cs", await build.Input.SyntaxTrees[0].GetTextAsync());
        List<CodeAction> actions = [];
        await provider.RegisterCodeFixesAsync(new(document, diagnostic, (action, _) => actions.Add(action), default));
        Dictionary<string, string> results = [];
        foreach (var action in actions)
        {
            var change = Assert.IsType<ApplyChangesOperation>(Assert.Single(await action.GetOperationsAsync(default)));
            results[action.Title] = (await change.ChangedSolution.GetDocument(document.Id)!.GetTextAsync()).ToString();
        }

        return results;
    }
}
