using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Where a log keeps each signal.</summary>
/// <param name="Separator">What parts its cells.</param>
/// <param name="Line">The header's line, from 1.</param>
/// <param name="Names">Every column's name, tidied.</param>
/// <param name="Signals">The column of each state, then of each input, then of each cost.</param>
internal sealed partial record LogHeader(char Separator, int Line, string[] Names, int[] Signals)
{
    public const int MostColumns = 1_000_000,
        LongestTitle = 1000;

    private static readonly char[] Separators = [',', ';', '\t', '|', ' '];

    /// <summary>-1 if there is none.</summary>
    public int Episode => Array.IndexOf(Names, "episode");

    /// <summary>-1 if there is none.</summary>
    public int Clock => Array.FindIndex(Names, name => name is "t" or "time" or "timestamp" or "step");

    /// <summary>Columns that look like signals, but that the scenario does not have.</summary>
    public IEnumerable<string> Strays =>
        Names.Except(Signals.Select(column => Names[column])).Where(name => SignalName().IsMatch(name));

    public static SepReaderOptions Options(char separator) =>
        Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    Unescape = true,
                    Trim = SepTrim.Outer,
                }
            );

    /// <summary>In lower case, without the padding around it, a comment mark before it or a unit after it.</summary>
    public static string Tidy(ReadOnlySpan<char> name)
    {
        name = NumberReader.Trim(name).TrimStart("#% ");
        return NumberReader
            .Trim(name.IndexOfAny('(', '[') is > 0 and int unit ? name[..unit] : name)
            .ToString()
            .ToLowerInvariant();
    }

    /// <summary>Reads up to the header: the first line with all the signals. Lines above it are a title.</summary>
    public static LogHeader Find(LimitedReader text, LogLayout layout)
    {
        string[] wanted = [.. layout.Signals().Select(signal => Tidy(signal.Heading))];
        (int Line, string[] Missing) nearest = (0, wanted);
        for (int number = 1; number <= LongestTitle && text.ReadLine() is { } line; number++)
        {
            foreach (char separator in Separators.Where(line.Contains))
            {
                string[] names = Split(line, separator, number);
                string[] missing = [.. wanted.Except(names)];
                if (missing.Length == 0)
                {
                    return Create(separator, number, names, wanted);
                }

                nearest = missing.Length < nearest.Missing.Length ? (number, missing) : nearest;
            }
        }

        string list =
            string.Join(", ", nearest.Missing.Take(6))
            + (nearest.Missing.Length > 6 ? $" and {nearest.Missing.Length - 6} more" : "");
        throw new InvalidInputException(
            nearest.Line > 0
                ? $"The header on line {nearest.Line} is missing the column(s) {list}."
                : $"No header was found in its first {LongestTitle} lines. A log is CSV text that names the columns {list}."
        );
    }

    private static string[] Split(string line, char separator, int number)
    {
        if (line.AsSpan().Count(separator) >= MostColumns)
        {
            throw new InvalidInputException($"Line {number} has more than the limit of {MostColumns} columns.");
        }

        // A comment mark before a header parted by spaces is no column.
        using var reader = Options(separator)
            .FromText(line.TrimStart('\uFEFF') is ['#' or '%', ' ', .. var rest] ? rest : line.TrimStart('\uFEFF'));
        var names = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (int column = 0; column < names.Length; column++)
        {
            names[column] = Tidy(reader.Current[column].Span);
        }

        return names;
    }

    private static LogHeader Create(char separator, int line, string[] names, string[] wanted)
    {
        var columns = names.Index().ToLookup(column => column.Item, column => column.Index);
        return wanted.Append("episode").FirstOrDefault(name => columns[name].Count() > 1) is { } doubled
            ? throw new InvalidInputException(
                $"The column {UserText.Excerpt(doubled)} appears more than once in the header on line {line}."
            )
            : new(separator, line, names, [.. wanted.Select(name => columns[name].First())]);
    }

    [GeneratedRegex("^([xu][0-9]+_[0-9]+|c[0-9]+)$")]
    private static partial Regex SignalName();
}
