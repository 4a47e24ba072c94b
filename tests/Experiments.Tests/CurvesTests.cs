using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Reports;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Tests;

/// <summary>The tables that users average over runs.</summary>
public class CurvesTests : CliTest
{
    [Fact]
    public void An_unstable_gain_costs_inf()
    {
        Succeed("run Example1 --recipe paper --rate 1e300 --iterations 2 --out o");
        Assert.Equal(["inf", "inf"], Column("cost")[1..]);
        Assert.Equal(["inf", "inf"], Column("simulated_cost")[1..]);
        Assert.Equal(["inf", "inf", "inf"], Column("gain_cost"));
    }

    [Fact]
    public void Exact_costs_and_that_of_the_gain_handed_over_need_no_evaluation()
    {
        var run = Json("run Building4 --iterations 2 --evaluation-steps 0 --out o")["results"]![0]!["runs"]![0]!;
        Assert.Equal(run["costs"]!.AsArray().Select(cost => (double)cost!), Column("cost").Select(Number));
        Assert.All(Column("gain_cost"), cost => Assert.Equal((double)run["gainCost"]!, Number(cost)));
        Assert.Equal(["", "", ""], Column("simulated_cost"));
    }

    [Fact]
    public void A_run_with_no_costs_keeps_a_row_and_says_why()
    {
        string shown = Succeed("run Pendulums --iterations 1 --runs 2 --evaluation-steps 0 --out o");
        Assert.Contains("No costs are known", shown, StringComparison.Ordinal);
        Assert.Equal(["0", "1"], Column("seed"));
        Assert.Equal(["", ""], Column("cost"));
    }

    [Fact]
    public void An_estimate_that_failed_has_an_error_of_inf()
    {
        var result = Json("accuracy Building4 --samples 100 --runs 3").Deserialize(DocumentJson.Default.AccuracyDocument)!;
        result = result with { Results = [AccuracyCurve.From(Architecture.Direct, [100], [[0.5, null, 0.25]])] };
        using var files = new FileBatch(".", requireFree: _ => { });
        AccuracyReport.Write(result, files);
        files.Commit();
        Assert.Equal(["0.5", "inf", "0.25"], Column("error", "accuracy.csv"));
    }

    private static double Number(string cell) => Compilers.Numbers(cell)[0];

    private static string[] Column(string name, string file = "o/curves.csv")
    {
        string[][] rows = [.. File.ReadLines(file).Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)])];
    }
}
