using System.Globalization;
using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Logs;

/// <summary>Reads the numbers of one file. The first decimal mark, point or comma, must hold for the rest.</summary>
internal sealed partial class NumberReader
{
    // A no-break space that was once decoded wrongly has become the replacement character.
    private const string Padding = " \t\u00A0\u202F\u200B\uFEFF\uFFFD\x1A\0'";

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private NumberFormatInfo? format;

    public string Mark => format?.NumberDecimalSeparator ?? ".";

    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell) => cell.Trim(Padding);

    public static bool IsGap(ReadOnlySpan<char> cell) => Gap().IsMatch(cell);

    /// <summary>Whether a cell is a finite number, with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        new NumberReader().TryRead(cell, out double value) && !double.IsNaN(value);

    /// <summary>False if the cell is no number. An empty cell, or a word for a missing or infinite value, gives NaN.</summary>
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        if (format is null && cell.LastIndexOfAny('.', ',') is >= 0 and int mark && !IsGap(cell) && Numeric().IsMatch(cell))
        {
            // A mark that comes twice parts thousands.
            format = cell[mark] == ',' == (cell.Count(cell[mark]) == 1) ? Comma : NumberFormatInfo.InvariantInfo;
        }

        bool read =
            double.TryParse(cell, NumberStyles.Float, format ?? NumberFormatInfo.InvariantInfo, out value)
            || TryUnusual(Trim(cell), out value);
        value = double.IsFinite(value) ? value : double.NaN;
        return read;
    }

    [GeneratedRegex(
        @"^(|[-+]?(nan(\(\w*\))?|inf|infinity|∞)|n/?a|<na>|null|none|missing|[-–—?.]|#(n/a|nv|num!|value!|div/0!|ref!))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Gap();

    [GeneratedRegex(@"^(?>[^\p{L}]+)([eEdD](?>[^\p{L}]+))?$")]
    private static partial Regex Numeric();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}(?<mark>[., \u00A0\u202F\uFFFD'’])[0-9]{3}(\\k<mark>[0-9]{3})*([.,][0-9]*)?$")]
    private static partial Regex Grouped();

    private bool TryUnusual(ReadOnlySpan<char> cell, out double value)
    {
        value = double.NaN;
        if (IsGap(cell))
        {
            return true;
        }

        // A typeset minus, Fortran's exponent, and thousands in groups of exactly three.
        string text = cell.ToString().Replace('−', '-').Replace('D', 'E').Replace('d', 'e');
        if (Grouped().Match(text) is { Success: true } grouped && grouped.Groups["mark"].Value is var group && group != Mark)
        {
            text = text.Replace(group, "", StringComparison.Ordinal);
        }

        const NumberStyles Styles = NumberStyles.Float | NumberStyles.AllowParentheses;
        return double.TryParse(text, Styles, format ?? NumberFormatInfo.InvariantInfo, out value);
    }
}
