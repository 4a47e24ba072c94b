using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>Writes a sweep's tidy CSV. Only an unknown cost is left empty, since a mean skips empty cells.</summary>
internal static class RunCurves
{
    private static readonly string[] Header =
    [
        "scenario",
        "architecture",
        "recipe",
        "samples",
        "exploration",
        "seed",
        "outcome",
        "iteration",
        "cost",
        "simulated_cost",
        "gain_cost",
    ];

    public static void Write(RunDocument result, FileBatch files) =>
        files.WriteCsv(
            "curves.csv",
            Header,
            from cell in result.Results
            from run in cell.Runs
            let key = new[]
            {
                UserText.Cell(result.Scenario),
                cell.Architecture.Word(),
                cell.Recipe.Word,
                $"{cell.Samples}",
                cell.Exploration.Exact,
                Exact(run.Seed),
                run.Outcome.Word(),
            }
            let gainCost = run.Diverged ? CsvOutput.Infinity : Exact(run.GainCost)
            from point in Points(run)
            select (string[])[.. key, .. point, gainCost]
        );

    /// <summary>A run with no costs at all still has a row, for its outcome.</summary>
    private static IEnumerable<string[]> Points(RunRecord run) =>
        Enumerable
            .Range(0, run.Curve.Length)
            .Select(iteration => new[] { $"{iteration}", Cost(run.Costs, iteration), Cost(run.SimulatedCosts, iteration) })
            .DefaultIfEmpty(["", "", ""]);

    private static string Cost(double?[]? curve, int iteration) =>
        curve is null || iteration >= curve.Length ? ""
        : curve[iteration] is { } cost ? Exact(cost)
        : CsvOutput.Infinity;
}
