namespace MalspiGen.Tests;

/// <summary>Finds the programs that some tests need.</summary>
public static class Tools
{
    /// <summary>The first of these that is on the PATH.</summary>
    public static string? Find(params string[] names) =>
        (
            from name in names
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);

    public static string? ReasonToSkip(string name) => Find(name) is null ? $"There is no {name} on the PATH." : null;
}

public sealed class FactWithAttribute : FactAttribute
{
    public FactWithAttribute(string tool) => Skip = Tools.ReasonToSkip(tool);
}

public sealed class TheoryWithAttribute : TheoryAttribute
{
    public TheoryWithAttribute(string tool) => Skip = Tools.ReasonToSkip(tool);
}
