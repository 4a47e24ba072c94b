namespace MalspiGen.Experiments.Logs;

/// <summary>The columns of a log with one reading in each row. They count from 0, and are -1 if absent.</summary>
/// <param name="Tag">What was read. Without this column, the file's name says it.</param>
/// <param name="Value">The reading.</param>
/// <param name="Quality">Whether the reading is good or bad.</param>
internal sealed record TagColumns(int Tag, int Value, int Quality)
{
    // From the likeliest, since a file may have both a name and an id, or a value and a state.
    private static readonly string[] TagNames =
    [
        "tag", "tagname", "entityid", "variable", "signal", "field", "name", "pointname", "point", "metric", "parameter",
        "channel", "sensor", "series", "topic", "key", "item", "tagid", "sensorid", "id",
    ];

    private static readonly string[] ValueNames = ["value", "val", "wert", "messwert", "valeur", "valor", "reading", "state"];

    private static readonly string[] QualityNames = ["quality", "status"];

    /// <summary>Null if a header is not of this form.</summary>
    /// <param name="names">The header's cells.</param>
    /// <param name="rows">Those of the first rows. A signal's name among them shows the tags' column, whatever its own.</param>
    /// <param name="wanted">The signals.</param>
    public static TagColumns? Find(string[] names, IEnumerable<string[]> rows, TagList wanted)
    {
        string[][] whole = [.. rows.Where(row => row.Length == names.Length)];
        int[] columns = [.. Enumerable.Range(0, names.Length).Where(column => names[column].Any(char.IsLetter))];
        int tag = columns.FirstOrDefault(column => whole.Any(row => wanted.MayMatch(row[column])), -1);
        int value = Named(names, ValueNames);
        if (value < 0 && tag >= 0 && Array.FindAll(columns, IsMeasured) is [var only])
        {
            value = only;
        }

        return value < 0 ? null : new(tag < 0 || tag == value ? Named(names, TagNames) : tag, value, Named(names, QualityNames));

        bool IsMeasured(int column) =>
            !TimeColumns.IsTimeName(names[column]) && whole.Any(row => NumberReader.IsNumber(row[column]));
    }

    private static int Named(string[] names, string[] choices)
    {
        string[] letters = Array.ConvertAll(names, name => string.Concat(ColumnNames.Bare(name).Where(char.IsLetterOrDigit)));
        return choices.Select(choice => Array.IndexOf(letters, choice)).FirstOrDefault(column => column >= 0, -1);
    }
}
