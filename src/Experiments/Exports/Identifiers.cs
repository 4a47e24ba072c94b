namespace MalspiGen.Experiments.Exports;

/// <summary>Names that are valid in both C and C#.</summary>
internal static class Identifiers
{
    public static string From(string text) =>
        string.Concat(text.Where(IsAllowed).Take(40)) is var name && name is [var first, ..] && char.IsAsciiLetter(first)
            ? name
            : "Learned" + name;

    /// <summary>A C# class cannot share a name with one of its members, nor with the namespace that it refers to.</summary>
    public static bool IsUsable(string name) =>
        char.IsAsciiLetter(name[0])
        && name.All(IsAllowed)
        && name is not ("States" or "Inputs" or "Control" or "System" or "var")
        && !(name.StartsWith("Agent", StringComparison.Ordinal) && name.Length > 5 && name[5..].All(char.IsAsciiDigit));

    private static bool IsAllowed(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '_';
}
