using System.Runtime.CompilerServices;
using Xunit;

// Run with: dotnet test Tests
public class SnapshotTests
{
    // When a declaration changes on purpose, read the new .received.txt file, and rename it to .verified.txt.
    // The kernels and the documentation are in files of their own, so an upgrade that only tunes those changes nothing here.
    [Theory]
    [InlineData(nameof(Convoy))]
    public Task Topology(string scenario)
    {
        string folder = Path.Combine(ThisFolder(), "..", "obj", "generated");

        // A file is named Namespace.Class.hash.g.cs.
        string file = Assert.Single(
            Directory.GetFiles(folder, "*.g.cs", SearchOption.AllDirectories),
            path => Path.GetFileName(path).Split('.') is [.., var name, _, "g", "cs"] && name == scenario
        );
        return Verify(File.ReadAllText(file)).UseFileName(scenario);
    }

    private static string ThisFolder([CallerFilePath] string path = "") => Path.GetDirectoryName(path)!;
}
