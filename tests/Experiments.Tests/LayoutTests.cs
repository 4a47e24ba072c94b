using System.Text.RegularExpressions;
using System.Xml.Linq;
using MalspiGen.Experiments.Reports;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Tests;

/// <summary>How charts, graphs and tables are laid out.</summary>
public class LayoutTests : CliTest
{
    private const string Brief = "run Building4 --iterations 1 --evaluation-steps 5 --out o";

    [Theory]
    [InlineData("--recipe all", "pooled|identified|paper")]
    [InlineData("--samples 60,80 --exploration 1,2", "60 samples, exploration 2|80 samples, exploration 1")]
    public void What_is_compared_shares_one_chart_in_colours_that_the_table_repeats(string grid, string labels)
    {
        int cells = Json($"{Brief} {grid}")["results"]!.AsArray().Count;
        var chart = XElement.Load(Assert.Single(Directory.GetFiles("o", "curves*.svg")));
        Assert.Subset(chart.Descendants().Select(element => element.Value).ToHashSet(), labels.Split('|').ToHashSet());
        string[] keys = [.. Regex.Matches(File.ReadAllText("o/report.html"), "background:#(..)(..)(..)").Select(Rgb).Distinct()];
        Assert.Equal(cells, keys.Length);
        Assert.All(keys, colour => Assert.Contains($"stroke:rgb({colour})", chart.ToString(), StringComparison.Ordinal));

        static string Rgb(Match key) =>
            string.Join(',', key.Groups.Values.Skip(1).Select(part => Convert.ToInt32(part.Value, 16)));
    }

    [Fact]
    public void More_curves_than_colours_are_split_by_architecture()
    {
        Succeed($"{Brief} --architecture all --samples 60,70,80,90");
        Assert.Equal(4, Directory.GetFiles("o", "curves*.svg").Length);
        Assert.Contains("Building4: direct, pooled", XElement.Load("o/curves-2.svg").Value, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0-1 1-2 2-3", "Chain", "0,0 1,0 2,0 3,0")]
    [InlineData("2-0 0-3 3-1", "Chain", "2,0 0,0 3,0 1,0")]
    [InlineData("0-1 1-2 2-3 3-4 4-5 1-3", "Chain", "0,0 1,0 2,0 3,0 4,0 5,0")]
    [InlineData("0-1 0-2 1-3 2-3", "Grid", "0,0 1,0 0,1 1,1")]
    [InlineData("0-1 1-2 3-4 0-3 1-4", "Grid", "0,0 1,0 2,0 0,1 1,1")]
    [InlineData("0-1 0-2 0-3", "Tree", "1,0 0,1.5 1,1.5 2,1.5")]
    [InlineData("0-1 1-2 2-3 3-0", "Ring", null)]
    [InlineData("0-1 0-2 0-3 1-2 1-3 2-3", "Ring", null)]
    public void A_graph_is_drawn_in_its_own_shape(string edges, string kind, string? places)
    {
        int[][] pairs = [.. edges.Split(' ').Select(edge => edge.Split('-').Select(int.Parse).ToArray())];
        var sources = pairs.ToLookup(pair => pair[1], pair => pair[0]);
        int[][] sets = [.. Enumerable.Range(0, pairs.Max(pair => pair.Max()) + 1).Select(agent => sources[agent].ToArray())];
        var layout = GraphLayout.Of([new AgentGraph("state", "", sets)])!;
        Assert.Equal(kind, $"{layout.Kind}");
        Assert.Distinct(layout.Places);
        if (places is not null)
        {
            Assert.Equal(places, string.Join(' ', layout.Places.Select(at => FormattableString.Invariant($"{at.X},{at.Y}"))));
        }
    }

    [Fact]
    public void An_arrow_points_at_the_agent_that_is_affected()
    {
        AgentGraph graph = new("state", "", [[0], [0, 1]]);
        var drawn = new GraphFigure(GraphLayout.Of([graph])!, agentNames: null).Draw(graph);
        double[] centres = [.. drawn.Descendants(Svg.Space + "circle").Select(circle => (double)circle.Attribute("cx")!)];
        string head = (string)Assert.Single(drawn.Descendants(Svg.Space + "polygon")).Attribute("points")!;
        Assert.StartsWith($"{centres[1] - 10},0 ", head, StringComparison.Ordinal);
    }

    [Fact]
    public void Figures_use_the_signals_names()
    {
        Succeed("run Heaters --iterations 1 --samples 100 --out o");
        Succeed("describe Heaters --dot o");
        Assert.Contains("Temperature 2", XElement.Load("o/graph-state.svg").Value, StringComparison.Ordinal);
        Assert.Contains("Heater 2", XElement.Load("o/gain.svg").Value, StringComparison.Ordinal);
        Assert.Contains("1 [xlabel=\"Temperature 2\"]", File.ReadAllText("o/state.dot"), StringComparison.Ordinal);
    }

    [Fact]
    public void Describe_opens_with_the_sets_and_the_recommendation()
    {
        string text = Succeed("describe Example1");
        Assert.Matches(@"^[^╭]*\nSets\r?\n╭[^╭]*Recommendation: ", text);
        Assert.DoesNotContain("holds", text, StringComparison.Ordinal);
        Assert.Contains("holds", Succeed("describe Example1 --bounds"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("list")]
    [InlineData("describe Example1 --bounds")]
    [InlineData("describe Building1000 --bounds")]
    [InlineData(Brief + " --architecture undecomposed --recipe all --samples 9,60 --exploration 0.125,auto --runs 2")]
    [InlineData("accuracy Building4 --runs 1 --samples 100,110,120,130,140,150,160,170,180,190,200,210")]
    public void Tables_fit_a_hundred_columns(string command) =>
        Assert.InRange(Succeed(command).Split('\n').Where(line => line is ['╭', ..]).Max(line => line.TrimEnd().Length), 30, 100);

    [Fact]
    public void A_wide_table_is_split_with_its_keys_and_no_number_is_broken()
    {
        string[] numbers = [.. Enumerable.Range(10, 20).Select(k => $"{k}.345 ms")];
        using var output = new StringWriter();
        new Screen(output, output).Table(new(["Key", .. numbers.Select(_ => "Step time")], [["first", .. numbers]]));
        string[] rows = [.. output.ToString().Split('\n').Where(line => line.Contains(".345", StringComparison.Ordinal))];
        Assert.All(rows, row => Assert.StartsWith("│ first │", row, StringComparison.Ordinal));
        Assert.Equal(numbers, rows.SelectMany(row => row.Split('│', StringSplitOptions.TrimEntries)[2..^1]));
    }
}
