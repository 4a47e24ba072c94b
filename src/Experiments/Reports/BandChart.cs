using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MalspiGen.Experiments.Reports;

/// <summary>One curve's values over seeds at each x. A null value is a diverged run's.</summary>
internal sealed record Band(Pen Pen, string Label, IReadOnlyList<(double X, double?[] Values)> Points);

/// <summary>
/// Medians with interquartile bands, on a logarithmic vertical axis. Quartiles keep one outlier from setting the scale.
/// </summary>
internal sealed class BandChart(string xTitle, string yTitle, bool logarithmicX)
{
    // More points than this get round ticks, and not one each.
    private const int MostOwnTicks = 12;

    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    public List<Band> Bands { get; } = [];

    public List<(string Label, double Value, LineStyle Style)> References { get; } = [];

    /// <summary>The axis ends here at the latest, and a curve that goes higher leaves the chart.</summary>
    public double Ceiling { get; init; } = double.MaxValue;

    public XElement Draw(Canvas canvas, string title)
    {
        double[] xs = [.. Bands.SelectMany(band => band.Points).Select(point => point.X).Distinct().Order().DefaultIfEmpty(1)];
        var (low, high) = Range();
        var model = Plots.Create();
        var costs = new TickedAxis(Ticks(low, high)) { Minimum = low, Maximum = high };
        model.Axes.Add(Plots.Styled(costs, AxisPosition.Left, yTitle));
        model.Axes.Add(Plots.Styled(HorizontalAxis(xs, canvas), AxisPosition.Bottom, xTitle));
        Bands.ForEach(band => model.Series.Add(Area(band, low, high)));
        Bands.ForEach(band => model.Series.Add(Line(band, low, high)));
        foreach (var (label, value, style) in References.Where(line => line.Value > 0))
        {
            model.Series.Add(
                new LineSeries
                {
                    Title = label,
                    Color = OxyColor.Parse(Svg.Ink),
                    LineStyle = style,
                    StrokeThickness = 1.2,
                    Points = { new(xs[0], value), new(Math.Max(xs[^1], 1), value) },
                }
            );
        }

        return Plots.Render(model, canvas, title);
    }

    private static double[] Quartiles(double?[] values) =>
        [Summary.Quantile(values, 0.25), Summary.Median(values), Summary.Quantile(values, 0.75)];

    private static AreaSeries Area(Band band, double low, double high)
    {
        var area = new AreaSeries
        {
            StrokeThickness = 0,
            Color = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(45, OxyColor.Parse(band.Pen.Colour)),
        };
        foreach (var (x, values) in band.Points)
        {
            area.Points.Add(new(x, Math.Clamp(Summary.Quantile(values, 0.25), low, high)));
            area.Points2.Add(new(x, Math.Clamp(Summary.Quantile(values, 0.75), low, high)));
        }

        return area;
    }

    private static LineSeries Line(Band band, double low, double high)
    {
        var colour = OxyColor.Parse(band.Pen.Colour);
        var line = new LineSeries
        {
            Title = band.Label,
            Color = colour,
            StrokeThickness = 2,
            MarkerType = band.Points.Count <= 60 ? band.Pen.Marker : MarkerType.None,
            MarkerSize = 2.8,
            MarkerFill = colour,
        };
        line.Points.AddRange(
            band.Points.Select(point => new DataPoint(point.X, Math.Clamp(Summary.Median(point.Values), low / 10, high * 10)))
        );
        return line;
    }

    /// <summary>Round values: evenly spaced over a narrow range, and otherwise 1, 2 and 5 times the powers of ten.</summary>
    private static double[] Ticks(double low, double high)
    {
        if (high / low < 6)
        {
            double unit = Math.Pow(10, Math.Floor(Math.Log10((high - low) / 7)));
            double step = unit * RoundSteps.First(factor => (high - low) / (unit * factor) <= 8);
            return
            [
                .. Enumerable.Range((int)Math.Ceiling(low / step), 9).Select(count => count * step).Where(tick => tick <= high),
            ];
        }

        int first = (int)Math.Floor(Math.Log10(low));
        int[] factors = high / low > 1e4 ? [1] : [1, 2, 5];
        var round = Enumerable.Range(first, 202).SelectMany(power => factors.Select(factor => factor * Math.Pow(10, power)));
        return Spaced([.. round.Where(tick => tick >= low && tick <= high)], most: 14);
    }

    /// <summary>Leaves out any tick whose label would touch the one before it.</summary>
    private static double[] Spaced(double[] ticks, int most)
    {
        double leastRatio = Math.Pow(ticks[^1] / ticks[0], 1.0 / most);
        List<double> kept = [];
        foreach (double tick in ticks.Where(tick => kept is [] || tick >= kept[^1] * leastRatio))
        {
            kept.Add(tick);
        }

        return [.. kept];
    }

    private (double Low, double High) Range()
    {
        var quartiles = Bands.SelectMany(band => band.Points).SelectMany(point => Quartiles(point.Values));
        var all = quartiles.Concat(References.Select(line => line.Value));
        double[] levels = [.. all.Where(level => level is > 1e-100 and < 1e100).DefaultIfEmpty(1)];
        double low = levels.Min();
        double high = Math.Max(Math.Min(levels.Max(), Ceiling), low * 1.01);
        double margin = Math.Pow(high / low, 0.05);
        return (low / margin, high * margin);
    }

    private Axis HorizontalAxis(double[] xs, Canvas canvas) =>
        logarithmicX
            ? new TickedAxis(Spaced(xs.Length > MostOwnTicks ? Ticks(xs[0], xs[^1]) : xs, most: canvas.IsNarrow ? 5 : 10))
            {
                Minimum = xs[0] / 1.15,
                Maximum = xs[^1] * 1.15,
            }
            : new LinearAxis
            {
                Minimum = 0,
                Maximum = Math.Max(xs[^1], 1),
                MinimumMajorStep = 1,
                MinorTickSize = 0,
            };

    /// <summary>OxyPlot's own logarithmic axis labels only powers of ten, and costs often span less than one.</summary>
    private sealed class TickedAxis(double[] ticks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            majorLabelValues = ticks;
            majorTickValues = ticks;
            minorTickValues = [];
        }
    }
}
