using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace MalspiGen.Tests;

public partial class LearnReportTests : CliTest
{
    public LearnReportTests() => File.Copy(TestData.PathOf("examples/heaters.csv"), "heaters.csv");

    [Fact]
    public void The_page_shows_the_log_the_model_and_the_responses_in_the_users_terms()
    {
        string[] lines = File.ReadAllLines("heaters.csv");
        File.WriteAllLines("gap.csv", [.. lines[..50], .. lines[53..]]);
        string screen = Succeed("learn Heaters --data gap.csv --out o");
        Assert.StartsWith("Heaters: completed", screen, StringComparison.Ordinal);
        Assert.Contains("Gain margins", screen, StringComparison.Ordinal);
        Assert.DoesNotContain("Critic", screen, StringComparison.Ordinal);

        string page = Page();
        Assert.DoesNotMatch("<script|<link|src=|href=|@import", page);
        string header = lines[0].Split(',').Single(name => name.Contains("Heater 2", StringComparison.Ordinal)).Trim();
        string[] parts =
        [
            "<td>gap.csv</td><td>198</td>",
            $"<td>Heater 2</td><td>{header}</td>",
            "1 transition(s) were dropped",
            "Temperature 1 (°C)",
            "target 45",
            "max 100",
            "first half of the log alone",
            "summed error of Temperature 2",
            "summed errors are not drawn",
        ];
        Assert.All(parts, part => Assert.Contains(part, page, StringComparison.Ordinal));
        Assert.All(["log-u1", "heldout-x1", "step-x0", "load-u0", "gain"], name => XDocument.Load($"o/{name}.svg"));
    }

    [Theory]
    [InlineData("Heaters --data heaters.csv")]
    [InlineData("Mixed --data long.csv --plant plant.json --recipe paper --noise 0.5 --iterations 2")]
    [InlineData("Mixed --data long.csv --initial-gain plant.json --kernels general --iterations 3")]
    public void The_pages_command_repeats_the_result(string arguments)
    {
        string first = Succeed($"learn {arguments} --out o --json");
        Assert.Equal(first, Succeed(Command().Match(Page()).Groups[1].Value + " --json"));
    }

    [Fact]
    public void Without_a_model_the_page_still_shows_the_log_and_replaces_the_earlier_figures()
    {
        Succeed("learn Heaters --data heaters.csv --out o");
        Succeed("run Example2 --exploration 1 --iterations 1 --samples 20 --save-log log.csv");
        Succeed("learn Example2 --data log.csv --recipe identified --out o --overwrite");
        Assert.Contains("too short or too poorly excited", Page(), StringComparison.Ordinal);
        Assert.Contains("x0_0", File.ReadAllText("o/log-x0.svg"), StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles("o", "step-*"));
    }

    [Fact]
    public void A_diverged_result_is_drawn_on_finite_axes_and_offers_no_gain()
    {
        Assert.Equal(1, Run("learn Mixed --data long.csv --recipe paper --step fixed --rate 1e3 --iterations 1 --out o").Code);
        Assert.Contains("Learning diverged", Page(), StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|Infinity|∞", File.ReadAllText("o/step-x0.svg"));
        Assert.False(File.Exists("o/gain.svg"));
    }

    [Fact]
    public void Names_of_signals_stay_text()
    {
        var signals = JsonNode.Parse(
            """{"agents": [{"states": [{}]}, {"states": [{"column": "y"}], "inputs": [{"column": "u"}]}]}"""
        )!;
        foreach (string kind in new[] { "states", "inputs" })
        {
            signals["agents"]![1]![kind]![0]!["name"] = Hostile.Text + kind;
            signals["agents"]![1]![kind]![0]!["unit"] = Hostile.Text;
        }

        File.WriteAllText("s.json", signals.ToJsonString());
        Succeed("run HOSTILE --signals s.json --iterations 1 --save-log log.csv");
        Assert.DoesNotContain('\u001b', Succeed("learn HOSTILE --signals s.json --data log.csv --out o"));
        Assert.DoesNotContain("<script", File.ReadAllText("o/report.html"), StringComparison.Ordinal);
        Assert.Contains("<script>", XDocument.Load("o/load-u0.svg").Root!.Value, StringComparison.Ordinal);
    }

    private static string Page() => WebUtility.HtmlDecode(File.ReadAllText("o/report.html"));

    [GeneratedRegex("<pre>(.*)</pre>")]
    private static partial Regex Command();
}
