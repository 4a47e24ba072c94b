using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Reports;

/// <summary>Points of a sweep's grid that share one chart.</summary>
internal sealed class CurvePanel(CellResult[] cells)
{
    private static readonly Func<CellResult, string>[] Axes =
    [
        cell => cell.Architecture.Word(),
        cell => cell.Recipe.Word,
        cell => $"{cell.Samples} samples",
        cell => $"exploration {cell.Exploration.Exact}",
    ];

    public IReadOnlyList<CellResult> Cells => cells;

    /// <summary>What all its curves have in common.</summary>
    public string Shared => Describe(cells[0], Axes.Where(axis => !Varies(axis)));

    /// <summary>
    /// One chart, unless there are more curves than colours. They are then split by architecture, recipe and so on.
    /// </summary>
    public static CurvePanel[] Of(CellResult[] cells)
    {
        IEnumerable<CellResult[]> groups = [cells];
        foreach (var axis in Axes[..^1])
        {
            groups = groups.SelectMany(group =>
                group.Length > Pen.Count ? group.GroupBy(axis).Select(same => same.ToArray()) : [group]
            );
        }

        return [.. groups.SelectMany(group => group.Chunk(Pen.Count)).Select(group => new CurvePanel(group))];
    }

    /// <summary>What tells a curve from the others.</summary>
    public string LabelOf(CellResult cell) => Describe(cell, cells.Length == 1 ? Axes[..1] : Axes.Where(Tells));

    public Pen PenOf(CellResult cell) =>
        Axes[1..].Any(Varies) ? Pen.Numbered(Array.IndexOf(cells, cell)) : Pen.Of(cell.Architecture);

    private static string Describe(CellResult cell, IEnumerable<Func<CellResult, string>> axes) =>
        string.Join(", ", axes.Select(axis => axis(cell)));

    /// <summary>An exploration that follows from the recipe adds nothing to its name.</summary>
    private bool Tells(Func<CellResult, string> axis) =>
        axis == Axes[^1]
            ? cells.Any(cell => cells.Any(other => other.Recipe == cell.Recipe && axis(other) != axis(cell)))
            : Varies(axis);

    private bool Varies(Func<CellResult, string> axis) => cells.Any(cell => axis(cell) != axis(cells[0]));
}
