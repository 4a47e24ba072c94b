using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Reports;

/// <summary>J/J* against the samples that it took, which is the fair way to compare recipes.</summary>
internal static class SampleCurves
{
    public const string Caption =
        "Samples count the rollouts that found the exploration, but not the steps that measured gains. The table gives the "
        + "fewest after which the median J stays within 10% of J*.";

    private const double Near = 1.1;

    // On a logarithmic axis, later iterations crowd together.
    private const double LeastRatio = 1.03;

    public static bool AreWanted(RunDocument result) =>
        result is { StructuredCost: > 0, Settings: { Iterations: > 0, Recipes.Length: > 1 } }
        && result.Runs.All(run => run.Costs is not null);

    public static BandChart Chart(RunDocument result, CurvePanel panel)
    {
        var chart = new BandChart("samples", "J / J*", logarithmicX: true)
        {
            Ceiling = 1.25 * (result.InitialCost ?? double.MaxValue) / result.StructuredCost!.Value,
        };
        foreach (var cell in panel.Cells)
        {
            List<(double X, double?[] Values)> kept = [];
            foreach (var point in Points(result, cell).Where(point => kept is [] || point.Samples >= LeastRatio * kept[^1].X))
            {
                kept.Add(point);
            }

            chart.Bands.Add(new(panel.PenOf(cell), panel.LabelOf(cell), kept));
        }

        chart.References.Add(("within 10%", Near, OxyPlot.LineStyle.Dash));
        return chart;
    }

    public static TextTable Table(RunDocument result) =>
        RunSummary.ByCell(result, [new("Samples to within 10%", cell => SamplesToNear(result, cell))]);

    private static string SamplesToNear(RunDocument result, CellResult cell)
    {
        var near = Points(result, cell).Reverse().TakeWhile(point => Summary.Median(point.Ratios) <= Near).ToList();
        return near is [.., var first] ? FormattableString.Invariant($"{first.Samples:0}") : "not reached";
    }

    private static IEnumerable<(double Samples, double?[] Ratios)> Points(RunDocument result, CellResult cell)
    {
        int iterations = result.Settings.Iterations;
        double before =
            Summary.Median(cell.Runs.Select(run => Math.Max(0, (run.Samples ?? 0) - ((double)iterations * cell.Samples))));
        return from iteration in Enumerable.Range(1, iterations)
               let ratios = cell.Runs.Select(run => run.Costs!.ElementAtOrDefault(iteration) / result.StructuredCost)
               select (before + ((double)iteration * cell.Samples), ratios.ToArray());
    }
}
