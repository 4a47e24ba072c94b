using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Exports;

/// <summary>Names for a controller that are valid in both C and C#.</summary>
internal static partial class Identifiers
{
    public static string From(string text) =>
        string.Concat(text.Where(IsAllowed).Take(40)) is var name && name is [var first, ..] && char.IsAsciiLetter(first)
            ? name
            : "Learned" + name;

    /// <summary>A C# class cannot share a name with one of its members, nor with the namespace that it refers to.</summary>
    public static bool IsUsable(string name, bool hasNamedApi) =>
        char.IsAsciiLetter(name[0])
        && name.All(IsAllowed)
        && !PlainMember().IsMatch(name)
        && !(hasNamedApi && NamedMember().IsMatch(name));

    private static bool IsAllowed(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '_';

    [GeneratedRegex("^(States|Inputs|Control|System|var|Agent[0-9]+)$")]
    private static partial Regex PlainMember();

    [GeneratedRegex("^(SampleTime|Memory|(Agent[0-9]+)?(Readings|Commands|Loop|Law))$")]
    private static partial Regex NamedMember();
}
