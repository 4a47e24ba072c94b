using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Logs;

/// <summary>Decides whether 2,087 is two or two thousand, from the whole file and else from its whole column.</summary>
internal sealed class MarkSurvey(LogHeader header)
{
    // So many different whole numbers of three digits, and none with one or two decimals, are no decimals that were trimmed.
    private const int Convincing = 8;

    private readonly Column?[] columns = new Column?[header.Signals.Length];

    /// <summary>Takes a cell that was read before any showed the decimal mark.</summary>
    public void Add(int signal, ReadOnlySpan<char> cell, double value, long line)
    {
        var column = columns[signal] ??= new();
        if (NumberReader.OpenMark(cell) is { } mark)
        {
            if (!column.Open.ContainsKey(mark))
            {
                column.Open[mark] = (line, NumberReader.Trim(cell).ToString());
            }
        }
        else if (double.IsInteger(value))
        {
            column.HasWhole = true;
            column.IsUngrouped |= Math.Abs(value) >= 1000;
            if (Math.Abs(value) is >= 100 and < 1000 && column.Hundreds.Count < Convincing)
            {
                column.Hundreds.Add(value);
            }
        }
    }

    /// <summary>
    /// The mark that was taken for a decimal one but parts thousands, with where; null if all was read rightly.
    /// </summary>
    /// <param name="decimalMark">The one that a later cell showed, if any did.</param>
    /// <param name="note">Gets what was decided on less than that.</param>
    public (char Mark, string Place)? Misread(char? decimalMark, Action<string> note)
    {
        OpenCell[] cells =
        [
            .. from entry in columns.Index()
            from first in entry.Item?.Open ?? []
            select new OpenCell(first.Key, first.Value.Line, first.Value.Text, header.Signals[entry.Index], entry.Item!),
        ];
        if (decimalMark is not null)
        {
            return Array.Find(cells, cell => cell.Mark != decimalMark) is { } wrong ? (wrong.Mark, Place(wrong)) : null;
        }

        if (cells is [var one, ..] && Array.Find(cells, cell => cell.Mark != one.Mark) is { } other)
        {
            throw Ambiguous(other);
        }

        // A point parts thousands only where commas are decimal, and there semicolons part the cells.
        if (cells is [] || (cells[0].Mark == '.' && header.Separator != ';') || cells.Any(cell => cell.Column.IsUngrouped))
        {
            return null;
        }

        if (Array.Find(cells, cell => cell.Column.Hundreds.Count == Convincing) is { } grouped)
        {
            note($"{Place(grouped)} is read as thousands, since the rest of its column holds whole numbers.");
            return (grouped.Mark, Place(grouped));
        }

        if (Array.Find(cells, cell => cell.Column.HasWhole) is { } open)
        {
            throw Ambiguous(open);
        }

        if (header.Separator != ';')
        {
            note($"{Place(cells[0])} is read with a decimal comma. No number in the file rules out thousands.");
        }

        return null;
    }

    private string Place(OpenCell cell) =>
        $"'{UserText.Excerpt(cell.Text)}' on line {cell.Line}, column {header.Label(cell.Number)}";

    private InvalidInputException Ambiguous(OpenCell cell) =>
        new(
            $"{Place(cell)} is ambiguous: its '{cell.Mark}' may be a decimal mark or may part thousands. Save the log without "
                + $"thousands separators, or if it is a decimal mark, write this cell as {cell.Text}0."
        );

    private sealed record OpenCell(char Mark, long Line, string Text, int Number, Column Column);

    private sealed class Column
    {
        /// <summary>For each mark, the first cell in which it could be either kind.</summary>
        public Dictionary<char, (long Line, string Text)> Open { get; } = [];

        public HashSet<double> Hundreds { get; } = [];

        public bool HasWhole { get; set; }

        /// <summary>Whether it has thousands with no mark in them.</summary>
        public bool IsUngrouped { get; set; }
    }
}
