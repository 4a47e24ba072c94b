namespace MalspiGen.Generator.GraphFiles;

/// <summary>Recognizes tables of numbers whose first two columns are not, or may not be, the ends of edges.</summary>
internal static class Ambiguities
{
    private const string NameTheColumns = "add a first line that names every column, with 'from' and 'to' over the ends";

    /// <summary>R and pandas may start each row with a name that has no heading.</summary>
    public static bool HasRowNames(GraphFile file, EdgeListHeader header, List<Row> rows)
    {
        int width = header.Row.Cells.Count + 1;
        bool fitsShifted = rows.TrueForAll(row => row.Cells.Count == width && header.HasEnds(row, shift: 1));
        if (!fitsShifted || !AreDistinct(rows, row => row[0]))
        {
            return false;
        }

        int from = header.From!.Value;
        int to = header.To!.Value;
        bool isCounted = Counts(rows.Select(row => row.Number(0)));
        if (
            (header.Row.StartsWithQuote && rows.TrueForAll(row => row.StartsWithQuote))
            || !rows.Exists(row => header.HasEnds(row, shift: 0))
            || (isCounted && rows.Exists(row => row.Number(from) == row.Number(to)))
        )
        {
            return true;
        }

        // One value all down the last column is a weight, unless the rows are numbered from 1, as R does.
        bool isWeight = IsConstant(rows, width - 1) && !(isCounted && rows[0].Number(0) == 1);
        if (!isWeight && HoldsAgents(file, rows, from + 1) && HoldsAgents(file, rows, to + 1))
        {
            string trouble = "Each row has one cell more than the header, so its first may be a row name or an agent";
            throw new GraphFileException(header.Row.Line, $"{trouble}; give every column a name");
        }

        return false;
    }

    /// <summary>Whether a line of words could head columns of which the third is an end.</summary>
    public static bool CouldNameOtherColumns(GraphFile file, Row title, List<Row> rows)
    {
        int unnamed = rows[0].Cells.Count - title.Cells.Count;
        bool isHeading = unnamed == 0 || (unnamed == 1 && title.StartsWithQuote);
        bool isWeight = title[2].StartsWith("w", StringComparison.OrdinalIgnoreCase) || IsConstant(rows, 2);
        return isHeading && !isWeight && HoldsAgents(file, rows, 2);
    }

    /// <summary>Graph tools put an edge's source in a matrix's row, and engineers in its column, so none is read.</summary>
    public static void RefuseMatrix(List<Row> rows)
    {
        bool hasColumnLabels = rows[0].Cells.Count >= 3 && Counts(rows[0].Cells.Select(Row.Whole));
        if (IsMatrix(rows) || (hasColumnLabels && IsMatrix(rows.GetRange(1, rows.Count - 1))))
        {
            throw new GraphFileException(
                rows[0].Line,
                "This looks like an adjacency matrix, which does not say whether rows or columns are the sources; list one "
                    + $"'from to' pair a line. If these are edges, {NameTheColumns}"
            );
        }
    }

    public static void RefuseOtherTables(GraphFile file, List<Row> rows)
    {
        string? trouble = rows switch
        {
            _ when IsAdjacencyList(file, rows) => "The rows differ in length, like an adjacency list; write one edge a line, or",
            _ when IsTransposed(file, rows) => "This may be a row of sources over a row of targets; write one edge a line, or",
            _ when HasRowNumbers(file, rows) => "The first column counts the rows, so the ends may be the next two;",
            _ when StartsWithTotals(file, rows) => "This line may be the numbers of agents and edges; remove it, or",
            _ => null,
        };
        if (trouble is not null)
        {
            throw new GraphFileException(rows[0].Line, $"{trouble} {NameTheColumns}");
        }
    }

    private static bool IsMatrix(List<Row> rows)
    {
        int width = rows.Count > 1 ? rows[0].NumericWidth : 0;
        if (width < 2 || !rows.TrueForAll(row => row.NumericWidth == width && row.Cells.Count == width))
        {
            return false;
        }

        if (width == 2)
        {
            return rows.Count == 2 && rows[0].Cells.SequenceEqual(rows[1].Cells);
        }

        bool isSquare = rows.Count == width || (rows.Count == width - 1 && Counts(rows.Select(row => row.Number(0))));
        bool isIncidence = rows.TrueForAll(row => row.Cells.TrueForAll(cell => Row.Whole(cell) is >= -1 and <= 1));
        return rows.Count >= 3 && (isIncidence || (isSquare && !AreSoundEdges(rows)));
    }

    // A list of edges has no reason to hold a loop, a repeat or a weight of zero.
    private static bool AreSoundEdges(List<Row> rows) =>
        AreDistinct(rows, row => (row.Number(0), row.Number(1)))
        && rows.TrueForAll(row => row.Number(0) >= 0 && row.Number(1) >= 0)
        && rows.TrueForAll(row => row.Number(0) != row.Number(1) && row.Number(2) != 0);

    private static bool IsAdjacencyList(GraphFile file, List<Row> rows) =>
        rows.Exists(row => row.Cells.Count >= 3)
        && rows.Exists(row => row.Cells.Count != rows[0].Cells.Count)
        && AreAllAgents(file, rows);

    private static bool IsTransposed(GraphFile file, List<Row> rows) =>
        rows.Count == 2
        && (rows[0].Cells.Count > 3 || (rows[0].Cells.Count == 3 && !IsConstant(rows, 2)))
        && AreAllAgents(file, rows);

    private static bool HasRowNumbers(GraphFile file, List<Row> rows)
    {
        if (rows.Count < 2 || !HoldsAgents(file, rows, 2) || !Counts(rows.Select(row => row.Number(0))))
        {
            return false;
        }

        // The sources of a chain or a ring count up too, and then the third column is a weight.
        bool hasLoops = rows.Exists(row => row.Number(0) == row.Number(1));
        bool isChain = rows.TrueForAll(row => row.Number(1) == row.Number(0) + 1);
        bool isWeight = IsConstant(rows, 2) || (isChain && !MovesByOne(rows.Select(row => row.Number(2))));
        bool isWrittenAsReal = rows.TrueForAll(row => row[2].Contains('.') && !row[1].Contains('.'));
        return !isWrittenAsReal && (hasLoops || !isWeight);
    }

    // Only where agents count from 1 is their number itself an agent.
    private static bool StartsWithTotals(GraphFile file, List<Row> rows) =>
        rows[0].Number(0) == file.AgentCount && rows[0].Number(1) == rows.Count - 1 && rows[0].Cells.Count == 2;

    private static bool AreAllAgents(GraphFile file, List<Row> rows) =>
        rows.TrueForAll(row => row.Cells.TrueForAll(cell => file.IsAgent(Row.Whole(cell))));

    private static bool HoldsAgents(GraphFile file, List<Row> rows, int column) =>
        rows.TrueForAll(row => file.IsAgent(row.Number(column)));

    private static bool IsConstant(List<Row> rows, int column) => rows.TrueForAll(row => row[column] == rows[0][column]);

    private static bool AreDistinct<TKey>(List<Row> rows, Func<Row, TKey> key) =>
        rows.Select(key).Distinct().Count() == rows.Count;

    /// <summary>Whether the numbers are 0, 1, 2, ... or 1, 2, 3, ...</summary>
    private static bool Counts(IEnumerable<int?> numbers) => numbers.First() is 0 or 1 && MovesByOne(numbers);

    private static bool MovesByOne(IEnumerable<int?> numbers) =>
        numbers.Zip(numbers.Skip(1), (previous, next) => next - previous).All(step => step == 1);
}
