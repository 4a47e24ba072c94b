using System.Runtime.CompilerServices;
using Xunit;

// Run with: dotnet test Tests
public class SnapshotTests
{
    // When a declaration changes on purpose, read the new .received.txt file, and rename it to .verified.txt.
    [Theory]
    [InlineData(nameof(Convoy))]
    public Task GeneratedCode(string scenario)
    {
        string folder = Path.Combine(ThisFolder(), "..", "obj", "generated");
        string file = Assert.Single(Directory.GetFiles(folder, $"*{scenario}.*.g.cs", SearchOption.AllDirectories));
        return Verify(File.ReadAllText(file)).UseFileName(scenario);
    }

    private static string ThisFolder([CallerFilePath] string path = "") => Path.GetDirectoryName(path)!;
}
