using System.Globalization;
using System.Xml.Linq;
using MalspiGen.Experiments.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace MalspiGen.Experiments.Reports;

/// <summary>The room that a large figure is drawn in.</summary>
/// <param name="Id">Unique among the figures of a page.</param>
/// <param name="IsNarrow">Whether it is for a phone.</param>
internal sealed record Canvas(string Id, bool IsNarrow)
{
    public int Width => IsNarrow ? 370 : 820;
}

/// <summary>What every chart shares: its style, and its way from OxyPlot to SVG that can sit in a page.</summary>
internal static class Plots
{
    private const int TitleHeight = 28;
    private const int TitleLetter = 7;

    public static PlotModel Create() =>
        new()
        {
            DefaultFont = "Helvetica",
            TextColor = OxyColor.Parse(Svg.Ink),
            PlotAreaBorderColor = OxyColors.Gray,
            Culture = CultureInfo.InvariantCulture,
        };

    /// <summary>A chart that is narrow enough to read on a phone. Two fit side by side on a desktop.</summary>
    public static PlotModel CreateSmall()
    {
        var model = Create();
        model.PlotMargins = new(62, double.NaN, 12, double.NaN);
        model.Padding = new(4, 0, 4, 4);
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopRight,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendMargin = 0,
                LegendPadding = 3,
                LegendItemSpacing = 8,
            }
        );
        return model;
    }

    public static XElement RenderSmall(PlotModel model, string id, string title) =>
        Render(model, id, UserText.Excerpt(title), width: 410, height: 200);

    public static Axis Styled(Axis axis, AxisPosition position, string? title)
    {
        axis.Position = position;
        axis.Title = title;
        axis.AxisTitleDistance = 10;
        axis.LabelFormatter ??= value => Figures.Short(value);
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#eeeeee");
        axis.TicklineColor = OxyColors.Gray;
        return axis;
    }

    /// <summary>A large chart, with its legend beside it, or on a phone below it.</summary>
    public static XElement Render(PlotModel model, Canvas canvas, string title)
    {
        const int LegendLine = 20;
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = canvas.IsNarrow ? LegendPosition.BottomLeft : LegendPosition.RightTop,
                LegendLineSpacing = 6,
                LegendSymbolLength = 28,
            }
        );
        int height = canvas.IsNarrow ? 300 + (LegendLine * model.Series.Count(series => series.Title is not null)) : 400;
        return Render(model, canvas.Id, title, canvas.Width, height);
    }

    /// <summary>The id must be unique among the charts of a page.</summary>
    public static XElement Render(PlotModel model, string id, string title, int width, int height)
    {
        var drawn = XElement.Parse(SvgExporter.ExportToString(model, width, height, isDocument: false, new RoomyText()));
        foreach (var attribute in drawn.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "font-family" => Svg.Font,
                "id" or "clip-path" => attribute.Value.Replace("clipPath", id + "-clip", StringComparison.Ordinal),
                _ => attribute.Value,
            };
        }

        // The title is drawn here because OxyPlot would read "^{" and "_{" in a user's name as markup.
        return Svg.Document(
            width,
            height + TitleHeight,
            title,
            Svg.Text(12, 20, UserText.Excerpt(title, (width - 24) / TitleLetter), "start", 14),
            Svg.Element("g", [("transform", $"translate(0 {TitleHeight})")], drawn.Elements())
        );
    }

    /// <summary>
    /// OxyPlot's own measure comes out narrower than any browser's text, so that labels collide and legends are cut off.
    /// </summary>
    private sealed class RoomyText()
        : SvgRenderContext(Stream.Null, 0, 0, false, new PdfRenderContext(0, 0, OxyColors.White), OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.6 * fontSize * (text?.Length ?? 0), 1.1 * fontSize);
    }
}
