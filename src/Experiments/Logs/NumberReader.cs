using System.Globalization;
using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Logs;

/// <summary>
/// Reads the numbers of one file. The first that shows the decimal mark, point or comma, settles it for the rest.
/// </summary>
/// <param name="groupMark">The mark that is known to part thousands, if one is.</param>
internal sealed partial class NumberReader(char? groupMark = null)
{
    // A no-break space that was once decoded wrongly has become the replacement character.
    private const string Padding = " \t\u00A0\u202F\u200B\uFEFF\uFFFD\x1A\0'";

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private NumberFormatInfo? format = groupMark is null ? null : FormatWith(groupMark == ',' ? '.' : ',');

    /// <summary>Null until a number has shown it.</summary>
    public char? DecimalMark => format?.NumberDecimalSeparator[0];

    /// <summary>The mark in a number such as 2,087, which may be decimal or may part thousands; null in any other cell.</summary>
    public static char? OpenMark(ReadOnlySpan<char> cell) =>
        Trim(cell) is [.., ('.' or ',') and var mark, _, _, _] trimmed && OneGroup().IsMatch(trimmed) ? mark : null;

    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell) => cell.Trim(Padding);

    public static bool IsGap(ReadOnlySpan<char> cell) => Gap().IsMatch(cell);

    /// <summary>Whether a cell is a finite number, with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        new NumberReader().TryRead(cell, out double value) && !double.IsNaN(value);

    /// <summary>False if the cell is no number. An empty cell, or a word for a missing or infinite value, gives NaN.</summary>
    /// <remarks>While the decimal mark is not settled, an open mark is taken for it.</remarks>
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        var used = format ?? Guess(cell);
        bool read = double.TryParse(cell, NumberStyles.Float, used, out value) || TryUnusual(Trim(cell), used, out value);
        value = double.IsFinite(value) ? value : double.NaN;
        return read;
    }

    private static NumberFormatInfo FormatWith(char decimalMark) => decimalMark == ',' ? Comma : NumberFormatInfo.InvariantInfo;

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex OneGroup();

    [GeneratedRegex(
        @"^(|[-+]?(nan(\(\w*\))?|inf|infinity|∞)|n/?a|<na>|null|none|missing|[-–—?.]|#(n/a|nv|num!|value!|div/0!|ref!))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Gap();

    [GeneratedRegex(@"^(?>[^\p{L}]+)([eEdD](?>[^\p{L}]+))?$")]
    private static partial Regex Numeric();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}(?<mark>[., \u00A0\u202F\uFFFD'’])[0-9]{3}(\\k<mark>[0-9]{3})*([.,][0-9]*)?$")]
    private static partial Regex Grouped();

    private static bool TryUnusual(ReadOnlySpan<char> cell, NumberFormatInfo format, out double value)
    {
        value = double.NaN;
        if (IsGap(cell))
        {
            return true;
        }

        // A typeset minus, Fortran's exponent, and thousands in groups of exactly three.
        string text = cell.ToString().Replace('−', '-').Replace('D', 'E').Replace('d', 'e');
        if (Grouped().Match(text).Groups["mark"] is { Success: true, Value: var group } && group != format.NumberDecimalSeparator)
        {
            text = text.Replace(group, "", StringComparison.Ordinal);
        }

        const NumberStyles Styles = NumberStyles.Float | NumberStyles.AllowParentheses;
        return double.TryParse(text, Styles, format, out value);
    }

    /// <summary>The format for one cell. It settles the file's, if the cell shows it.</summary>
    private NumberFormatInfo Guess(ReadOnlySpan<char> cell)
    {
        if (OpenMark(cell) is { } open)
        {
            return FormatWith(open);
        }

        if (cell.LastIndexOfAny('.', ',') is >= 0 and int last && !IsGap(cell) && Numeric().IsMatch(cell))
        {
            // A mark that comes twice parts thousands.
            format = cell[last] == ',' == (cell.Count(cell[last]) == 1) ? Comma : NumberFormatInfo.InvariantInfo;
        }

        return format ?? NumberFormatInfo.InvariantInfo;
    }
}
