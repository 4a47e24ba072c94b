using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>Writes a sweep's tidy CSV, its figures and its page.</summary>
internal static class RunReport
{
    // A curve that rises this far above the initial cost has diverged for all that a reader cares.
    private const double Headroom = 2.5;

    public static void Write(RunDocument result, FileBatch files)
    {
        RunCurves.Write(result, files);
        var page = new ReportPage(files, $"{result.Scenario}: learning report");
        page.Aside(result.Source);
        page.Paragraph(RunSummary.Heading(result));
        var panels = CurvePanel.Of(result.Results);
        var pens = panels.SelectMany(panel => panel.Cells.Select(cell => (cell, panel.PenOf(cell)))).ToDictionary();
        string[] colours = [.. result.Results.Select(cell => pens[cell].Colour)];
        page.Table(RunSummary.Table(result) with { Colours = colours });
        page.Aside(
            "J is the average cost per agent of the final gain; a diverged run counts as infinite. Step time runs from a "
            + "finished rollout to the new gain."
        );
        if (RunSummary.Evidence(result) is { } evidence)
        {
            page.Heading("Exploration and margins");
            page.Table(evidence with { Colours = colours });
            page.Aside(RunSummary.EvidenceCaption(result));
        }

        page.Heading("Learning curves");
        Figures("curves", panel => Chart(result, panel));
        page.Aside(
            $"Each line is the median of {result.Settings.Runs} run(s), and its band holds the middle half. A line or band "
            + "above the top is unstable, or has diverged. Run r uses the seed plus r."
        );
        RunSummary.Notes(result).ForEach(page.Aside);
        if (SampleCurves.AreWanted(result))
        {
            page.Heading("Cost against samples");
            Figures("samples", panel => SampleCurves.Chart(result, panel));
            page.Table(SampleCurves.Table(result) with { Colours = colours });
            page.Aside(SampleCurves.Caption);
        }

        if (result.Runs.Any(run => (run.QErrors ?? run.GradientAngles) is not null))
        {
            page.Heading("Estimates against the true values");
            Figures("q-error", panel => TraceChart(panel, "relative error in Q", run => run.QErrors));
            Figures(
                "gradient-angle",
                panel => TraceChart(panel, "angle to the true gradient, degrees", run => run.GradientAngles)
            );
            page.Aside(
                "The error is the mean over the critics of ‖estimate − Q‖ / ‖Q‖, before any floor. A step along a gradient at "
                + "90 degrees or more is no descent. Iterations that gave no estimate, or whose gain was unstable, are left out."
            );
        }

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

        void Figures(string name, Func<CurvePanel, BandChart> chartOf)
        {
            foreach (var (index, panel) in panels.Index())
            {
                if (chartOf(panel) is { Bands.Count: > 0 } chart)
                {
                    page.Figure(
                        panels.Length == 1 ? name : $"{name}-{index + 1}",
                        canvas => chart.Draw(canvas, Title(panel, canvas))
                    );
                }
            }
        }

        string Title(CurvePanel panel, Canvas canvas) =>
            panel.Shared is "" ? result.Scenario
            : canvas.IsNarrow ? panel.Shared
            : $"{result.Scenario}: {panel.Shared}";
    }

    private static BandChart TraceChart(CurvePanel panel, string title, Func<RunRecord, double?[]?> curveOf)
    {
        var chart = new BandChart("iteration", title, logarithmicX: false);
        foreach (var cell in panel.Cells.Where(cell => cell.Runs.Any(run => curveOf(run) is not null)))
        {
            var points =
                from run in cell.Runs
                from point in (curveOf(run) ?? []).Index()
                where point.Item is not null
                group point.Item by point.Index into same
                orderby same.Key
                select (same.Key + 1.0, same.ToArray());
            chart.Bands.Add(new(panel.PenOf(cell), panel.LabelOf(cell), [.. points]));
        }

        return chart;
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
}
