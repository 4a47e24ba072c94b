using System.Buffers;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Files;

/// <summary>Writes comma-separated rows, quoting the cells that need it.</summary>
internal static class CsvOutput
{
    /// <summary>As pandas, NumPy, R and MATLAB all read it.</summary>
    public const string Infinity = "inf";

    // Sep would not quote a semicolon, which is the separator of many spreadsheets.
    private static readonly SearchValues<char> Special = SearchValues.Create(",;\"\t\r\n");

    public static SepWriterOptions Options =>
        Sep.New(',').Writer(options => options with { WriteHeader = false, DisableColCountCheck = true });

    public static void WriteRow(this SepWriter writer, params ReadOnlySpan<string> cells)
    {
        using var row = writer.NewRow();
        for (int column = 0; column < cells.Length; column++)
        {
            row[column].Set(Quoted(cells[column]));
        }
    }

    public static void WriteCsv(this FileBatch files, string name, string[] header, IEnumerable<string[]> rows) =>
        files.Write(name, stream =>
        {
            using var writer = Options.To(stream, leaveOpen: true);
            foreach (string[] row in rows.Prepend(header))
            {
                writer.WriteRow(row);
            }
        });

    private static string Quoted(string cell) =>
        cell.AsSpan().ContainsAny(Special) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
}
