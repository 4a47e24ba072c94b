using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using OxyPlot;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>Writes a sweep's tidy CSV, its figures and its page.</summary>
internal static class RunReport
{
    // A curve that rises this far above the initial cost has diverged for all that a reader cares.
    private const double Headroom = 2.5;

    public static void Write(RunDocument result, FileBatch files)
    {
        WriteCurves(result, files);
        var page = new ReportPage(files, $"{result.Scenario}: learning report");
        page.Aside(result.Source);
        page.Paragraph(RunSummary.Heading(result));
        var panels = CurvePanel.Of(result.Results);
        var pens = panels.SelectMany(panel => panel.Cells.Select(cell => (cell, panel.PenOf(cell)))).ToDictionary();
        string[] colours = [.. result.Results.Select(cell => pens[cell].Colour)];
        page.Table(RunSummary.Table(result) with { Colours = colours });
        page.Aside(
            "J is the average cost per agent of the gain handed over; a diverged run counts as infinite. Step time runs from a "
            + "finished rollout to the new gain."
        );
        if (RunSummary.Evidence(result) is { } evidence)
        {
            page.Heading("Exploration and margins");
            page.Table(evidence with { Colours = colours });
            page.Aside(RunSummary.EvidenceCaption(result));
        }

        page.Heading("Learning curves");
        foreach (var (index, panel) in panels.Index())
        {
            var chart = Chart(result, panel);
            string name = panels.Length == 1 ? "curves" : $"curves-{index + 1}";
            page.Figure(name, canvas => chart.Draw(canvas, Title(panel, canvas)));
        }

        page.Aside(
            $"Each line is the median of {result.Settings.Runs} run(s), and its band holds the middle half. A line or band "
            + "above the top is unstable, or has diverged. Run r uses the seed plus r."
        );
        RunSummary.Notes(result).ForEach(page.Aside);
        page.Heading("The best gain");
        if (ResultFile.Best(result, RunFilter.Any) is var (cell, run))
        {
            page.Figure("gain", new GainFigure(result.Network, run.Gain, result.Settings.Signals).Draw);
            page.Aside($"From {RunSummary.Label(cell, result.Settings)}, seed {run.Seed}. {GainFigure.Caption(result.Network)}");
        }
        else
        {
            page.Paragraph("Every run diverged, so there is none.");
        }

        GraphSection.Write(page, result.Network, result.Settings.Signals);
        page.Finish(result.Version, result.Settings.CommandLine("run", result.Scenario));

        string Title(CurvePanel panel, Canvas canvas) =>
            panel.Shared is "" ? result.Scenario
            : canvas.IsNarrow ? panel.Shared
            : $"{result.Scenario}: {panel.Shared}";
    }

    private static BandChart Chart(RunDocument result, CurvePanel panel)
    {
        var cells = panel.Cells;
        double start = Summary.Median(cells.SelectMany(cell => cell.Runs).SelectMany(run => run.Curve.Take(1)).DefaultIfEmpty());
        var chart = new BandChart(
            "iteration",
            result.HasExactCosts ? "exact cost per agent, J" : "simulated cost per agent",
            logarithmicX: false
        )
        {
            Ceiling = Headroom * start,
        };
        foreach (var cell in cells)
        {
            int diverged = cell.Runs.Count(run => run.Diverged);
            string label = panel.LabelOf(cell) + (diverged > 0 ? $" ({diverged} diverged)" : "");
            var points =
                from iteration in Enumerable.Range(0, cell.Runs.Max(run => run.Curve.Length))
                let reached = cell.Runs.Where(run => iteration < run.Curve.Length)
                select ((double)iteration, reached.Select(run => run.Curve[iteration]).ToArray());
            chart.Bands.Add(new(panel.PenOf(cell), label, [.. points]));
        }

        if (result.StructuredCost is { } optimum)
        {
            chart.References.Add(("structured optimum", optimum, LineStyle.Dash));
        }

        if (result.RiccatiCost is { } bound)
        {
            chart.References.Add(("Riccati bound", bound, LineStyle.Dot));
        }

        return chart;
    }

    private static void WriteCurves(RunDocument result, FileBatch files)
    {
        string scenario = UserText.Cell(result.Scenario);
        files.WriteCsv(
            "curves.csv",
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
            ],
            from cell in result.Results
            from run in cell.Runs
            let key = new[]
            {
                scenario,
                cell.Architecture.Word(),
                cell.Recipe.Word(),
                $"{cell.Samples}",
                cell.Exploration.Exact,
                Exact(run.Seed),
                run.Outcome.Word(),
            }
            from l in Enumerable.Range(0, run.Curve.Length)
            select (string[])[.. key, $"{l}", Exact(run.Costs?[l]), Exact(run.SimulatedCosts.ElementAtOrDefault(l))]
        );
    }
}
