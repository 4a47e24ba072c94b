using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Text;

/// <summary>Keeps names and other text from users harmless wherever it is written.</summary>
internal static partial class UserText
{
    /// <summary>Without line breaks, terminal escapes or characters that XML forbids.</summary>
    public static string OneLine(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    Rune.GetUnicodeCategory(rune)
                        is UnicodeCategory.Control
                            or UnicodeCategory.LineSeparator
                            or UnicodeCategory.ParagraphSeparator
                    || rune.Value is 0xFFFE or 0xFFFF or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069)
                        ? " "
                        : rune.ToString()
                )
        );

    /// <summary>
    /// A cell of which no part is a formula, even to a spreadsheet that splits it at semicolons despite its quotes.
    /// </summary>
    public static string Cell(string text) => FormulaStart().Replace(OneLine(text), "'");

    /// <summary>
    /// Safe inside a C or C# comment: it cannot end it, open another, or join the next line by a backslash or trigraph.
    /// </summary>
    public static string Comment(string text) =>
        OneLine(text)
            .Replace('\\', '/')
            .Replace("*/", "* /", StringComparison.Ordinal)
            .Replace("/*", "/ *", StringComparison.Ordinal)
            .Replace("?", "? ", StringComparison.Ordinal)
            .TrimEnd();

    public static string FileName(string text) =>
        string.Concat(text.Take(60).Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' ? letter : '_'));

    /// <summary>One word for a POSIX shell.</summary>
    public static string ShellWord(string text) =>
        text.Length > 0 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./,".Contains(letter))
            ? text
            : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Enough of a value to recognize it in an error.</summary>
    public static string Excerpt(ReadOnlySpan<char> text, int length = 40) =>
        text.Length <= length ? text.ToString() : $"{text[..length]}…";

    /// <summary>A name cut in the middle, since names that are alike tend to differ at their ends.</summary>
    public static string Label(string name, int length) =>
        name.Length <= length ? name : $"{name[..(length / 2)]}…{name[^((length - 1) / 2)..]}";

    [GeneratedRegex("""(?<=^|;)(?=[\s"]*[-=+@])""")]
    private static partial Regex FormulaStart();
}
