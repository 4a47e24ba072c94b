using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace MalspiGen.Tests;

/// <summary>Writes .xlsx files with just the parts that hold cells.</summary>
public static class Workbooks
{
    /// <summary>As a sheet's first row, it hides the sheet.</summary>
    public const string Hidden = "hidden";

    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
        Package = "http://schemas.openxmlformats.org/package/2006/relationships",
        NumberAndDate = """<xf numFmtId="0"/><xf numFmtId="22"/>""";

    /// <summary>Sheets S1, S2, ..., as rows whose cells are parted by bars. @ starts a date's number, and # an error.</summary>
    public static byte[] Create(params string[][] sheets)
    {
        var numbers = Enumerable.Range(1, sheets.Length);
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            string names = string.Concat(numbers.Select(k => $"""<sheet name="S{k}" sheetId="{k}" r:id="r{k}"{State(k)}/>"""));
            var targets = numbers.Select(k => $"""<Relationship Id="r{k}" Type="{Links}/worksheet" Target="s{k}.xml"/>""");
            Add("workbook.xml", $"""<workbook xmlns="{Main}" xmlns:r="{Links}"><sheets>{names}</sheets></workbook>""");
            Add("_rels/workbook.xml.rels", $"""<Relationships xmlns="{Package}">{string.Concat(targets)}</Relationships>""");
            Add("styles.xml", $"""<styleSheet xmlns="{Main}"><cellXfs>{NumberAndDate}</cellXfs></styleSheet>""");
            foreach (var (k, rows) in numbers.Zip(sheets))
            {
                string data = string.Concat(rows.Select(Row));
                Add($"s{k}.xml", $"""<worksheet xmlns="{Main}"><sheetData>{data}</sheetData></worksheet>""");
            }

            string State(int k) => sheets[k - 1] is [Hidden, ..] ? " state=\"veryHidden\"" : "";

            void Add(string name, string xml)
            {
                var entry = archive.CreateEntry("xl/" + name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Row(string text, int index)
    {
        var cells = text.Split('|').Select((cell, k) => Cell(cell, $"{(char)('A' + k)}{index + 1}"));
        return text.Length == 0 ? "" : $"""<row r="{index + 1}">{string.Concat(cells)}</row>""";
    }

    private static string Cell(string text, string place) =>
        text switch
        {
            ['@', .. var days] => $"""<c r="{place}" s="1"><v>{days}</v></c>""",
            ['#', ..] => $"""<c r="{place}" t="e"><v>{text}</v></c>""",
            _ when double.TryParse(text, CultureInfo.InvariantCulture, out _) => $"""<c r="{place}"><v>{text}</v></c>""",
            _ => $"""<c r="{place}" t="inlineStr"><is><t>{SecurityElement.Escape(text)}</t></is></c>""",
        };
}
