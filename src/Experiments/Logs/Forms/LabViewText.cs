using System.Globalization;
using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Logs;

/// <summary>Makes one table of the segments of a LabVIEW measurement file (.lvm). Every line keeps its number.</summary>
internal sealed partial class LabViewText
{
    /// <summary>The name of the column that starts each segment's table, and holds its times.</summary>
    public const string TimeName = "X_Value";

    // The first channel's properties in the latest segment's header.
    private readonly Dictionary<string, string> properties = [];

    private (double X0, DateTime? Start, double Shift) segment = (double.NaN, null, 0);
    private double delta = double.NaN;
    private long rowsInSegment;

    /// <summary>Any other text is returned as it is.</summary>
    public static LimitedReader Unwrap(LimitedReader text) =>
        text.Ahead(1) is [var first] && first.StartsWith("LabVIEW Measurement", StringComparison.Ordinal)
            ? new(new LineReader(new LabViewText().Table(text)))
            : text;

    private static bool IsProperty(string key) =>
        key is [var first, ..] && (first == '*' || char.IsLetter(first)) && key != "NaN";

    private static double Number(string text) => new NumberReader().TryRead(text, out double value) ? value : double.NaN;

    /// <summary>LabVIEW quotes no cell, so a quote in one is a letter, as in 2" pipe.</summary>
    private static string Escaped(string line) =>
        !line.Contains('"')
            ? line
            : (line.Contains('\t') ? TabbedCell() : CommaCell()).Replace(line, cell =>
                cell.Groups["quoted"].Success ? cell.Value : LineReader.Quoted(cell.Value)
            );

    [GeneratedRegex("(?<quoted>\"[^\"\t]*\"(?=\t|$))|[^\t]+")]
    private static partial Regex TabbedCell();

    [GeneratedRegex("(?<quoted>\"[^\"]*\"(?=,|$))|[^,]+")]
    private static partial Regex CommaCell();

    private IEnumerable<string> Table(LimitedReader text)
    {
        string? names = null;
        bool isSpecial = false;
        bool hasTimes = false;
        for (long number = 1; text.ReadLine() is { } line; number++)
        {
            string key = line[..(line.IndexOfAny(['\t', ',']) is >= 0 and int end ? end : line.Length)];
            isSpecial = key == "***Start_Special***" || (isSpecial && key != "***End_Special***");
            if (key == TimeName && !isSpecial)
            {
                // Times show whether a segment follows on. Without them, the repeated header parts it from the last.
                yield return hasTimes && Escaped(line) == names ? "" : Escaped(line);
                names ??= Escaped(line);
            }
            else if (isSpecial)
            {
                yield return "";
            }
            else if (IsProperty(key))
            {
                ReadProperty(key, line);

                // The end of a segment's header parts it too, in case its names are damaged.
                yield return key == "***End_of_Header***" && !hasTimes ? names ?? "" : "";
            }
            else if (names is null)
            {
                yield return line.Split('\t', ',').Count(cell => NumberReader.IsNumber(cell)) < 2
                    ? ""
                    : throw new InvalidInputException(
                        $"Line {number} holds data, but no line above it starts with {TimeName} and names the columns. Mend it."
                    );
            }
            else if (string.IsNullOrWhiteSpace(line.Trim(',')))
            {
                yield return "";
            }
            else
            {
                string time = key.Length > 0 ? "" : NextTime();
                hasTimes = key.Length > 0 || time.Length > 0;
                yield return time + Escaped(line);
            }
        }
    }

    private void ReadProperty(string key, string line)
    {
        string[] values = [.. line.Split(line.Contains('\t') ? '\t' : ',').Skip(1).Where(value => value.Length > 0)];
        if (key is "Date" or "Time" or "X0" && values is [var first, ..])
        {
            properties[key] = first.Replace(',', '.');
        }
        else if (key == "Delta_X")
        {
            // Channels at different rates have no common time.
            delta = values.Select(Number).Distinct().ToArray() is [> 0 and var common] ? common : double.NaN;
        }
        else if (key == "***End_of_Header***" && delta > 0)
        {
            StartSegment();
        }
    }

    /// <summary>Either X0 moves on from one segment to the next, or it stays and the date and time do.</summary>
    private void StartSegment()
    {
        double x0 = Number(properties.GetValueOrDefault("X0", "0"));
        string stamp = $"{properties.GetValueOrDefault("Date")} {properties.GetValueOrDefault("Time")}";
        DateTime? start = DateTime.TryParse(stamp, CultureInfo.InvariantCulture, out var parsed) ? parsed : null;
        double elapsed = x0 == segment.X0 ? (start - segment.Start)?.TotalSeconds ?? 0 : 0;
        segment = (x0, start, segment.Shift + elapsed);
        rowsInSegment = 0;
    }

    /// <summary>The time of a row that leaves it out; empty if the header does not give it.</summary>
    private string NextTime()
    {
        double time = segment.X0 + segment.Shift + (delta * rowsInSegment++);
        return double.IsNaN(time) ? "" : time.ToString("E16", CultureInfo.InvariantCulture);
    }
}
