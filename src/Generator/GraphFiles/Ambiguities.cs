namespace MalspiGen.Generator.GraphFiles;

/// <summary>Recognizes tables of numbers whose first two columns are not, or may not be, the ends of edges.</summary>
/// <remarks>A table that makes sense as edges with weights is read so, with a doubt. Any other is refused.</remarks>
internal static class Ambiguities
{
    public const string ReadAsWeighted = "The first two columns are read as the ends, and any weights after them are ignored";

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
            const string Trouble = "Each row has one cell more than the header, so its first may be a row name";
            file.Doubt(header.Row.Line, $"{Trouble}. {ReadAsWeighted}; to be sure, give every column a name");
        }

        return false;
    }

    /// <summary>Whether a comment's mark heads a column of its own, as '#' does over the rows' numbers.</summary>
    public static bool MarkHeadsColumn(GraphFile file, Row heading, List<Row> rows)
    {
        int cells = rows.Max(row => row.Cells.Count);
        bool isAsWide = cells >= heading.Cells.Count || rows.Max(row => row.Width) >= heading.Width;
        if (!isAsWide || !AreDistinct(rows, row => row[0]))
        {
            return false;
        }

        if (HoldsAgents(file, rows, 0) && !(cells >= heading.Cells.Count && Counts(rows.Select(row => row.Number(0)))))
        {
            const string Trouble = "The first column is read as row names under the comment's mark, but it may hold agents";
            file.Doubt(heading.Line, $"{Trouble}; to be sure, remove the mark and give every column a name");
        }

        return true;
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
    public static void CheckForMatrix(GraphFile file, List<Row> rows)
    {
        bool hasColumnLabels = rows[0].Cells.Count >= 3 && Counts(rows[0].Cells.Select(Row.Whole));
        if (!IsMatrix(rows) && !(hasColumnLabels && IsMatrix(rows.GetRange(1, rows.Count - 1))))
        {
            return;
        }

        bool fitsNetwork = rows.Count == file.AgentCount || rows[0].Cells.Count == file.AgentCount;
        if (fitsNetwork || !AreSoundEdges(rows))
        {
            throw new GraphFileException(
                rows[0].Line,
                "This looks like an adjacency matrix, which does not say whether rows or columns are the sources; list one "
                    + $"'from to' pair a line. If these are edges, {NameTheColumns}"
            );
        }

        file.Doubt(rows[0].Line, $"This may be another network's matrix. {ReadAsWeighted}; to be sure, {NameTheColumns}");
    }

    public static void CheckForOtherTables(GraphFile file, List<Row> rows)
    {
        const string Counted = "The first column counts the rows, so the ends may be the next two";
        string? trouble = rows switch
        {
            _ when IsAdjacencyList(file, rows) => "The rows differ in length, like an adjacency list",
            _ when IsTransposed(file, rows) => "This may be a row of sources over a row of targets",
            _ when HasRowNumbers(file, rows) => Counted,
            _ when StartsWithTotals(file, rows) => "This line may be the numbers of agents and edges",
            _ => null,
        };
        if (trouble is null)
        {
            return;
        }

        // More than one weight would fit a list of further agents as well, unless a count of the rows is the only doubt.
        bool hasLists = trouble != Counted && rows.Exists(row => row.Cells.Count > 3 && AreAllAgents(file, [row]));
        if (hasLists || !HoldsAgents(file, rows, 0) || !HoldsAgents(file, rows, 1))
        {
            throw new GraphFileException(rows[0].Line, $"{trouble}; write only one edge on each line, or {NameTheColumns}");
        }

        file.Doubt(rows[0].Line, $"{trouble}. {ReadAsWeighted}; to be sure, {NameTheColumns}");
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
        return rows.Count >= 3 && (isIncidence || (isSquare && (HasLoops(rows) || !AreSoundEdges(rows))));
    }

    // A list of edges has no reason to hold a repeat or a weight of zero.
    private static bool AreSoundEdges(List<Row> rows) =>
        AreDistinct(rows, row => (row.Number(0), row.Number(1)))
        && rows.TrueForAll(row => row.Number(0) >= 0 && row.Number(1) >= 0 && row.Number(2) != 0);

    private static bool HasLoops(List<Row> rows) => rows.Exists(row => row.Number(0) == row.Number(1));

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
        bool isChain = rows.TrueForAll(row => row.Number(1) == row.Number(0) + 1);
        bool isWeight = IsConstant(rows, 2) || (isChain && !MovesByOne(rows.Select(row => row.Number(2))));
        bool isWrittenAsReal = rows.TrueForAll(row => row[2].Contains('.') && !row[1].Contains('.'));
        return !isWrittenAsReal && (HasLoops(rows) || !isWeight);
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
