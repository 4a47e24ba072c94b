using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MalspiGen.Tests;

/// <summary>The faults that users keep reporting against other generators.</summary>
public class RobustnessTests
{
    private const string Attributes = "[Scenario(3, 2, 1)] [Topology(Coupling.State, Shape.Chain)]";

    [Theory]
    [InlineData($"{Attributes} public partial class Net;", 1)]
    [InlineData($"[assembly: System.CLSCompliant(true)] {Attributes} public partial class Net;", 1)]
    [InlineData(
        $"namespace A.B {{ partial struct C {{ partial record D {{ partial interface I {{ "
            + $"{Attributes} private partial class Net; }} }} }} }}",
        1
    )]
    [InlineData($"namespace A {{ {Attributes} partial class Net; }} namespace B {{ {Attributes} partial class Net; }}", 2)]
    [InlineData($"{Attributes} partial class Net; {Attributes} partial class NET;", 2)]
    [InlineData(
        "[Scenario(3, 2, 1)] partial class Net; [Topology(Coupling.State, Shape.Chain)] partial class Net : Scenario;",
        1
    )]
    [InlineData($"namespace @namespace.@int {{ partial class @record {{ {Attributes} partial class @class; }} }}", 1)]
    [InlineData($"{Attributes} partial class Größe变量;", 1)]
    [InlineData(
        $"namespace A.MalspiGen {{ class System; class Scenario; class ScenarioTables; {Attributes} partial class Net; }}",
        1
    )]
    [InlineData(
        $"class Unsafe; class Span<T>; class Simd; class Lanes512; class CriticKernel; class Critic2x1; "
                + "class Math; class BlockKernel; class T; "
            + $"{Attributes} partial class Net;",
        1
    )]
    [InlineData(
        $"class EdgeAttribute(int n) : System.Attribute {{ public int N => n; }} "
            + $"{Attributes} [global::Edge(99)] partial class Net;",
        1
    )]
    [InlineData(
        $"using Declared = MalspiGen.ScenarioAttribute; "
            + "[Declared(3, 2, 1)] [Topology(Coupling.State, Shape.Chain)] partial class Net;",
        1
    )]
    [InlineData($"{Attributes} partial class Small; [Scenario(5, 1, 1)] partial class Large : Small;", 2)]
    [InlineData(
        $"{Attributes} [System.Obsolete] partial class Net(int gain) {{ public Net() : this(1) {{ }} public int G => gain; }}",
        1
    )]
    public void Awkward_classes_compile_without_warnings(string source, int count)
    {
        var scenarios = new Build(source).Load();
        Assert.Equal(count, scenarios.Length);
        Assert.All(scenarios, scenario => Assert.Equal([0, 1, 2], scenario.Network.ValueSet(2)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_unoptimized_build_learns_on_the_general_kernel_and_says_so(bool optimize)
    {
        var scenario = new Build($"{Attributes} partial class Net;", optimize: optimize).Load()[0];
        var result = Malspi.LearnOnPlant(
            scenario,
            RandomNetworks.StablePlant(scenario.Network, new Random(0)),
            new() { Iterations = 1 }
        );
        Assert.Equal(!optimize, result.Notes.Any(note => note.Contains("-c Release", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(true, "class Tuned : Net;", false)]
    [InlineData(false, "class Tuned : Net;", true)]
    [InlineData(false, "[Scenario(4, 2, 1)] partial class Larger : Net;", false)]
    public void What_counts_is_whether_the_kernels_own_assembly_is_optimized(bool isLibraryOptimized, string app, bool isNoted)
    {
        byte[] library = new Build($"{Attributes} public partial class Net;", optimize: isLibraryOptimized).Emit();
        var scenario = new Build(app, optimize: !isLibraryOptimized, library: library).Load()[0];
        var plant = RandomNetworks.StablePlant(scenario.Network, new Random(0));
        var result = Malspi.LearnOnPlant(scenario, plant, new() { Iterations = 1 });
        Assert.Equal(isNoted, result.Notes.Any(note => note.Contains("-c Release", StringComparison.Ordinal)));
    }

    [Fact]
    public void Generated_code_needs_only_CSharp_12() =>
        Assert.Single(new Build($"{Attributes} partial class Net;", language: LanguageVersion.CSharp12).Load());

    [Theory]
    [InlineData("[Scenario] partial class Net;")]
    [InlineData("[Scenario(3, )] partial class Net;")]
    [InlineData("[Scenario(null, \"a\", new[] { 1 })] partial class Net;")]
    [InlineData("[Scenario(3, 1, 1, Hops = )] partial class Net;")]
    [InlineData("[Scenario(3, 1, 1, Hops = new[] { 1 })] partial class Net;")]
    [InlineData("[Scenario(3, 1, 1)] [Edge(Coupling., 0)] [Topology(Coupling.State, Shape.Nope)] partial class Net;")]
    [InlineData("[Scenario(3, 1, 1)] [Agent(Missing, States = null)] [EdgeList] partial class Net;")]
    [InlineData("[Scenario(3, 1, 1)] partial class Net; [Scenario(4, 1, 1)] partial class Net;")]
    [InlineData("[Scenario(3, 1, 1)] partial class Net : Net;")]
    [InlineData("[Scenario(3, 1, 1)] partial struct Net;")]
    [InlineData("[Scenario(3, 1, 1)] partial class")]
    public void Half_typed_code_leaves_only_the_users_own_errors(string source)
    {
        var build = new Build(source);
        Assert.Contains(build.Output.GetDiagnostics(), fault => fault.Severity == DiagnosticSeverity.Error);
        Assert.Empty(build.GeneratedFaults);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("fi-FI")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void Output_does_not_depend_on_the_culture_or_the_line_ends(string culture)
    {
        const string Source = "[Scenario(1200, 20, 1)]\n[Agent(1100, States = 1)]\npartial class Iİı;";
        var (original, expected) = (CultureInfo.CurrentCulture, new Build(Source).Generated);
        try
        {
            CultureInfo.CurrentCulture = new(culture);
            Assert.Equal(expected, new Build(Source.ReplaceLineEndings("\r\n")).Generated);
            Assert.DoesNotContain('\r', expected);
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Theory]
    [InlineData("class Unrelated;\n\n", "", true)]
    [InlineData("", "partial class Net { int added; }", true)]
    [InlineData("[Edge(Coupling.Cost, 0, 1)]", "", false)]
    public void Only_an_edit_to_the_declaration_generates_again(string before, string after, bool cached)
    {
        const string Source = $"{Attributes} [EdgeList(Coupling.Cost, \"e.txt\")] partial class Net;";
        var build = new Build(Source, [("/p/e.txt", "1 2"u8.ToArray())]);
        var tree = build.Input.SyntaxTrees[0];
        var edited = build.Input.ReplaceSyntaxTree(
            tree,
            CSharpSyntaxTree.ParseText($"using MalspiGen;\n{before}{Source}{after}", (CSharpParseOptions)tree.Options)
        );
        var runs = build.Driver.RunGenerators(edited).GetRunResult().Results;
        var storedEdges = runs[2].TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs);
        Assert.Equal(IncrementalStepRunReason.Cached, Assert.Single(storedEdges).Reason);
        var run = runs[0];
        var reasons = run.TrackedSteps["Outputs"]
            .Concat(run.TrackedOutputSteps.SelectMany(steps => steps.Value))
            .SelectMany(step => step.Outputs)
            .ToList();
        Assert.Equal(4, reasons.Count);
        Assert.Equal(cached, reasons.TrueForAll(output => output.Reason == IncrementalStepRunReason.Cached));
    }
}
