using System.Xml.Linq;

namespace MalspiGen.Tests;

/// <summary>What an editor shows on hovering over a scenario.</summary>
public class DocumentationTests
{
    private const string Chain = "[Topology(Coupling.State, Shape.Chain)] public partial class Net;";

    [Theory]
    [InlineData("", "The sets are exact.", "3 to 21 if indirect, 21 if direct, and 21 if centralized")]
    [InlineData(", Hops = 1", "approximate: Hops = 1", "3 to 10 if indirect, 10 to 21 if direct")]
    [InlineData(", Hops = 2", "exact: Hops = 2 leaves no agent out", "value {0..2}, gradient {2}")]
    [InlineData(", PastInputs = 1", "1 past input", "6 to 45 if indirect")]
    public void It_gives_the_sets_the_critics_and_the_approximation(string options, string first, string second)
    {
        string remarks = Documentation($"[Scenario(3, 1, 1{options})] {Chain}").Element("remarks")!.Value;
        Assert.Contains(first, remarks, StringComparison.Ordinal);
        Assert.Contains(second, remarks, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("<summary>Mine.</summary>", "summary remarks")]
    [InlineData("<summary>Mine.</summary> <remarks>Mine.</remarks>", "summary remarks value")]
    public void It_hides_nothing_that_the_author_wrote(string own, string elements)
    {
        var parts = Documentation($"/// {own}\n[Scenario(3, 1, 1)] {Chain}").Elements().ToList();
        Assert.Equal(elements, string.Join(' ', parts.Select(part => part.Name)));
        Assert.All(parts[..^1], part => Assert.Equal("Mine.", part.Value));
        Assert.Contains("3 agents", parts[^1].Value, StringComparison.Ordinal);
    }

    [Fact]
    public void It_stays_short_for_a_large_network_with_no_pattern()
    {
        var documentation = Documentation("[Scenario(500, 33, 1)] [Topology(Coupling.State, Shape.Tree)] partial class Net;");
        Assert.Equal(12, documentation.Descendants("item").Count());
        Assert.Contains("more agents", documentation.Value, StringComparison.Ordinal);
    }

    private static XElement Documentation(string source)
    {
        var build = new Build(source);
        Assert.Empty(build.GeneratedFaults);
        return XElement.Parse(build.Output.GetTypeByMetadataName("Net")!.GetDocumentationCommentXml()!);
    }
}
