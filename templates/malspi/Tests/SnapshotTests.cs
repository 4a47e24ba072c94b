using System.Text.RegularExpressions;
using Xunit;

// Run with: dotnet test Tests
// After a change on purpose, or an upgrade that tunes the kernels, read the .received.txt files in Tests/Snapshots.
// Accept them all with: dotnet test Tests -e ACCEPT_SNAPSHOTS=1
public class SnapshotTests
{
    // Each scenario has a file of its sets and one of its kernels. Its documentation only repeats the sets.
    private static readonly Regex SetsOrKernels = new(@"ScenarioGenerator[/\\](?<name>.+)(?<!-Docs)\.\w{8}\.g\.cs$");

    [Fact]
    public Task Every_scenario_generates_the_code_that_was_accepted()
    {
        var files =
            from symbols in Directory.GetFiles(AppContext.BaseDirectory, "*.pdb")
            from source in GeneratedSources.In(symbols)
            let match = SetsOrKernels.Match(source.Path)
            where match.Success
            select new Target("txt", source.Text, match.Groups["name"].Value);
        Assert.NotEmpty(files);

        var check = Verify(files).UseUniqueDirectory().UseFileName("Snapshots");
        return Environment.GetEnvironmentVariable("ACCEPT_SNAPSHOTS") == "1" ? check.AutoVerify() : check;
    }
}
