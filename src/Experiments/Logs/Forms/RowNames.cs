using System.Globalization;

namespace MalspiGen.Experiments.Logs;

/// <summary>Recognizes the row names of R's write.table, a first column that the header leaves out.</summary>
internal static class RowNames
{
    public const string Note = "its rows have one cell more than its header, so the first is taken for a row name.";

    /// <summary>
    /// An unquoted decimal comma, or a last column with no name, makes one cell more too. So it takes more than that.
    /// </summary>
    /// <param name="names">The header's cells.</param>
    /// <param name="rows">Those of the first rows of data.</param>
    /// <param name="separator">What parts them.</param>
    /// <param name="areQuoted">Whether each of these rows starts with a quote.</param>
    public static bool ArePresent(string[] names, string[][] rows, char separator, bool areQuoted)
    {
        // Every line may end with a separator.
        int last = Array.FindLastIndex(names, name => name.Length > 0) + 1;
        if (rows.Length < 2 || rows.Any(row => row.Length != names.Length + 1) || rows.All(row => row[last].Length == 0))
        {
            return false;
        }

        string[] labels = [.. rows.Select(row => row[0])];
        bool areNames = Rises(labels, NumberStyles.None) || !labels.Any(label => NumberReader.IsNumber(label) || IsTime(label));
        bool isOwnTime = TimeColumns.IsTimeName(names[0]) && !IsTime(rows[0][1]) && !Rises([.. rows.Select(row => row[1])]);
        return areNames && !isOwnTime && labels.Distinct().Count() == labels.Length && (areQuoted || separator != ',');
    }

    private static bool IsTime(string cell) => TimeColumns.IsStamp(cell);

    private static bool Rises(string[] cells, NumberStyles style = NumberStyles.Float)
    {
        double[] values = Array.ConvertAll(cells, cell =>
            double.TryParse(cell.Replace(',', '.'), style, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
        );
        return values.Zip(values.Skip(1)).All(pair => pair.First <= pair.Second);
    }
}
