using System.Text;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Says which signals a log lacks.</summary>
internal static class MissingColumns
{
    /// <summary>Those that have no match among some names, with the nearest names to the first few.</summary>
    public static string Describe(LogColumn[] wanted, string[] names)
    {
        int[] places = ColumnNames.Match(wanted, names);
        LogColumn[] missing = [.. wanted.Where((_, signal) => places[signal] == ColumnNames.Missing)];
        string[] spare = [.. Enumerable.Range(0, names.Length).Except(places).Select(place => names[place])];
        var hints =
            from column in missing.Where(column => column.Number is null).Take(3)
            let near = ColumnNames.Nearest(column.Heading, spare.Length > 0 ? spare : names).ToList()
            where near is not []
            select $" The nearest names to {UserText.Excerpt(column.Heading)} are "
                + $"{string.Join(", ", near.Select(name => $"'{UserText.Excerpt(name)}'"))}.";
        string encoding = missing.All(column => Ascii.IsValid(column.Heading))
            ? ""
            : " If the file is in a code page other than Windows-1252, save it as UTF-8.";
        return $"{List(missing)}.{string.Concat(hints)}{encoding}";
    }

    public static string InHeader(LogColumn[] wanted, int line, string[] names) =>
        $"The header on line {line} is missing the column(s) {Describe(wanted, names)}"
        + (names.Any(TimeColumns.IsStamp) ? " If each row holds one tag's reading, give it a header like time,tag,value." : "");

    public static string List(LogColumn[] columns) =>
        string.Join(", ", columns.Take(6).Select(Label)) + (columns.Length > 6 ? $" and {columns.Length - 6} more" : "");

    private static string Label(LogColumn column) =>
        column.Number is { } number ? $"number {number}" : UserText.Excerpt(column.Heading);
}
