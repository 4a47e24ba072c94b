using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MalspiGen.Tests;

public class DiagnosticTests
{
    [Theory]
    [InlineData("[Scenario(2, 1, 1)] class Net;", 1, "Net", "add the 'partial' modifier")]
    [InlineData("class Outer { [Scenario(2, 1, 1)] partial class Net; }", 1, "Outer", "add the 'partial' modifier")]
    [InlineData("[Scenario(2, 1, 1)] partial class Net<T>;", 2, "Net", "remove the type parameters")]
    [InlineData("partial class Outer<T> { [Scenario(2, 1, 1)] partial class Net; }", 2, "Net", "generic")]
    [InlineData("[Scenario(2, 1, 1)] static partial class Net;", 2, "Net", "remove 'static'")]
    [InlineData("[Scenario(2, 1, 1)] partial record Net;", 2, "Net", "plain class")]
    [InlineData("[Scenario(2, 1, 1)] file partial class Net;", 2, "Net", "remove 'file'")]
    [InlineData("[Scenario(2, 1, 1)] partial class Net : System.Exception;", 2, "Net", "base class 'Exception'")]
    [InlineData("[Scenario(2, 1, 1)] partial class Net { void CreateTables() { } }", 2, "Net", "rename yours")]
    [InlineData("[Scenario(2, 1, 1)] partial class Net { int CreateKernels; }", 2, "Net", "'CreateKernels' is taken")]
    [InlineData("[Scenario(0, 1, 1)] partial class Net;", 3, "0", "from 1 to 100000")]
    [InlineData("[Scenario(int.MaxValue, 1, 1)] partial class Net;", 3, "int.MaxValue", "from 1 to 100000")]
    [InlineData("[Scenario(inputs: -1, states: 1, agents: 2)] partial class Net;", 3, "inputs: -1", "from 0 to 1000")]
    [InlineData("[Scenario(2, 1, 1, Hops = 0)] partial class Net;", 3, "Hops = 0", "Hops is 0")]
    [InlineData("[Scenario(2, 1, 1)] [Agent(1, Inputs = 1, States = 0)] partial class Net;", 3, "States = 0", "States is 0")]
    [InlineData("[Scenario(2, 1, 1, PastStates = -1)] partial class Net;", 3, "PastStates = -1", "from 0 to 100")]
    [InlineData("[Scenario(2, 1, 1)] [Agent(1, PastInputs = 101)] partial class Net;", 3, "PastInputs = 101", "from 0 to 100")]
    [InlineData("[Scenario(2, 3, 1, Integrators = 2)] partial class Net;", 3, "Integrators = 2", "1 input(s), is 2")]
    [InlineData("[Scenario(2, 1, 1)] [Agent(2)] partial class Net;", 4, "2", "from 0 to 1")]
    [InlineData("[Scenario(2, 1, 1)] [Edge(Coupling.Cost, to: 5, from: 0)] partial class Net;", 4, "to: 5", "no agent 5")]
    [InlineData("[Scenario(2, 1, 1)] [Agent(1)] [Agent(index: 1)] partial class Net;", 5, "index: 1", "merge them")]
    [InlineData("[Scenario(2, 1, 1)] [Edge(0, 1, 1)] partial class Net;", 6, "0", "State, Observation or Cost")]
    [InlineData("[Scenario(2, 1, 1)] [Topology(Coupling.Cost, (Shape)99)] partial class Net;", 6, "(Shape)99", "Chain")]
    [InlineData("[Scenario(6, 1, 1)] [Topology(Coupling.Cost, Shape.Grid)] partial class Net;", 7, "Shape.Grid", "set Columns")]
    [InlineData(
        "[Scenario(6, 1, 1)] [Topology(Coupling.Cost, Shape.Grid, Columns = 4)] partial class Net;",
        7,
        "Columns = 4",
        "divisor of 6"
    )]
    [InlineData(
        "[Scenario(6, 1, 1)] [Topology(Coupling.Cost, Shape.Grid, Columns = 0)] partial class Net;",
        3,
        "Columns = 0",
        "from 1"
    )]
    [InlineData(
        "[Scenario(6, 1, 1)] [Topology(Coupling.Cost, Shape.Ring, Branching = 2)] partial class Net;",
        7,
        "Branching = 2",
        "remove it"
    )]
    [InlineData("[Scenario(10_000, 1, 1)] [Topology(Coupling.State, Shape.Chain)] partial class Net;", 8, "10_000", "set Hops")]
    [InlineData(
        "[Scenario(100_000, 1, 1)] [Topology(Coupling.State, Shape.Complete)] partial class Net;",
        8,
        "100_000",
        "fewer edges"
    )]
    [InlineData("[Scenario(5000, 1000, 1000)] partial class Net;", 8, "5000", "fewer entries")]
    [InlineData(
        "[Scenario(2, 1, 1)] [EdgeList(Coupling.State, \"e.csv\")] partial class Net;",
        9,
        "\"e.csv\"",
        "AdditionalFiles"
    )]
    [InlineData("[Scenario(2, 1, 1)] [EdgeList(Coupling.State, null)] partial class Net;", 9, "null", "has no name")]
    public void A_mistake_is_one_error_at_the_offending_argument(string source, int number, string place, string advice)
    {
        var build = new Build(source);
        var error = Assert.Single(build.Errors);
        Assert.Equal(($"MALSPI{number:000}", place), (error.Id, Build.TextAt(error)));
        Assert.Contains(advice, Build.Message(error), StringComparison.Ordinal);
        Assert.Empty(build.GeneratedFaults);
    }

    // Site stands for what another generator adds, which only the compiler sees.
    [Theory]
    [InlineData("[Scenario(agents: Site.Rooms, states: 1, inputs: 1)]", "agents: Site.Rooms")]
    [InlineData("[Scenario(4, 1, 1, Hops = Site.Rooms - 1)]", "Hops = Site.Rooms - 1")]
    [InlineData("[Scenario(9, 1, 1)] [Edge(Coupling.State, 0, Twice)]", "Twice")]
    [InlineData("[Scenario(9, 1, 1)] [Agent(1, States = Twice)]", "States = Twice")]
    [InlineData("[Scenario(4, 1, 1)] [Topology(Coupling.State, Site.Layout)]", "Site.Layout")]
    [InlineData("[Scenario(4, 1, 1)] [EdgeList(Coupling.State, Site.Lines)]", "Site.Lines")]
    [InlineData("[Agent(Site.Rooms)] abstract class Row : Scenario; [Scenario(9, 1, 1)] partial class Net : Row;", "Site.Rooms")]
    public void A_constant_from_another_generator_is_an_error_at_its_argument(string attributes, string place)
    {
        const string Site = """
            static class Site
            {
                public const int Rooms = 4;
                public const Shape Layout = Shape.Ring;
                public const string Lines = "lines.csv";
            }
            """;
        var build = new Build(attributes + " partial class Net { const int Twice = 2 * Site.Rooms; }");
        var error = Assert.Single(build.Errors);
        Assert.Equal(("MALSPI018", place), (error.Id, Build.TextAt(error)));

        var options = (CSharpParseOptions)build.Input.SyntaxTrees[0].Options;
        var whole = build.Output.AddSyntaxTrees(CSharpSyntaxTree.ParseText("using MalspiGen;" + Site, options));
        Assert.DoesNotContain(whole.GetDiagnostics(), fault => fault.Severity == DiagnosticSeverity.Error);
    }

    [Fact]
    public void An_old_language_version_is_explained() =>
        Assert.Equal(
            "MALSPI011",
            Assert.Single(new Build("[Scenario(2, 1, 1)] partial class Net { }", language: LanguageVersion.CSharp11).Errors).Id
        );

    [Theory]
    [InlineData("[Scenario(40, 3, 2)] [Topology(Coupling.State, Shape.TwoWayChain)] partial class Net;", "MALSPI013 MALSPI014")]
    [InlineData("[Scenario(40, 3, 2, Hops = 1)] [Topology(Coupling.State, Shape.TwoWayChain)] partial class Net;", "")]
    [InlineData(
        "#pragma warning disable MALSPI013\n"
            + "[Scenario(40, 3, 2)] [Topology(Coupling.State, Shape.TwoWayChain)] partial class Net;",
        "MALSPI014"
    )]
    [InlineData("[Scenario(1, 50, 2)] partial class Net;", "MALSPI014")]
    [InlineData("[Edge(Coupling.State, 0, 1)] partial class Net;", "MALSPI012")]
    [InlineData("[Edge(Coupling.State, 0, 1)] abstract class Family : Scenario;", "")]
    public async Task Advice_does_not_stop_the_build_and_can_be_turned_off(string source, string expected)
    {
        var build = new Build(source);
        var advice = await build.Advice();
        Assert.Empty(build.Errors);
        Assert.Equal(expected, string.Join(' ', advice.Select(item => item.Id).Order()));
        Assert.All(advice.Where(item => item.Id == "MALSPI013"), item =>
            Assert.Contains("set Hops", Build.Message(item), StringComparison.Ordinal)
        );
    }
}
