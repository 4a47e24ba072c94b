using MalspiGen.Experiments.Text;
using Spectre.Console.Rendering;

namespace MalspiGen.Experiments.Terminal;

/// <summary>Fits a table to a width without breaking a number: it wraps cells at spaces, and then splits the columns.</summary>
internal sealed class TableLayout
{
    // A border and the padding on both sides of a cell.
    private const int Frame = 3;

    // A word that is longer, such as a path, may be broken. A cell that is shorter, such as "2.5 ms", is never wrapped.
    private const int LongestWord = 30;
    private const int ShortCell = 16;

    private readonly int[] natural;
    private readonly int[] least;
    private readonly int keys;
    private readonly int room;

    public TableLayout(TextTable table, int room)
    {
        this.room = room;
        keys = table.KeyColumns;
        string[][] cells = [.. table.Headers.Select((_, column) => table.Rows.Select(row => row[column]).ToArray())];
        natural = [.. table.Headers.Zip(cells, (header, column) => column.Append(header).Max(Width))];
        least = [.. table.Headers.Zip(cells, (header, column) => column.Select(Unbroken).Append(WidestWord(header)).Max())];
    }

    /// <summary>The tables to print, as their columns with their widths. Each starts with the columns that name a row.</summary>
    public IEnumerable<(int Column, int Width)[]> Parts()
    {
        List<int> part = [.. Enumerable.Range(0, keys)];
        for (int column = keys; column < natural.Length; column++)
        {
            if (part.Count > keys && Total(part.Append(column).Select(shown => least[shown])) > room)
            {
                yield return Narrowed(part);
                part.RemoveRange(keys, part.Count - keys);
            }

            part.Add(column);
        }

        yield return Narrowed(part);
    }

    private static int Width(string text) => Math.Max(1, new Segment(UserText.OneLine(text)).CellCount());

    private static int WidestWord(string text) => Math.Min(text.Split(' ').Max(Width), LongestWord);

    private static int Unbroken(string cell) => Width(cell) <= ShortCell ? Width(cell) : Math.Max(WidestWord(cell), ShortCell);

    private static int Total(IEnumerable<int> widths) => 1 + widths.Sum(width => width + Frame);

    /// <summary>Takes from the widest column that can give, until the table fits.</summary>
    private (int Column, int Width)[] Narrowed(List<int> columns)
    {
        int[] widths = [.. columns.Select(column => Math.Min(natural[column], room))];
        while (Total(widths) > room && Enumerable.Range(0, widths.Length).Where(CanGive).ToList() is [_, ..] givers)
        {
            widths[givers.MaxBy(k => widths[k])]--;
        }

        return [.. columns.Zip(widths)];

        bool CanGive(int k) => widths[k] > least[columns[k]];
    }
}
