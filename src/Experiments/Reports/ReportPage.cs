using System.Net;
using System.Text;
using System.Xml.Linq;
using MalspiGen.CompilerServices;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Reports;

/// <summary>
/// Builds one HTML page that needs no network, and saves each of its figures beside it. All text is encoded on its way in.
/// </summary>
internal sealed class ReportPage(FileBatch files, string title)
{
    private const string Style = """
        body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: white; }
        body { max-width: 840px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
        h1 { margin-bottom: 0.1em; line-height: 1.2; } h2 { margin-top: 1.6em; border-bottom: 1px solid #ddd; font-size: 1.2em; }
        svg { max-width: 100%; height: auto; } .narrow { display: none; }
        .row { display: flex; flex-wrap: wrap; align-items: flex-start; gap: 12px; margin: 1em 0; }
        .aside { color: #555; font-size: 0.92em; } .scroll { overflow-x: auto; margin: 1em 0; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100%; white-space: nowrap; }
        th, td { padding: 0.3em 0.6em; text-align: right; border-bottom: 1px solid #e5e5e5; }
        th:first-child, td:first-child { text-align: left; }
        @media (max-width: 600px) {
          table { font-size: 0.8em; overflow-wrap: normal; } th { white-space: normal; } th, td { padding: 0.3em; }
          .wide { display: none; } .narrow { display: block; }
          .scroll {
            background: linear-gradient(white, white) right / 16px 100% no-repeat local,
              linear-gradient(to left, #bbb, white) right / 16px 100% no-repeat scroll;
          }
        }
        i.key { display: inline-block; width: 0.8em; height: 0.8em; margin-right: 0.5em; border-radius: 2px; }
        .note { border-left: 3px solid #E69F00; padding-left: 0.7em; }
        pre { background: #f5f5f5; padding: 0.8em; white-space: pre-wrap; }
        """;

    private readonly StringBuilder body = new($"<h1>{Encode(title)}</h1>\n");

    public void Heading(string text) => Add("h2", text);

    public void Paragraph(string text) => Add("p", text);

    public void Aside(string? text)
    {
        if (text is not null)
        {
            body.Append("<p class=\"aside\">").Append(Encode(text)).Append("</p>\n");
        }
    }

    public void Code(IEnumerable<string> lines) =>
        body.Append("<pre>").AppendJoin('\n', lines.Select(Encode)).Append("</pre>\n");

    public void Notes(IEnumerable<string> notes) =>
        body.AppendJoin("", notes.Select(note => $"<p class=\"note\">{Encode(note)}</p>\n"));

    public void Table(TextTable table)
    {
        body.Append("<div class=\"scroll\"><table>\n<tr>")
            .AppendJoin("", table.Headers.Select(header => $"<th>{Encode(header)}</th>"))
            .Append("</tr>\n");
        foreach (var (index, row) in table.Rows.Index())
        {
            string key = table.Colours is { } colours ? $"<i class=\"key\" style=\"background:{colours[index]}\"></i>" : "";
            body.Append("<tr>")
                .AppendJoin("", row.Select((cell, column) => $"<td>{(column == 0 ? key : "")}{Encode(cell)}</td>"))
                .Append("</tr>\n");
        }

        body.Append("</table></div>\n");
    }

    /// <summary>
    /// A figure as wide as the page, which is saved, and the same again for a phone, where that would be too small.
    /// </summary>
    public void Figure(string name, Func<Canvas, XElement> draw)
    {
        body.Append("<div class=\"wide\">").Append(Save(name, draw(new(name, IsNarrow: false)))).Append("</div>\n");
        string narrow = draw(new(name + "-narrow", IsNarrow: true)).ToString(SaveOptions.DisableFormatting);
        body.Append("<div class=\"narrow\">").Append(narrow).Append("</div>\n");
    }

    public void Charts(IEnumerable<(string Name, TimeChart Chart)> charts) =>
        Row(charts.Select(chart => (chart.Name, chart.Chart.Draw(chart.Name))));

    /// <summary>Small figures side by side, as far as they fit.</summary>
    public void Row(IEnumerable<(string Name, XElement Svg)> figures) =>
        body.Append("<div class=\"row\">\n")
            .AppendJoin('\n', figures.Select(figure => Save(figure.Name, figure.Svg)))
            .Append("</div>\n");

    /// <summary>Adds what reproduces the numbers, and writes the page.</summary>
    public void Finish(string version, string command)
    {
        Heading("To reproduce");
        Code([command]);
        Aside(
            $"MalspiGen {version}, written on a machine with {Simd.Width}-bit vectors. "
                + "The number of threads changes only the times."
        );
        files.WriteText(
            OwnFiles.PageName,
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{Encode(title)}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            {body}</body>
            </html>

            """
        );
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(UserText.OneLine(text));

    private string Save(string name, XElement svg)
    {
        string text = svg.ToString(SaveOptions.DisableFormatting);
        files.WriteText(name + ".svg", text + "\n");
        return text;
    }

    private void Add(string tag, string text) =>
        body.Append('<').Append(tag).Append('>').Append(Encode(text)).Append("</").Append(tag).Append(">\n");
}
