using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using MalspiGen.Experiments.Reports;

namespace MalspiGen.Tests;

public partial class ReportTests : CliTest
{
    [Fact]
    public void Describe_gives_the_fixtures_sets_the_bounds_and_a_recommendation()
    {
        var description = Json("describe Example1");
        foreach (
            var (expected, actual) in TestData.Json("data/sets.json")[0]!["agents"]!
                .AsArray()
                .Zip(description["agents"]!.AsArray())
        )
        {
            Assert.All(["value", "gradient", "direct"], set =>
                Assert.Equal(expected![set]!.Integers(), actual![set]!.Integers())
            );
            Assert.Equal(1, actual!["bounds"]!["weights"]!.AsArray().Sum(weight => (double)weight!), 12);
            Assert.True((double)actual["bounds"]!["indirectSamples"]! <= (double)actual["bounds"]!["loosenedDirectSamples"]!);
        }

        Assert.Equal(
            (325, 120),
            ((int)description["agents"]![0]!["features"]!["direct"]!, (int)description["recommendation"]!["samples"]!)
        );
        Assert.Contains("do not predict a number of samples", Succeed("describe Example1 --bounds"), StringComparison.Ordinal);
    }

    [Fact]
    public void Describe_summarizes_a_large_network_and_writes_its_graphs()
    {
        string text = Succeed("describe Building1000 --dot graphs");
        Assert.InRange(text.Count(letter => letter == '\n'), 10, 80);
        Assert.Contains("approximate", text, StringComparison.Ordinal);
        Assert.Equal(5, Directory.GetFiles("graphs", "*.dot").Length);
        Assert.Equal(2 * 999, File.ReadLines("graphs/state.dot").Count(line => line.Contains("->", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_indirect_error_falls_as_the_root_of_the_samples_and_lies_below_the_undecomposed_one()
    {
        var results = Json("accuracy Example2 --architecture indirect,undecomposed --samples 1000,4000,16000 --runs 3 --out o")[
            "results"
        ]!;
        Assert.InRange((double)results[0]!["slope"]!, -0.65, -0.35);
        Assert.All(Enumerable.Range(0, 3), k =>
            Assert.True((double)results[0]!["errors"]![k]! < (double)results[1]!["errors"]![k]!)
        );
        Assert.Equal(1 + (2 * 3 * 3), File.ReadAllLines("o/accuracy.csv").Length);
        Assert.Contains("indirect, slope", File.ReadAllText("o/report.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void The_page_needs_no_network_and_its_command_reproduces_the_result()
    {
        string first = Succeed(
            "run Mixed --plant plant.json --recipe paper --runs 2 --iterations 2 --seed 3 --initial-mean -1 --noise 0.5 "
                + "--out o --json"
        );
        string page = File.ReadAllText("o/report.html");
        Assert.DoesNotMatch("<script|<link|src=|href=|@import", page);
        Assert.All(["structured optimum", "Riccati bound", "gradient:", "The gain K", "#0072B2", "MalspiGen 1."], part =>
            Assert.Contains(part, page, StringComparison.Ordinal)
        );
        Assert.Equal(WithoutTimes(first), WithoutTimes(Succeed(Command().Match(page).Groups[1].Value + " --json")));
    }

    [Fact]
    public void A_users_name_stays_text_everywhere()
    {
        string screen = Succeed("run HOSTILE --iterations 1 --out o") + Succeed("describe HOSTILE --dot o") + Succeed("list");
        Assert.DoesNotContain('\u001b', screen);
        Assert.Contains("[red]", screen, StringComparison.Ordinal);
        Assert.DoesNotContain("<script", File.ReadAllText("o/report.html"), StringComparison.Ordinal);
        Assert.Contains(XDocument.Load("o/curves.svg").Descendants(), element =>
            element.Name.LocalName == "text" && element.Value.Contains("</script>", StringComparison.Ordinal)
        );
        Assert.StartsWith("\"'=1+1,\"\"<script>", File.ReadAllLines("o/curves.csv")[1], StringComparison.Ordinal);
        Assert.Matches(@"^    label=""([^""\\]|\\[""\\])*"";$", File.ReadAllLines("o/state.dot")[1]);
    }

    [Fact]
    public void One_outlier_does_not_stretch_the_axis()
    {
        var chart = new BandChart("x", "y", logarithmicX: false);
        chart.Bands.Add(
            new(
                Pen.Numbered(0),
                "direct",
                [(0, [300, 300, 300, 300, 300]), (1, [100, 110, 120, 130, 1e12]), (2, [100, 110, 120, 130, null])]
            )
        );
        double[] labels =
        [
            .. chart
                .Draw(new("id", IsNarrow: false), "title")
                .Descendants()
                .Select(element => double.TryParse(element.Value, CultureInfo.InvariantCulture, out double label) ? label : 0),
        ];
        Assert.InRange(labels.Max(), 250, 350);
    }

    [GeneratedRegex("<pre>(.*)</pre>")]
    private static partial Regex Command();
}
