using System.Globalization;
using System.Xml.Linq;
using MalspiGen.Experiments.Text;
using OxyPlot;
using OxyPlot.Axes;

namespace MalspiGen.Experiments.Reports;

/// <summary>What every chart shares: its style, and its way from OxyPlot to SVG that can sit in a page.</summary>
internal static class Plots
{
    private const int TitleHeight = 28;

    public static PlotModel Create() =>
        new()
        {
            DefaultFont = "Helvetica",
            TextColor = OxyColor.Parse(Svg.Ink),
            PlotAreaBorderColor = OxyColors.Gray,
            Culture = CultureInfo.InvariantCulture,
        };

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
            Svg.Text(12, 20, title, "start", 14),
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
