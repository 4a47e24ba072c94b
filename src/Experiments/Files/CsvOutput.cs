using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Files;

/// <summary>Writes comma-separated rows, quoting the cells that need it.</summary>
internal static class CsvOutput
{
    public static SepWriterOptions Options =>
        Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true, DisableColCountCheck = true });

    public static void WriteRow(this SepWriter writer, params ReadOnlySpan<string> cells)
    {
        using var row = writer.NewRow();
        for (int column = 0; column < cells.Length; column++)
        {
            row[column].Set(cells[column]);
        }
    }

    public static void Save(string path, string[] header, IEnumerable<string[]> rows) => AtomicFile.Write(path, stream =>
        {
            using var writer = Options.To(stream, leaveOpen: true);
            foreach (string[] row in rows.Prepend(header))
            {
                writer.WriteRow(row);
            }
        });
}
