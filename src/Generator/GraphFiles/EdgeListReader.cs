using System.Text.RegularExpressions;
using MalspiGen.Generator.Diagnostics;

namespace MalspiGen.Generator.GraphFiles;

/// <summary>Reads a table with one edge a row.</summary>
/// <remarks>
/// A header, if there is one, says which columns hold the ends, and whatever is above it is a title. Without one, the ends are
/// the first two columns, unless the numbers could mean something else. Other columns, such as weights, are ignored.
/// </remarks>
internal sealed class EdgeListReader(GraphFile file)
{
    private const int LongestLine = 100_000;
    private const int LongestTitle = 50;

    private static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    // A spreadsheet's error, such as #N/A or #REF!, is a broken cell and no comment.
    private static readonly Regex CommentMark = new(
        @"^[\uFEFF \t""]*(#+(?!N/?[AV]\b|[A-Z/0]{3,8}[!?])|%+)",
        RegexOptions.CultureInvariant
    );

    private readonly List<(int Number, string Text)> lines = [];
    private readonly List<(int Number, string Text)> comments = [];

    public static List<(int From, int To)> Read(GraphFile file)
    {
        var reader = new EdgeListReader(file);
        reader.SortLines();
        var (header, firstRow, separator) = reader.FindStart();
        var rows = reader.lines.Skip(firstRow).Select(line => new Row(line.Number, line.Text, separator)).ToList();
        if (header is not null)
        {
            header.RequireSingleEnds();
            return reader.Edges(rows, header, shift: Ambiguities.HasRowNames(file, header, rows) ? 1 : 0);
        }

        header = reader.CommentedHeader(rows);
        header?.RequireSingleEnds();
        if (header is null)
        {
            Ambiguities.CheckForMatrix(file, rows);
            reader.CheckTitle(firstRow, separator, rows);
            Ambiguities.CheckForOtherTables(file, rows);
        }

        return reader.Edges(rows, header, shift: 0);
    }

    // A table that was copied from a page of Markdown may keep its fence.
    private static bool IsBlank(string line) =>
        line.StartsWith("```", StringComparison.Ordinal)
        || line.All(letter => char.IsWhiteSpace(letter) || letter is '\uFEFF' or '"' or '\x1A' || Separators.Contains(letter));

    private void SortLines()
    {
        foreach (var line in file.Lines)
        {
            if (line.Span.Length > LongestLine)
            {
                string advice = "put one edge on each line";
                throw new GraphFileException(line.LineNumber, $"This line is longer than {LongestLine} characters; {advice}");
            }

            string text = line.ToString();
            if (text.IndexOfAny(['#', '%']) >= 0 && CommentMark.Match(text) is { Success: true } mark)
            {
                comments.Add((line.LineNumber, text[mark.Length..].Replace("\"", "")));
            }
            else if (!IsBlank(text))
            {
                lines.Add((line.LineNumber, text));
            }
        }
    }

    private Row RowAt(int index, char separator) => new(lines[index].Number, lines[index].Text, separator);

    private (EdgeListHeader? Header, int FirstRow, char Separator) FindStart()
    {
        (EdgeListHeader? Header, int FirstRow, char Separator) found = default;
        for (int index = 0; index < Math.Min(lines.Count, LongestTitle); index++)
        {
            foreach (char separator in Separators)
            {
                var row = RowAt(index, separator);
                if (HeaderAt(index, separator) is { } header)
                {
                    // A later header wins, since a title may have these words in it too.
                    found = (header, index + 1, separator);
                    break;
                }

                if (row.Number(0) is not null && row.Number(1) is not null)
                {
                    return found.Header is null ? (null, FirstEdge(index, separator), separator) : found;
                }
            }
        }

        if (found.Header is not null && found.FirstRow < lines.Count)
        {
            return found;
        }

        string advice = "each line needs two agent numbers, such as '0 1' or '0,1'. Names and matrices are not read";
        throw new GraphFileException(lines.FirstOrDefault().Number, $"No edges were found; {advice}");
    }

    private EdgeListHeader? HeaderAt(int index, char separator)
    {
        var header = new EdgeListHeader(RowAt(index, separator));
        if (separator != ' ')
        {
            return header.NamesBothEnds ? header : null;
        }

        return header.StartsWithEnds || (index + 1 < lines.Count && header.Fits(RowAt(index + 1, separator))) ? header : null;
    }

    /// <summary>Makes sure that what is skipped as a title is no mistyped edge.</summary>
    private int FirstEdge(int firstSound, char separator) =>
        Enumerable
            .Range(0, firstSound + 1)
            .First(index =>
            {
                var row = RowAt(index, separator);
                return row.Number(0) is not null || (separator != ' ' && row.Cells.Count == 2 && row.Number(1) is not null);
            });

    /// <summary>NumPy writes the header as a comment, and with whatever separator it was typed with.</summary>
    private EdgeListHeader? CommentedHeader(List<Row> rows)
    {
        var headers =
            from comment in comments.Where(comment => comment.Number < rows[0].Line).Reverse().Take(LongestTitle)
            from separator in Separators
            let whole = new EdgeListHeader(new(comment.Number, comment.Text, separator))
            where whole.NamesBothEnds && whole.HasOnlyNames
            let header = IsIndented(whole.Row) ? new(new(comment.Number, comment.Text.TrimStart(), separator)) : whole
            where header.Row.Cells.Count == rows[0].Cells.Count || IsNoSentence(header, separator)
            select header;
        return headers.FirstOrDefault();

        // A tab after the mark looks like an empty heading. Rows that start with a tab are indented alike.
        bool IsIndented(Row heading) =>
            heading[0].Length == 0 && rows[0][0].Length > 0 && !Ambiguities.MarkHeadsColumn(file, heading, rows);

        // Ends that come first and in order are read as if there were no header, which checks the further columns.
        static bool IsNoSentence(EdgeListHeader header, char separator) =>
            header is not { From: 0, To: 1 } && (separator != ' ' || header.StartsWithEnds);
    }

    /// <summary>Makes sure that what is skipped as a title is no header with unknown names.</summary>
    private void CheckTitle(int firstRow, char separator, List<Row> rows)
    {
        if (firstRow == 0)
        {
            return;
        }

        var title = new EdgeListHeader(RowAt(firstRow - 1, separator));
        int words = title.Row.Cells.Count(cell => cell.Length > 0);
        bool mayHeadOthers = separator == ' ' && Ambiguities.CouldNameOtherColumns(file, title.Row, rows);
        bool isHeader =
            separator == ' '
                ? title.To < title.From || (mayHeadOthers && title.Row.Cells.Count < rows[0].Cells.Count)
                : words > 1 && (title.From is not null || title.To is not null || title.Row.Cells.Count > 2);
        if (isHeader)
        {
            string trouble =
                title.NamesBothEnds ? "does not have one word for each column"
                : title.From is not null ? "has no 'to' column"
                : title.To is not null ? "has no 'from' column"
                : "has no 'from' and 'to' columns";
            string otherwise = title.Row.Number(1) is null ? "" : ". If this is an edge, its first cell is not an agent number";
            throw new GraphFileException(title.Row.Line, $"The header {trouble}; {EdgeListHeader.Advice}{otherwise}");
        }

        if (mayHeadOthers)
        {
            const string Trouble = "The header has no 'from' and 'to' columns";
            file.Doubt(title.Row.Line, $"{Trouble}. {Ambiguities.ReadAsWeighted}; to be sure, {EdgeListHeader.Advice}");
        }
    }

    private List<(int From, int To)> Edges(List<Row> rows, EdgeListHeader? header, int shift)
    {
        int fromColumn = (header?.From ?? 0) + shift;
        int toColumn = (header?.To ?? 1) + shift;
        int? typeColumn = header?.Type + shift;
        List<(int, int)> edges = [];
        bool isInsideNote = false;
        foreach (var row in rows.TakeWhile(_ => !file.HasTooManyProblems))
        {
            // A quoted note may run over several lines. One that holds an edge is a stray quote's doing, and the edge counts.
            bool isNote = isInsideNote && row.Number(fromColumn) is null;
            isInsideNote = isNote != row.HasOddQuotes;
            if (!isNote && Agent(row, fromColumn) is { } from && Agent(row, toColumn) is { } to)
            {
                edges.Add((from, to));
                if (typeColumn is { } type && row[type].Equals("undirected", StringComparison.OrdinalIgnoreCase))
                {
                    edges.Add((to, from));
                }
            }
        }

        return edges;
    }

    private int? Agent(Row row, int column)
    {
        if (row.Number(column) is { } number)
        {
            return file.Agent(row.Line, number, file.FirstAgent);
        }

        string cell = GraphFile.Excerpt(row[column]);
        string found = cell.Length == 0 ? "An end of this edge is missing" : $"'{cell}' is not an agent number";
        file.Report(row.Line, Rules.BadEdgeList, $"{found}; each line needs two whole numbers");
        return null;
    }
}
