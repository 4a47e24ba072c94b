using System.Xml.Linq;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using static MalspiGen.Experiments.Text.Figures;

namespace MalspiGen.Experiments.Reports;

/// <summary>The tables, the chart and the page of 'links'.</summary>
internal static class LinksReport
{
    public static string Heading(LinksDocument result)
    {
        string source = result.Fitted ? "the fitted model" : "the plant";
        string bound = result.RiccatiCost is { } cost ? $" No controller costs less than {Short(cost)}, the Riccati bound." : "";
        return $"{result.Scenario}: with its {result.Links} link(s), the best gain found on {source} costs "
            + $"{Short(result.Cost)}.{bound}";
    }

    /// <summary>The edges to add and those to drop, as far as there are any.</summary>
    public static IEnumerable<(string Caption, TextTable Table)> Rankings(LinksDocument result)
    {
        if (result.Add.Length > 0)
        {
            yield return ("Edges worth adding. Each row includes those above it.", Table(result, result.Add, adding: true));
        }

        if (result.Drop.Length > 0)
        {
            yield return ("Edges that can go. Each row includes those above it.", Table(result, result.Drop, adding: false));
        }
    }

    public static string Caption(LinkChoice choice) =>
        choice.Edges.Length == 0
            ? $"With no observation edges, the cost is {Short(choice.Cost)}."
            : $"These {choice.Edges.Length} edge(s), in place of the scenario's observation edges, cost {Short(choice.Cost)}:";

    public static IEnumerable<string> Attributes(LinkChoice choice) =>
        choice.Edges.Select(edge => $"[Edge(Coupling.Observation, from: {edge.From}, to: {edge.To})]");

    public static void Write(LinksDocument result, StoredNetwork network, Signals? signals, string command, FileBatch files)
    {
        var page = new ReportPage(files, $"{result.Scenario}: links");
        page.Paragraph(Heading(result));
        page.Notes(result.Notes);
        page.Figure("links", canvas => Chart(result, canvas));
        if (result.Budget is { } choice)
        {
            page.Paragraph(Caption(choice));
            page.Code(Attributes(choice));
        }

        foreach (var (caption, table) in Rankings(result))
        {
            page.Paragraph(caption);
            page.Table(table);
        }

        GraphSection.Write(page, network, signals);
        page.Finish(result.Version, command);
    }

    private static TextTable Table(LinksDocument result, LinkStep[] steps, bool adding)
    {
        double gap = result.Cost - (result.RiccatiCost ?? result.Cost);
        return TextTable.Of(
            steps,
            new("Links", step => $"{step.Links}"),
            new("From", step => $"{step.From}"),
            new("To", step => $"{step.To}"),
            new("Cost", step => Short(step.Cost)),
            new("Change", step => Percent((step.Cost / result.Cost) - 1), result.Cost > 0),
            new("Gap closed", step => Percent((result.Cost - step.Cost) / gap), adding && gap > 1e-4 * result.Cost)
        );
    }

    // Adding zero turns a rounded −0 into 0.
    private static string Percent(double share) => Fixed(Math.Round(100 * share, 2) + 0.0, 2) + "%";

    private static XElement Chart(LinksDocument result, Canvas canvas)
    {
        DataPoint own = new(result.Links, result.Cost);
        DataPoint[] points =
        [
            .. result
                .Drop.Concat(result.Add)
                .Select(step => new DataPoint(step.Links, step.Cost))
                .Append(own)
                .OrderBy(point => point.X),
        ];
        var model = Plots.Create();
        var costs = new LinearAxis
        {
            MinimumPadding = 0.05,
            MaximumPadding = 0.05,
            MinimumRange = 0.02 * result.Cost,
        };
        var counts = new LinearAxis
        {
            MinimumPadding = 0.02,
            MaximumPadding = 0.02,
            MinimumMajorStep = 1,
            MinorTickSize = 0,
        };
        model.Axes.Add(Plots.Styled(costs, AxisPosition.Left, "cost, J"));
        model.Axes.Add(Plots.Styled(counts, AxisPosition.Bottom, "links"));
        model.Series.Add(Series("best found", "#0072B2", MarkerType.Circle, points));
        model.Series.Add(Series("declared", "#E69F00", MarkerType.Square, [own]));
        if (result.Budget is { } choice)
        {
            model.Series.Add(Series("budget", "#009E73", MarkerType.Diamond, [new(choice.Edges.Length, choice.Cost)]));
        }

        if (result.RiccatiCost is { } bound)
        {
            var line = Series("Riccati bound", Svg.Ink, MarkerType.None, [new(points[0].X, bound), new(points[^1].X, bound)]);
            line.LineStyle = LineStyle.Dash;
            model.Series.Add(line);
        }

        return Plots.Render(model, canvas, "Cost against the number of links");
    }

    private static LineSeries Series(string title, string colour, MarkerType marker, DataPoint[] points)
    {
        var series = new LineSeries
        {
            Title = title,
            Color = OxyColor.Parse(colour),
            LineStyle = points.Length > 1 ? LineStyle.Solid : LineStyle.None,
            MarkerType = marker,
            MarkerFill = OxyColor.Parse(colour),
            MarkerSize = points.Length > 1 ? 3 : 5,
        };
        series.Points.AddRange(points);
        return series;
    }
}
