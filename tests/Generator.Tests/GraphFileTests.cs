using System.Text;
using Microsoft.CodeAnalysis;

namespace MalspiGen.Tests;

/// <summary>GraphML, DOT, and tables whose first two columns are not the ends.</summary>
/// <remarks>NetworkX, igraph and Graphviz saved their own fixtures. The others were written in each tool's layout.</remarks>
public class GraphFileTests
{
    private const string Path = "0 1\n1 2\n2 3\n3 5\n4 0\n";
    private const string Directed = "<graphml><graph edgedefault='directed'>";
    private const string End = "</graph></graphml>";
    private const string Labelled = "<graphml><key id='k' for='node' attr.name='label'/><graph edgedefault='directed'>";

    [Theory]
    [InlineData("pandas.csv")]
    [InlineData("id-column.txt")]
    [InlineData("numpy.csv")]
    [InlineData("r.txt")]
    [InlineData("networkx.graphml")]
    [InlineData("networkx.dot")]
    [InlineData("networkx-undirected.graphml", ", Direction = Direction.Both")]
    [InlineData("networkx-undirected.dot", ", Direction = Direction.Both")]
    [InlineData("igraph.graphml")]
    [InlineData("igraph.dot")]
    [InlineData("igraph-named.graphml")]
    [InlineData("igraph-named.dot")]
    [InlineData("graphviz.dot")]
    [InlineData("gephi.graphml")]
    [InlineData("yed.graphml")]
    public void What_each_tool_saves_is_the_same_graph_in_any_encoding(string name, string options = "")
    {
        string[] expected = Sets(With(Path, options));
        string text = Fixture(name);
        Assert.Equal(expected, Sets(With(text)));
        Assert.Equal(expected, Sets(With(Encoding.Unicode.GetBytes("\r\n" + text.ReplaceLineEndings("\r\n")))));
    }

    [Theory]
    [InlineData("```csv\nfrom,to\n0,1\n```", "0 1")]
    [InlineData("/*\u00A0Created\u00A0by igraph */ digraph { 0 [name=4] 1 [name=2] 0 -> 1 }", "4 2")]
    [InlineData("# to from\n1 0\n2 1", "0 1\n1 2")]
    [InlineData("# \e[1;32mto\e[0m \e[1;32mfrom\e[0m\n1 0\n2 1", "0 1\n1 2")]
    [InlineData("\e[32m# to,from\e(B\e[m\n1,\e[31m\e[K0\e[0m\n2,1", "0 1\n1 2")]
    [InlineData("# id,from,to\n1.0e+00 0.0e+00 1.0e+00\n2.0e+00 4.0e+00 2.0e+00", "0 1\n4 2")]
    [InlineData("# from -> to\n0 1 4\n3 2 5\n4 2 1", "0 1\n3 2\n4 2")]
    [InlineData("weight to from\n0.5 1 0\n2 2 4", "0 1\n4 2")]
    [InlineData("Lines from north to south\n0 1\n4 2", "0 1\n4 2")]
    [InlineData("\"from\",\"to\",\"w\"\n\"2\",0,1,0.5\n\"5\",4,2,1", "0 1\n4 2")]
    [InlineData("from to\na 0 1\nb 4 2", "0 1\n4 2")]
    [InlineData("   from  to\n0     0   1\n1     4   2", "0 1\n4 2")]
    [InlineData("from to\n0 1 1\n1 2 1\n2 0 1", "0 1\n1 2\n2 0")]
    [InlineData("0 1 2\n1 2 5\n2 3 1\n3 4 1", "0 1\n1 2\n2 3\n3 4")]
    [InlineData("0 1 0.5\n1 2 1\n2 0 2", "0 1\n1 2\n2 0")]
    [InlineData("u v weight\n0 1 2\n4 2 3\n3 1 1", "0 1\n4 2\n3 1")]
    [InlineData("% sym\nWeight,EndNodes_1,EndNodes_2\n3,0,1", "0 1")]
    [InlineData("Source,Target,Type,Id\n0,1,Undirected,0\n4,2,Directed,1", "0 1\n1 0\n4 2")]
    [InlineData("digraph { 0 -> 1 -> 2; 3 -> { 4 5 } }", "0 1\n1 2\n3 4\n3 5")]
    [InlineData("// a -> b\nSTRICT DiGraph \"a {\" { /* 5 -> 4 */ rankdir = LR 0 -> 2 }", "0 2")]
    [InlineData("digraph { 0:e:n, \"1\" -> 2 [label=\"\\\"]\"]\n# 3\n}", "0 2\n1 2")]
    [InlineData("digraph { 0 -> 1 [dir=back] { edge [dir=both] 2 -> 3 } 4 -> 5 }", "1 0\n2 3\n3 2\n4 5")]
    [InlineData("graph { 0--1; 2 -- 3 [color=red][dir=forward] }", "0 1\n1 0\n2 3")]
    [InlineData("digraph { subgraph s { 0 } subgraph s { 1 } -> 2 [label=<<b>]</b>>] }", "0 2\n1 2")]
    [InlineData("digraph { room3 -> room1 -> \"room\" + \"0\"; \"\\n\"; }", "3 1\n1 0")]
    [InlineData("digraph { pump [label=4]; tank [label=\"2\"]; pump -> tank }", "4 2")]
    [InlineData("digraph { 0 [label=1]; 1 [label=2]; 0 -> 1 }", "0 1")]
    [InlineData($"{Directed}<edge source='0' target='1' directed='false'/><edge source='4' target='2'/>{End}", "0 1\n1 0\n4 2")]
    [InlineData($"<graphml><graph edgedefault='undirected'><edge source='0' target='1' type='directed'/>{End}", "0 1")]
    [InlineData($"{Directed}<edge source='0' target='1'><data><Arrows target='none'/></data></edge>{End}", "0 1\n1 0")]
    [InlineData("TargetId,SourceId\n1,0\n2,4", "0 1\n4 2")]
    [InlineData("To Bus;From Bus\n1;0\n2;4", "0 1\n4 2")]
    [InlineData("x NODE_TO NODE_FROM\n0.5 1 0\n0.5 2 4", "0 1\n4 2")]
    [InlineData("# ToNodeId\tFromNodeId\n1\t0\n2\t4", "0 1\n4 2")]
    [InlineData("to_room,from_room\n1,0\n2,4", "0 1\n4 2")]
    [InlineData("Destination zone,Origin zone\n1,0\n2,4", "0 1\n4 2")]
    [InlineData("from_bus,to_bus,from,to\n5,3,0,1\n3,5,4,2", "0 1\n4 2")]
    [InlineData("source,from_node,to_node\nsurvey,0,1\nplan,4,2", "0 1\n4 2")]
    [InlineData("Target rooms, Source: survey\n0,1\n4,2", "0 1\n4 2")]
    [InlineData("#\tto\tfrom\n1\t0\n2\t4", "0 1\n4 2")]
    [InlineData("#\tfrom\tto\n1\t0\t1\n2\t4\t2", "0 1\n4 2")]
    [InlineData("#\tfrom\tto\tlanes\t\n1\t0\t1\t\n2\t4\t2\t", "1 0\n2 4")]
    [InlineData("%\tfbus\ttbus\n\t0\t1;\n\t4\t2;", "0 1\n4 2")]
    [InlineData("digraph { edge [style=\"bold,invis\"] 0 -> 1; 2 -> 3 [style=\"\"] }", "2 3")]
    [InlineData("digraph { 0 -> 1 [color=transparent]; 2 -> 3; gap [style=invis]; 3 -> gap [style=invis] }", "2 3")]
    [InlineData("digraph { { node [style=invis] gap } 0 -> 1 }", "0 1")]
    [InlineData("digraph { edge [dir=both] 0 -> 1 [arrowhead=none] 2 -> 3 [arrowtail=none] }", "1 0\n2 3")]
    [InlineData("graph { edge [dir=forward] 0 -- 1 [dir=\"\"] }", "0 1\n1 0")]
    [InlineData("digraph { 0 [label=T205]; 1 [label=T101]; 0 -> 1 }", "0 1")]
    [InlineData("/* Created by igraph */ digraph { 0 [_nx_name=4 name=pump] 1 [_nx_name=2 name=tank] 0 -> 1 }", "4 2")]
    public async Task Each_form_gives_its_edges_with_no_warning(string text, string edges)
    {
        var build = With(text);
        Assert.Equal(Sets(With(edges)), Sets(build));
        Assert.Empty(await Warnings(build));
    }

    [Theory]
    [InlineData("tonode.csv", 0, "0 1\n1 2")]
    [InlineData("igraph-from-networkx.graphml", 0, "2 0\n0 1")]
    [InlineData("pandas-default-header.csv", 0, "0 1\n1 2\n2 0")]
    [InlineData("dir-empty.dot", 0, "0 1\n1 2\n2 1")]
    [InlineData("invis.dot", 0, "0 1\n1 2")]
    [InlineData("nohead.dot", 0, "0 1\n1 0\n1 2\n2 1")]
    [InlineData("tab-after-mark.edges", 1, "0 1\n2 3")]
    [InlineData("matpower-rows.edges", 1, "0 1\n1 2")]
    [InlineData("named-lines.edges", 1, "0 1\n1 2")]
    public async Task Each_file_gives_its_edges_with_no_warning(string name, int firstAgent, string edges)
    {
        var build = With(Fixture(name), $", FirstAgent = {firstAgent}");
        Assert.Equal(Sets(With(edges)), Sets(build));
        Assert.Empty(await Warnings(build));
    }

    [Fact]
    public Task A_ring_with_whole_weights_is_read_with_a_warning() =>
        What_is_likely_but_not_certain_is_read_with_a_warning(
            Fixture("weighted-ring.edges"),
            "0 1\n1 2\n2 3\n3 4\n4 0",
            "weights after them are ignored"
        );

    [Theory]
    [InlineData("# id,u,v\n1,0,1\n2,1,2\n3,4,0\n4,2,5", "1 0\n2 1\n3 4\n4 2", "counts the rows")]
    [InlineData("0,0,1\n1,1,2\n2,4,0\n3,2,5", "0 0\n1 1\n2 4\n3 2", "counts the rows")]
    [InlineData("0 0 1 2\n1 3 2 2\n2 4 0 1\n3 2 5 3\n4 5 1 2", "0 0\n1 3\n2 4\n3 2\n4 5", "counts the rows")]
    [InlineData("0 0 2\n0 1 4\n3 2 1", "0 0\n0 1\n3 2", "another network's matrix")]
    [InlineData("0 0 1\n0 1 1\n1 0 1\n1 1 1", "0 1\n1 0", "another network's matrix")]
    [InlineData("0 1 2\n4 2 3", "0 1\n4 2", "row of sources")]
    [InlineData("0 1 4\n1 2\n4 3", "0 1\n1 2\n4 3", "adjacency list")]
    [InlineData("u v lanes\n3 0 1\n1 4 2\n3 2 5", "3 0\n1 4\n3 2", "no 'from' and 'to'")]
    [InlineData("from to\n1 0 1\n2 1 2\n3 4 0", "1 0\n2 1\n3 4", "row name")]
    [InlineData("#\tfrom\tto\n3\t0\t1\n5\t4\t2", "0 1\n4 2", "comment's mark")]
    [InlineData("digraph { n1 [label=4]; n2 [label=2]; n1 -> n2 }", "4 2", "The labels are read")]
    [InlineData("digraph { 0 [label=room1]; 1 [label=room0]; 0 -> 1 }", "0 1", "The ids are read")]
    public async Task What_is_likely_but_not_certain_is_read_with_a_warning(string text, string edges, string doubt)
    {
        var build = With(text);
        Assert.Equal(Sets(With(edges)), Sets(build));
        var warning = Assert.Single(await Warnings(build));
        Assert.Equal("graph.txt", warning.Location.GetLineSpan().Path);
        Assert.Contains(doubt, Build.Message(warning), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("digraph { 1 -> 2 }")]
    [InlineData("digraph { 0 [label=1]; 1 [label=2]; 0 -> 1 }")]
    [InlineData("/* Created by igraph 0.10 */ digraph { 0; 1; 0 -> 1 }")]
    [InlineData($"{Directed}<node id='n0'/><node id='n1'/><edge source='n0' target='n1'/>{End}")]
    [InlineData($"{Directed}<node id='n1'/><node id='n2'/><edge source='n1' target='n2'/>{End}")]
    public void FirstAgent_applies_to_the_users_numbers_and_not_to_a_tools_indices(string text) =>
        Assert.Equal(Sets(With("0 1")), Sets(With(text, ", FirstAgent = 1")));

    [Theory]
    [InlineData("0 1 0\n0 0 1\n1 0 0", 1, "adjacency matrix")]
    [InlineData("0 2 1\n2 0 3\n1 3 0", 1, "adjacency matrix")]
    [InlineData("0.9 0.1 0\n0.1 0.8 0.1\n0 0.1 0.9", 1, "No edges")]
    [InlineData(",0,1,2\n0,0,1,0\n1,0,0,1\n2,1,0,0", 2, "adjacency matrix")]
    [InlineData("  0 1 2\n0 0 0.5 0\n1 0 0 0.5\n2 1 0 0", 1, "adjacency matrix")]
    [InlineData("1 0 0 1\n1 1 0 0\n0 1 1 1\n0 0 1 0\n0 0 0 0\n0 0 0 0", 1, "matrix")]
    [InlineData("1,0,1\n2,1,2\n3,4,0\n4,2,5\n5,3,1\n6,0,4", 1, "counts the rows")]
    [InlineData("0 1 4\n1 2\n2\n4 3", 1, "adjacency list")]
    [InlineData("0 1 2 4\n1 2 3 0", 1, "row of sources")]
    [InlineData("# id,from,to\n1,0", 2, "missing")]
    [InlineData("\"V1\" \"V2\"\n\"2\" 0 1\n\"4\" 1 2\n\"5\" 4 3", 1, "no 'from' and 'to'")]
    [InlineData("to node from node\n0 1\n1 2", 1, "one word for each column")]
    [InlineData("6 2\n1 2\n2 3", 1, "numbers of agents and edges")]
    [InlineData("%%MatrixMarket matrix coordinate pattern general\n5 5 1\n1 2", 1, "Matrix Market")]
    [InlineData("*Vertices 3\n*Arcs\n1 2", 1, "Pajek")]
    [InlineData("Creator \"yFiles\"\ngraph\n[\n]", 1, "GML")]
    [InlineData("{\"links\": []}", 1, "JSON")]
    [InlineData("<?xml version='1.0'?>\n<gexf/>", 2, "'gexf'")]
    [InlineData("digraph {\n0 -> 1\n6 }", 3, "no agent 6")]
    [InlineData("digraph {\n0 -> pump }", 2, "'pump' has no agent number")]
    [InlineData("digraph {\n0 [label=0]\n1 [label=2]\n2 [label=1]\n0 -> 1 }", 3, "1 is labelled 2")]
    [InlineData("digraph {\n0 [label=1]\n1 [label=0]\n0 -> 1 -> 2 }", 2, "0 is labelled 1")]
    [InlineData("digraph {\n0 -- 1 }", 2, "'->'")]
    [InlineData("digraph {\n0 -> 1 [dir=up] }", 2, "'up' is no direction")]
    [InlineData("digraph {\n0 -> 1 [label=\"a]\n}", 2, "never closed")]
    [InlineData("digraph {\n0 -> 1", 2, "ends before")]
    [InlineData("digraph { 0 -> 1 }\ndigraph { 1 -> 2 }", 2, "one graph")]
    [InlineData("digraph { 0; 1 }", 1, "No edges")]
    [InlineData($"{Directed}\n<edge source='0' target='1'>{End}", 2, "well-formed")]
    [InlineData($"{Directed}\n<edge source='0'/>{End}", 2, "no 'target'")]
    [InlineData($"{Directed}\n<hyperedge/>{End}", 2, "hyperedge")]
    [InlineData($"{Directed}<node id='0'/>\n<node id='0'/>{End}", 2, "declared twice")]
    [InlineData($"{Directed}</graph>\n<graph>{End}", 2, "second graph")]
    [InlineData($"{Directed}<node id='0'><graph/></node>\n<edge source='0' target='1'/>{End}", 2, "group")]
    [InlineData($"<graphml>\n<graph><edge source='0' target='1'/>{End}", 2, "edgedefault")]
    [InlineData($"{Labelled}\n<node id='a'><data key='k'>b</data></node><edge source='a' target='a'/>{End}", 2, "'a' has no")]
    [InlineData(
        $"{Directed}\n<node id='n0'><data><NodeLabel>Boiler</NodeLabel></data></node><edge source='n0' target='n0'/>{End}",
        2,
        "'Boiler' has no agent number"
    )]
    public void What_could_be_another_graph_is_refused_with_its_cause(string text, int line, string cause)
    {
        var error = Assert.Single(With(text).Errors);
        Assert.Contains(cause, Build.Message(error), StringComparison.Ordinal);
        Assert.Equal(line, error.Location.GetLineSpan().StartLinePosition.Line + 1);
    }

    [Fact]
    public void An_adjacency_matrix_is_refused() => AssertRefused(With(Fixture("adjacency.csv")), "adjacency matrix");

    [Fact]
    public void Ids_and_labels_that_end_in_different_numbers_are_refused() =>
        AssertRefused(With(Fixture("ids-vs-labels.dot")), "room0 is labelled heater2");

    [Theory]
    [InlineData("g.tgf", "Trivial Graph Format")]
    [InlineData("g.graphml", "not GraphML")]
    [InlineData("g.gv", "not DOT")]
    public void A_file_is_no_edge_list_when_its_name_says_otherwise(string name, string cause) =>
        AssertRefused(With("1 0\n2 1\n#\n1 2"u8.ToArray(), name: name), cause);

    [Fact]
    public void Endless_nesting_cannot_overflow_the_compilers_stack()
    {
        AssertRefused(With("digraph " + new string('{', 100_000)), "nested");
        string opened = string.Concat(Enumerable.Repeat("<node id='g'><graph>", 2000));
        string closed = string.Concat(Enumerable.Repeat("</graph></node>", 2000));
        AssertRefused(With(Directed + opened + closed + End), "nested");
    }

    [Theory]
    [InlineData("graphviz.dot")]
    [InlineData("yed.graphml")]
    [InlineData("r.txt")]
    public void A_mutated_file_gives_code_or_a_diagnostic(string name) =>
        Mutations
            .Of(Encoding.UTF8.GetBytes(Fixture(name)))
            .ForAll(60, bytes =>
            {
                var build = With(bytes);
                Assert.All(build.Errors, error => Assert.Matches("^MALSPI0(04|10)$", error.Id));
                Assert.Equal(build.Errors.IsEmpty ? 6 : 0, build.TableLines.Length);
            });

    private static string Fixture(string name) => File.ReadAllText(TestData.PathOf("data/graphs/" + name));

    private static void AssertRefused(Build build, string cause) =>
        Assert.Contains(cause, Build.Message(Assert.Single(build.Errors)), StringComparison.Ordinal);

    private static async Task<IEnumerable<Diagnostic>> Warnings(Build build) =>
        (await build.Advice()).Where(advice => advice.Id == "MALSPI017");

    private static string[] Sets(Build build)
    {
        Assert.Empty(build.Errors);
        return build.TableLines;
    }

    private static Build With(string text, string options = "") => With(Encoding.UTF8.GetBytes(text), options);

    // Agents this large get no kernels, which keeps these tests quick.
    private static Build With(byte[] content, string options = "", string name = "graph.txt") =>
        new($"[Scenario(6, 33, 1)] [EdgeList(Coupling.State, \"{name}\"{options})] sealed partial class Net;", [(name, content)]);
}
