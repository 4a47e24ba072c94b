using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Logs;

/// <summary>Where a log keeps each signal. Columns count from 0.</summary>
/// <param name="Separator">What parts its cells.</param>
/// <param name="Line">The number of lines above the first that is left to read.</param>
/// <param name="Names">Every column's name, without its padding; all empty in a file with no header.</param>
/// <param name="Signals">The column of each state, then of each input, then of each cost.</param>
/// <param name="Episode">-1 if there is none.</param>
/// <param name="Time">The time column that the layout asks for; -1 if it asks for none.</param>
internal sealed record LogHeader(char Separator, int Line, string[] Names, int[] Signals, int Episode, int Time)
{
    public const int MostColumns = 1_000_000;

    public const string EpisodeName = "episode";

    /// <summary>How the rows are split, if spaces part them.</summary>
    public SpacedColumns? Spaced { get; init; }

    /// <summary>Whether the first column is one that the header leaves out.</summary>
    public bool HasRowNames { get; init; }

    /// <summary>Why it is no table of all the signals; null if it is one. <see cref="Signals"/> then has what it holds.</summary>
    public string? Lack { get; init; }

    /// <summary>Its columns, if one holds the values of any tag.</summary>
    public TagColumns? Tags { get; init; }

    /// <summary>Whether the signals' columns are all named like x0_0.</summary>
    public bool IsStandard => Signals.Select(BareName).All(ColumnNames.IsStandard);

    public bool HasNames { get; } = Names.Any(name => name.Length > 0);

    /// <summary>The columns that hold neither a signal nor the episode.</summary>
    public IEnumerable<int> Spare => Enumerable.Range(0, Names.Length).Except([.. Signals, Episode, Tags?.Tag ?? -1]);

    /// <summary>Columns named like x0_0 or c0 that the scenario does not have, though it has others of their kind.</summary>
    public IEnumerable<string> Strays
    {
        get
        {
            var kinds = Signals.Select(BareName).Where(ColumnNames.IsStandard).Select(name => name[0]).ToHashSet();
            return Spare.Select(BareName).Where(name => ColumnNames.IsStandard(name) && kinds.Contains(name[0])).Distinct();
        }
    }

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

    /// <summary>Without its padding, and empty if the row has no such column.</summary>
    public static ReadOnlySpan<char> Cell(SepReader.Row row, int column) =>
        column >= 0 && column < row.ColCount ? NumberReader.Trim(row[column].Span) : [];

    public static string[] Cells(SepReader.Row row)
    {
        var cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = row[column].Span.Trim().ToString();
        }

        return cells;
    }

    /// <summary>What a message calls a column: its name, or else its number.</summary>
    public string Label(int column) => Names[column].Length > 0 ? UserText.Excerpt(Names[column]) : $"{column + 1}";

    private string BareName(int column) => ColumnNames.Bare(Names[column]);
}
