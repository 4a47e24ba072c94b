using System.Globalization;
using System.Text;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>A line of an edge list, cut into cells. Empty cells at its end are left out.</summary>
internal sealed class Row(int line, string text, char separator)
{
    /// <summary>Counted from 0.</summary>
    public int Line => line;

    public List<string> Cells { get; } = Split(text, separator);

    /// <summary>The number of cells, with the empty ones at the end.</summary>
    public int Width => SplitAll(text, separator).Count;

    public bool StartsWithQuote => text.TrimStart().StartsWith("\"", StringComparison.Ordinal);

    public bool HasOddQuotes => text.Contains('"') && text.Count(letter => letter == '"') % 2 == 1;

    /// <summary>How many of the first cells are numbers of any kind.</summary>
    public int NumericWidth => Cells.TakeWhile(cell => Real(cell) is not null).Count();

    public string this[int column] => column < Cells.Count ? Cells[column] : "";

    /// <summary>A whole number, also as 2.0, 2,0 or NumPy's 2.000e+00. 1,000 is ambiguous, so it is none.</summary>
    public static int? Whole(string cell) =>
        Real(cell) is { } value
        && Math.Abs(value) < 1e9
        && value % 1 == 0
        && (value == 0 || !cell.EndsWith(",000", StringComparison.Ordinal))
            ? (int)value
            : null;

    public int? Number(int column) => Whole(this[column]);

    private static double? Real(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double real) ? real : null;

    private static List<string> Split(string text, char separator)
    {
        // MATLAB ends each row of a matrix with a semicolon.
        var cells = SplitAll(separator is ' ' or '\t' ? text.TrimEnd().TrimEnd(';') : text, separator);
        return cells.GetRange(0, cells.FindLastIndex(content => content.Length > 0) + 1);
    }

    private static List<string> SplitAll(string text, char separator)
    {
        List<string> cells = [];
        var cell = new StringBuilder();
        bool isInQuotes = false;
        bool hasQuotes = false;
        foreach (char letter in text)
        {
            if (letter == '"')
            {
                isInQuotes = !isInQuotes;
                hasQuotes = true;
            }
            else if (!isInQuotes && (letter == separator || (separator == ' ' && char.IsWhiteSpace(letter))))
            {
                EndCell();
            }
            else if (!isInQuotes && letter == '#' && separator == ' ' && cells.Count + cell.Length > 0)
            {
                break;
            }
            else if (letter is not ('\uFEFF' or '\u200B' or '\x1A'))
            {
                cell.Append(letter);
            }
        }

        EndCell();
        return cells;

        // A run of spaces is one separator.
        void EndCell()
        {
            if (separator != ' ' || cell.Length > 0 || hasQuotes)
            {
                cells.Add(cell.ToString().Trim());
            }

            cell.Clear();
            hasQuotes = false;
        }
    }
}
