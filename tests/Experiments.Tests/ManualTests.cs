using System.Text.RegularExpressions;

namespace MalspiGen.Tests;

public partial class ManualTests
{
    private static readonly string Root = LayerTests.Repository();

    private static string[] Pages => [Path.Combine(Root, "README.md"), .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md")];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var links = Pages.SelectMany(page => Link().Matches(File.ReadAllText(page)).Select(link => (page, link.Groups[1].Value)));
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Leads(link.page, link.Value), $"{link.page} has a broken link, {link.Value}"));
        Assert.False(Leads(Pages[0], "docs/method.md#no-such-heading"));
        Assert.False(Leads(Pages[0], "docs/none.md"));
    }

    [Fact]
    public void The_readme_lists_every_page() =>
        Assert.All(Pages[1..], page => Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Pages[0])));

    [Fact]
    public void Every_page_that_the_source_names_exists()
    {
        var named =
            from folder in new[] { "src", "adapters" }
            from file in Directory.EnumerateFiles(Path.Combine(Root, folder), "*", SearchOption.AllDirectories)
            where Path.GetExtension(file) is ".cs" or ".py" or ".m"
            from match in PageName().Matches(File.ReadAllText(file))
            select match.Value;
        Assert.NotEmpty(named);
        Assert.All(named, page => Assert.True(File.Exists(Path.Combine(Root, page)), page));
    }

    private static bool Leads(string page, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0] is "" ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(target) && (parts.Length == 1 || Anchors(target).Contains(parts[1]));
    }

    private static IEnumerable<string> Anchors(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        select Punctuation().Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-');

    [GeneratedRegex(@"\]\((?!https?:)([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"docs/\w+\.md")]
    private static partial Regex PageName();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
