using System.Text.Encodings.Web;
using System.Text.Json;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Scaffolding.Declaring;

/// <summary>JSON laid out for people to edit. A serializer gives either one line, or a line for every number.</summary>
internal static class JsonText
{
    /// <summary>Letters such as ° stay readable. These files are never part of a web page.</summary>
    public static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(UserText.OneLine(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    // Adding 0 turns −0 into 0.
    public static string Number(double value) => Figures.Exact(value + 0.0);

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    public static string Rows(double[][] rows) => List(rows.Select(row => List(row.Select(Number))));

    /// <summary>The fields that have a value, parted by a separator.</summary>
    public static string Fields(string separator, params (string Key, string? Value)[] fields) =>
        string.Join(separator, fields.Where(field => field.Value is not null).Select(field => $"\"{field.Key}\": {field.Value}"));

    /// <summary>A whole file: its format, some further fields, and each agent's fields.</summary>
    public static string Document(IEnumerable<string> agents, params (string Key, string? Value)[] fields) =>
        $"{{\n  {Fields(",\n  ", [("format", $"{JsonInput.CurrentFormat}"), .. fields])},\n  \"agents\": [\n"
        + string.Join(",\n", agents.Select(agent => $"    {{{agent}}}"))
        + "\n  ]\n}\n";
}
