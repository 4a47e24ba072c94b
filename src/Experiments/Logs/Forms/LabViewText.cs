namespace MalspiGen.Experiments.Logs;

/// <summary>Makes one table of the segments of a LabVIEW measurement file (.lvm). Every line keeps its number.</summary>
internal static class LabViewText
{
    /// <summary>The name of the column that starts each segment's table, and holds its times.</summary>
    public const string TimeName = "X_Value";

    /// <summary>Any other text is returned as it is.</summary>
    public static LimitedReader Unwrap(LimitedReader text) =>
        text.Ahead(1) is [var first] && first.StartsWith("LabVIEW Measurement", StringComparison.Ordinal)
            ? new(new LineReader(Table(text)))
            : text;

    private static IEnumerable<string> Table(LimitedReader text)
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
                yield return hasTimes && line == names ? "" : line;
                names ??= line;
            }
            else if (isSpecial || IsProperty(key))
            {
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
            else
            {
                hasTimes = string.IsNullOrWhiteSpace(line.Trim(',')) ? hasTimes : key.Length > 0;
                yield return line;
            }
        }
    }

    private static bool IsProperty(string key) =>
        key is [var first, ..] && (first == '*' || char.IsLetter(first)) && key != "NaN";
}
