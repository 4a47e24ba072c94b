using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>Writes the tidy CSV, the figures and the page of 'accuracy'.</summary>
internal static class AccuracyReport
{
    public static string Caption(AccuracyDocument result) =>
        $"relative error of Q̂ before projection, averaged over agents; median of {result.Settings.Runs} seed(s). Theory gives "
        + $"a slope of −0.5.{result.Network.Caveat}";

    public static TextTable Table(AccuracyDocument result) =>
        new(
            ["Architecture", .. result.Settings.Samples.Select(samples => $"T = {samples}"), "Slope"],
            [
                .. result.Results.Select(curve =>
                    (string[])[curve.Architecture.Word(), .. curve.Errors.Select(Short), Slope(curve)]
                ),
            ]
        )
        {
            Colours = [.. result.Results.Select(curve => Pen.Of(curve.Architecture).Colour)],
        };

    public static void Write(AccuracyDocument result, FileBatch files)
    {
        files.WriteCsv(
            "accuracy.csv",
            ["scenario", "architecture", "samples", "seed", "error"],
            from curve in result.Results
            from point in curve.Samples.Zip(curve.SeedErrors)
            from error in point.Second.Index()
            select new[]
            {
                UserText.Cell(result.Scenario),
                curve.Architecture.Word(),
                $"{point.First}",
                Exact(result.Settings.Seed + error.Index),
                error.Item is { } finite ? Exact(finite) : CsvOutput.Infinity,
            }
        );

        var chart = new BandChart("samples, T", "relative error", logarithmicX: true);
        chart.Bands.AddRange(
            result.Results.Select(curve => new Band(
                Pen.Of(curve.Architecture),
                $"{curve.Architecture.Word()}, slope {Slope(curve)}",
                [.. curve.Samples.Select(samples => (double)samples).Zip(curve.SeedErrors)]
            ))
        );

        var page = new ReportPage(files, $"{result.Scenario}: accuracy report");
        page.Aside(result.Source);
        page.Paragraph("The " + Caption(result));
        page.Table(Table(result));
        page.Heading("Error against samples");
        page.Figure("accuracy", canvas => chart.Draw(canvas, $"{result.Scenario}: error of the Q estimate"));
        page.Aside("Each band holds the middle half of the seeds.");
        GraphSection.Write(page, result.Network, result.Settings.Signals);
        page.Finish(result.Version, result.Settings.CommandLine("accuracy", result.Scenario));
    }

    private static string Slope(AccuracyCurve curve) => curve.Slope is { } slope ? Fixed(slope, 2) : "–";
}
