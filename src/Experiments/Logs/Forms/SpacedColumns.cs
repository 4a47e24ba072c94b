using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Logs;

/// <summary>Reads columns that are parted by spaces, one or many, and rewrites each row with exactly one.</summary>
/// <remarks>A name or a date may hold a space itself, so the first rows decide how the header and the rest are split.</remarks>
internal sealed partial class SpacedColumns
{
    private const string Quoted = "\"(?:[^\"]|\"\")*\"";

    private const char NoBreakSpace = '\u00A0';

    private readonly string header;
    private readonly Match[] names;
    private readonly Regex cell;
    private readonly bool isAligned;

    private SpacedColumns(string header, Match[] names, Regex cell, bool hasRowNames)
    {
        this.header = header;
        this.names = names;
        this.cell = cell;
        HasRowNames = hasRowNames;
        isAligned = IsPadded(header);
    }

    /// <summary>Whether each row starts with a cell that the header does not name.</summary>
    public bool HasRowNames { get; }

    /// <summary>With an empty one for any row names.</summary>
    public string[] Names => HasRowNames ? ["", .. Texts(names)] : Texts(names);

    /// <summary>Whether no-break spaces part the cells. Otherwise they are within names, or part thousands.</summary>
    private bool HasNoBreakPadding { get; init; }

    private int Width => names.Length + (HasRowNames ? 1 : 0);

    /// <summary>The ways to read a line as names: parted by any spaces, or by at least two.</summary>
    public static IEnumerable<string[]> Readings(string line) => HeaderSplits(Plain(line)).Select(Texts);

    public static string[] Cells(string line) => Texts(Split(Plain(line), Word()));

    /// <summary>The line with plain spaces, if no-break ones pad it, as in a table that was copied from a web page.</summary>
    public static string Plain(string line) => NoBreakPadding().IsMatch(line) ? line.Replace(NoBreakSpace, ' ') : line;

    /// <summary>For columns that go by number. The first row shows where they are.</summary>
    public static SpacedColumns Like(string row) =>
        new(Plain(row), Split(Plain(row), Word()), Word(), hasRowNames: false) { HasNoBreakPadding = Plain(row) != row };

    /// <summary>The reading that fits the most rows; null if none fits any.</summary>
    /// <param name="header">A line that may be the header.</param>
    /// <param name="rows">The first rows of data below it.</param>
    /// <param name="cellsNeeded">How many cells a row needs under some names; null if they lack a column.</param>
    public static SpacedColumns? Choose(string header, string[] rows, Func<string[], int?> cellsNeeded)
    {
        bool hasNoBreakPadding = Plain(header) != header;
        if (hasNoBreakPadding)
        {
            header = Plain(header);
            rows = Array.ConvertAll(rows, row => row.Replace(NoBreakSpace, ' '));
        }

        var readings =
            from hasRowNames in (bool[])[true, false]
            from names in HeaderSplits(header)
            from cell in (Regex[])[StampOrWord(), Word(), Phrase()]
            let reading = new SpacedColumns(header, names, cell, hasRowNames) { HasNoBreakPadding = hasNoBreakPadding }
            let needed = cellsNeeded(reading.Names)
            where needed is not null && (!hasRowNames || reading.ShowsRowNames(rows))
            let whole = rows.Count(row => Split(row, cell).Length == reading.Width)
            let counts = rows.Select(row => reading.Fit(row).Length)
            where rows.Length == 0 || counts.Any(count => count >= needed && count <= reading.Width)
            orderby whole descending
            select reading;
        return readings.FirstOrDefault();
    }

    /// <summary>The rest of a log's lines.</summary>
    public IEnumerable<string> Rewrite(LimitedReader text)
    {
        bool isInQuote = false;
        while (text.ReadLine() is { } line)
        {
            line = HasNoBreakPadding ? line.Replace(NoBreakSpace, ' ') : line;
            bool togglesQuote = line.Count('"') % 2 == 1;
            yield return isInQuote || togglesQuote ? line : string.Join(' ', Fit(line).Select(Quote));
            isInQuote ^= togglesQuote;
        }

        static string Quote(string text) =>
            text.Length == 0 || text.AsSpan().ContainsAny(' ', '"') ? LineReader.Quoted(text) : text;
    }

    private static bool HasRemark(string line) =>
        Words().Matches(line).Any(word => !NumberReader.IsGap(word.ValueSpan.TrimEnd()));

    private static bool IsPadded(string line) => line.StartsWith(' ') || line.TrimEnd().Contains("  ", StringComparison.Ordinal);

    private static IEnumerable<Match[]> HeaderSplits(string line)
    {
        // A comment mark before the header is no column, but the names stay where they are.
        line = CommentMark().Replace(line, mark => new string(' ', mark.Length));
        yield return Split(line, NameWithUnit());
        if (IsPadded(line.Trim()))
        {
            yield return Split(line, Phrase());
        }
    }

    private static Match[] Split(string line, Regex cell) => cell.Matches(line).ToArray();

    private static string[] Texts(Match[] cells) => Array.ConvertAll(cells, Text);

    private static string Text(Match cell) =>
        cell.Value is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal).Trim() : cell.Value;

    [GeneratedRegex(Quoted + @"|[^ \t]+")]
    private static partial Regex Word();

    [GeneratedRegex(Quoted + @"|[^ \t]+( [^ \t]+)*")]
    private static partial Regex Phrase();

    [GeneratedRegex(Quoted + @"|[^ \t]+( [(\[][^()\[\]]*[)\]](?![^ \t]))?")]
    private static partial Regex NameWithUnit();

    [GeneratedRegex(Quoted + @"|([0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{1,4} )?[0-9]{1,2}:[0-9]{2}[^ \t]*( [AP]M\b)?|[^ \t]+")]
    private static partial Regex StampOrWord();

    [GeneratedRegex(@"(^|[ \u00A0])\u00A0|\u00A0 |^[^ \t,;|\u00A0]*\u00A0[^ \t,;|]*$")]
    private static partial Regex NoBreakPadding();

    [GeneratedRegex(@"\b\p{L}+ (?=[^ \t])")]
    private static partial Regex Words();

    [GeneratedRegex(@"^\uFEFF*[#%] ")]
    private static partial Regex CommentMark();

    [GeneratedRegex(@"^[-=_+ ]*[-=_]{3}[-=_+ ]*$")]
    private static partial Regex Rule();

    /// <summary>In a printed table, as pandas and R make it, the row names stand to the left of the whole header.</summary>
    private bool ShowsRowNames(string[] rows)
    {
        Match[][] cells = [.. rows.Select(row => Split(row, cell))];
        return isAligned
            ? cells.Length > 0 && cells.All(row => row.Length == Width && row[0].Index + row[0].Length <= names[0].Index)
            : RowNames.ArePresent(Texts(names), [.. cells.Select(Texts)], ' ', areQuoted: false);
    }

    /// <summary>A row's cells. Too few of them make it a gap, and too many an error.</summary>
    private string[] Fit(string line)
    {
        var cells = Split(line, cell);
        if (cells.Length == 0 || Rule().IsMatch(line))
        {
            return [];
        }

        if (line == header && !cells.Any(one => NumberReader.IsNumber(one.ValueSpan)))
        {
            return Names;
        }

        if (line is ['#' or '%', .. var remark] && !NumberReader.IsGap(cells[0].ValueSpan))
        {
            // A row that was commented out is a missing step, and any other comment is nothing.
            return Cells(remark) is var words && words.Length == Width && words.Any(word => NumberReader.IsNumber(word))
                ? [nameof(double.NaN)]
                : [];
        }

        // The words of a remark must not make up for a blank cell.
        if (isAligned && HasRemark(line) && ByPosition(Split(line, Phrase())) is { } placed)
        {
            return placed;
        }

        if (cells.Length > Width && Split(line, Phrase()) is var phrases && phrases.Length == Width)
        {
            return Texts(phrases);
        }

        // A leading word is kept, since it may show a total or a row of units.
        string[] unplaced = [char.IsLetter(cells[0].Value[0]) ? Text(cells[0]) : nameof(double.NaN)];
        return cells.Length >= Width ? Texts(cells) : WithBlanks(line, cells) ?? unplaced;
    }

    /// <summary>Finds which cells a short row lacks, by counting single spaces or by position. Null if neither tells.</summary>
    private string[]? WithBlanks(string line, Match[] cells)
    {
        string[] counted = line.Split(' ');
        return counted.Length == Width && !IsPadded(header.Trim()) && !line.Contains('"') ? counted
            : isAligned ? ByPosition(cells)
            : IsPadded(line) ? null
            : Texts(cells);
    }

    /// <summary>Null unless each cell stands under a name of its own.</summary>
    private string[]? ByPosition(Match[] cells)
    {
        int[] places = [.. cells.Select((one, index) => HasRowNames && index == 0 ? 0 : PlaceOf(one))];
        if (places.Contains(-1) || places.Distinct().Count() < places.Length)
        {
            return null;
        }

        string[] row = [.. Enumerable.Repeat("", places.Max() + 1)];
        foreach (var (place, one) in places.Zip(cells))
        {
            row[place] = Text(one);
        }

        return row;
    }

    /// <summary>The column of the one name that a cell overlaps; -1 if there is none, or more.</summary>
    private int PlaceOf(Match one)
    {
        int first = Array.FindIndex(names, Overlaps);
        return first >= 0 && first == Array.FindLastIndex(names, Overlaps) ? first + (HasRowNames ? 1 : 0) : -1;

        bool Overlaps(Match name) => name.Index < one.Index + one.Length && one.Index < name.Index + name.Length;
    }
}
