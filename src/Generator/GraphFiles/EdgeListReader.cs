using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using MalspiGen.Generator.Diagnostics;
using MalspiGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace MalspiGen.Generator.Parsing;

/// <summary>Reads an edge list. It is written here because a generator can load no CSV library.</summary>
/// <remarks>
/// A header, if there is one, says which columns hold the ends, and whatever is above it is a title. Without one, the ends are the
/// first two columns. Other columns, such as NetworkX's attributes, are ignored.
/// </remarks>
internal sealed class EdgeListParser(EdgeFile file, int firstAgent, int agentCount, List<Problem> problems)
{
    private const int LongestLine = 100_000,
        MostProblems = 10,
        LongestTitle = 50;

    private static readonly string[] Sources = ["from", "source", "src"],
        Targets = ["to", "target", "dst", "destination"];
    private static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    // A spreadsheet's error, such as #N/A or #REF!, is a broken cell and no comment.
    private static readonly Regex Comment = new(@"^[\uFEFF \t""]*#(?!N/?[AV]\b|[A-Z/0]{3,8}[!?])", RegexOptions.CultureInvariant);

    private int reported;

    public List<(int From, int To)> Parse()
    {
        // UTF-16 without a byte-order mark reaches us with a NUL beside each character.
        var text = SourceText.From(file.Text!.Replace("\0", ""));
        var lines = text.Lines.Where(line => !IsBlank(line.ToString())).ToList();
        List<(int, int)> edges = [];
        foreach (var line in lines.Where(line => line.Span.Length > LongestLine).Take(1))
        {
            Report(line, Rules.BadEdgeList, $"This line is longer than {LongestLine} characters; put one edge on each line");
            return edges;
        }

        if (FindLayout(lines) is not { } layout)
        {
            Report(
                lines.Append(text.Lines[0]).First(),
                Rules.BadEdgeList,
                "No edges were found; each line needs two agent numbers, such as '0 1' or '0,1'"
            );
            return edges;
        }

        bool insideNote = false;
        foreach (var line in lines.Skip(layout.FirstRow).TakeWhile(_ => reported < MostProblems))
        {
            // A quoted note may run over several lines. One that holds an edge is a stray quote's doing, and the edge counts.
            var cells = Cells(line, layout.Separator);
            bool isNote = insideNote && Number(cells.ElementAtOrDefault(layout.From) ?? "") is null;
            insideNote = isNote != HasOddQuotes(line);
            if (isNote)
            {
                continue;
            }

            if (Agent(line, cells, layout.From) is { } from && Agent(line, cells, layout.To) is { } to)
            {
                edges.Add((from, to));
            }
        }

        return edges;
    }

    private static bool IsBlank(string line) =>
        Comment.IsMatch(line)
        || line.All(letter => char.IsWhiteSpace(letter) || letter is '\uFEFF' or '"' or '\x1A' || Separators.Contains(letter));

    /// <summary>A whole number, which may be written as 2.0, 2,0 or, as NumPy does, 2.000e+00. 1,000 is ambiguous, so it is none.</summary>
    private static int? Number(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && Math.Abs(value) < 1e9
        && value % 1 == 0
        && (value == 0 || !cell.EndsWith(",000", StringComparison.Ordinal))
            ? (int)value
            : null;

    private static bool HasOddQuotes(TextLine line) => line.ToString().Count(letter => letter == '"') % 2 == 1;

    private static List<string> Cells(TextLine line, char separator)
    {
        List<string> cells = [];
        var cell = new StringBuilder();
        bool quoted = false;
        foreach (char letter in line.ToString())
        {
            if (letter == '"')
            {
                quoted = !quoted;
            }
            else if (!quoted && (letter == separator || (separator == ' ' && char.IsWhiteSpace(letter))))
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
            }
            else if (!quoted && letter == '#' && separator == ' ' && cells.Count + cell.Length > 0)
            {
                break;
            }
            else if (letter is not ('\uFEFF' or '\u200B' or '\x1A'))
            {
                cell.Append(letter);
            }
        }

        cells.Add(cell.ToString().Trim());
        return separator == ' ' ? cells.FindAll(text => text.Length > 0) : cells;
    }

    private static List<int> Columns(List<string> cells, string[] names) =>
        [.. Enumerable.Range(0, cells.Count).Where(column => names.Contains(cells[column], StringComparer.OrdinalIgnoreCase))];

    private (int FirstRow, char Separator, int From, int To)? FindLayout(List<TextLine> lines)
    {
        (int FirstRow, char Separator, int From, int To)? layout = null;
        int header = -1;
        for (int row = 0; row < Math.Min(lines.Count, LongestTitle); row++)
        {
            foreach (char separator in Separators)
            {
                var cells = Cells(lines[row], separator);
                if (
                    (Columns(cells, Sources), Columns(cells, Targets)) is ([var from, ..], [var to, ..])
                    && (separator != ' ' || from + to == 1)
                )
                {
                    // A later header wins, since a title may have these words in it too.
                    (layout, header) = ((row + 1, separator, from, to), row);
                    break;
                }

                if (cells is [var first, var second, ..] && Number(first) is not null && Number(second) is not null)
                {
                    return header >= 0 ? CheckHeader(lines[header], layout!.Value) : CheckTitle(lines, (row, separator, 0, 1));
                }
            }
        }

        return header >= 0 && header < lines.Count - 1 ? CheckHeader(lines[header], layout!.Value) : null;
    }

    private (int, char, int, int) CheckHeader(TextLine line, (int FirstRow, char Separator, int From, int To) layout)
    {
        var cells = Cells(line, layout.Separator);
        foreach (var doubled in new[] { Columns(cells, Sources), Columns(cells, Targets) }.Where(columns => columns.Count > 1))
        {
            Report(
                line,
                Rules.BadEdgeList,
                $"The column '{cells[doubled[1]]}' appears twice; keep one column for each end of an edge"
            );
        }

        return layout;
    }

    /// <summary>Without a known header, makes sure that what is skipped as a title is no mistyped edge or unknown header.</summary>
    private (int, char, int, int) CheckTitle(List<TextLine> lines, (int FirstRow, char Separator, int From, int To) layout)
    {
        for (int row = 0; row < layout.FirstRow; row++)
        {
            var cells = Cells(lines[row], layout.Separator);
            if (
                Number(cells[0]) is not null
                || (cells is [_, var second] && Number(second) is not null && layout.Separator != ' ')
            )
            {
                return layout with { FirstRow = row };
            }

            bool hasSource = Columns(cells, Sources).Count > 0,
                hasTarget = Columns(cells, Targets).Count > 0;
            bool isHeader = row == layout.FirstRow - 1 && layout.Separator != ' ' && cells.Count(cell => cell.Length > 0) > 1;
            if (isHeader && (hasSource || hasTarget || cells.Count > 2))
            {
                string missing =
                    hasSource ? "'to' column"
                    : hasTarget ? "'from' column"
                    : "'from' and 'to' columns";
                Report(
                    lines[row],
                    Rules.BadEdgeList,
                    $"The header has no {missing}; name the ends 'from' and 'to', or 'source' and 'target'"
                );
            }
        }

        return layout;
    }

    private int? Agent(TextLine line, List<string> cells, int column)
    {
        string cell = column < cells.Count ? cells[column] : "";
        if (Number(cell) is not { } number)
        {
            string found =
                cell.Length == 0
                    ? "An end of this edge is missing"
                    : $"'{cell[..Math.Min(cell.Length, 40)]}' is not an agent number";
            Report(line, Rules.BadEdgeList, $"{found}; each line needs two whole numbers");
            return null;
        }

        if (number < firstAgent || number - firstAgent >= agentCount)
        {
            Report(line, Rules.AgentOutOfRange, number, firstAgent, firstAgent + agentCount - 1);
            return null;
        }

        return number - firstAgent;
    }

    private void Report(TextLine line, DiagnosticDescriptor rule, params object[] arguments)
    {
        reported++;
        problems.Add(Problem.At(Sites.ClassName, rule, arguments) with { Line = new(file.Path, line.LineNumber, line.Span) });
    }
}
