namespace MalspiGen.Generator.GraphFiles;

/// <summary>A row that may name the columns of an edge list.</summary>
internal sealed class EdgeListHeader(Row row)
{
    public const string Advice = "name the ends 'from' and 'to', or 'source' and 'target'";

    private readonly EndColumns ends = EndColumns.Find(row.Cells);

    public Row Row => row;

    public int? From => ends.Sources is [var first, ..] ? first : null;

    public int? To => ends.Targets is [var first, ..] ? first : null;

    /// <summary>The column in which Gephi says whether an edge is undirected.</summary>
    public int? Type =>
        row.Cells.FindIndex(cell => cell.Equals("type", StringComparison.OrdinalIgnoreCase)) is >= 0 and int at ? at : null;

    public bool NamesBothEnds => From is not null && To is not null;

    public bool HasOnlyNames => row.Cells.TrueForAll(IsName);

    public bool StartsWithEnds => From + To == 1;

    /// <summary>Whether the words are the names of these cells, and no sentence with 'from' and 'to' in it.</summary>
    public bool Fits(Row data) =>
        NamesBothEnds
        && row.Cells.Count <= data.Cells.Count
        && HasOnlyNames
        && (HasEnds(data, shift: 0) || HasEnds(data, shift: 1));

    /// <summary>Whether a row has numbers under the two ends, with its cells so many columns right of their names.</summary>
    public bool HasEnds(Row data, int shift) =>
        data.Number(From!.Value + shift) is not null && data.Number(To!.Value + shift) is not null;

    public void RequireSingleEnds()
    {
        if (ends.Sources.Skip(1).Concat(ends.Targets.Skip(1)).Select(column => row[column]).FirstOrDefault() is { } second)
        {
            throw new GraphFileException(row.Line, $"The column '{second}' appears twice; keep one for each end of an edge");
        }
    }

    private static bool IsName(string cell) =>
        cell.Length == 0 || ((char.IsLetter(cell[0]) || cell[0] == '_') && cell[^1] != ':');
}
