namespace MalspiGen.Experiments.Scaffolding;

/// <summary>
/// The files that make a folder a runnable project. The .NET tool carries them: the template, and the two packages.
/// </summary>
internal static class NewProject
{
    public const string Feed = "packages";

    private const string TemplateProject = "MyExperiment.csproj";

    /// <summary>Where the tool keeps those files. Other binaries have no such folder.</summary>
    public static string Starter => Path.Combine(AppContext.BaseDirectory, "starter");

    /// <summary>Whether a project in this folder or above it would compile what is written there.</summary>
    public static bool IsInProject(string folder)
    {
        for (var current = new DirectoryInfo(folder); current is not null; current = current.Parent)
        {
            if (current.Exists && current.EnumerateFiles("*.csproj", new EnumerationOptions()).Any())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Each file's path in the project, and its content.</summary>
    public static IEnumerable<(string Path, byte[] Content)> Files(string starter, string name, string folder)
    {
        const string Source = $"""
                <!-- The MalspiGen packages are in this folder. -->
                <RestoreAdditionalProjectSources>$(MSBuildThisFileDirectory){Feed}</RestoreAdditionalProjectSources>
              </PropertyGroup>
            """;
        string project = File.ReadAllText(Path.Combine(starter, TemplateProject));
        project = project.Replace("  </PropertyGroup>", "\n" + Source, StringComparison.Ordinal).ReplaceLineEndings("\n");
        yield return (name + ".csproj", System.Text.Encoding.UTF8.GetBytes(project));
        yield return ("Program.cs", File.ReadAllBytes(Path.Combine(starter, "Program.cs")));
        if (!File.Exists(Path.Combine(folder, ".gitignore")))
        {
            yield return (".gitignore", File.ReadAllBytes(Path.Combine(starter, ".gitignore")));
        }

        foreach (string package in Directory.GetFiles(starter, "*.nupkg").Order(StringComparer.Ordinal))
        {
            yield return (Path.Combine(Feed, Path.GetFileName(package)), File.ReadAllBytes(package));
        }
    }
}
