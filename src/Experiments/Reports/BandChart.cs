using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace MalspiGen.Experiments.Reports;

/// <summary>One architecture's values over seeds at each x. A null value is a diverged run's.</summary>
internal sealed record Band(Architecture Architecture, string Label, IReadOnlyList<(double X, double?[] Values)> Points);

/// <summary>
/// Medians with interquartile bands, on a logarithmic vertical axis. Quartiles keep one outlier from setting the scale.
/// </summary>
internal sealed class BandChart(string xTitle, string yTitle, bool logarithmicX)
{
    private const int Width = 820,
        Height = 400;

    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    public List<Band> Bands { get; } = [];

    public List<(string Label, double Value, LineStyle Style)> References { get; } = [];

    /// <summary>The axis ends here at the latest, and a curve that goes higher leaves the chart.</summary>
    public double Ceiling { get; init; } = double.MaxValue;

    /// <summary>
    /// Okabe and Ito's colours, which readers with any colour vision can tell apart, and a marker to go with each.
    /// </summary>
    public static (string Colour, MarkerType Marker) StyleOf(Architecture architecture) =>
        architecture switch
        {
            Architecture.Indirect => ("#0072B2", MarkerType.Circle),
            Architecture.Direct => ("#E69F00", MarkerType.Square),
            Architecture.Undecomposed => ("#009E73", MarkerType.Triangle),
            _ => ("#CC79A7", MarkerType.Diamond),
        };

    /// <param name="id">Unique among the charts of a page.</param>
    /// <param name="title">Shown above the chart.</param>
    public XElement Draw(string id, string title)
    {
        double[] xs = [.. Bands.SelectMany(band => band.Points).Select(point => point.X).Distinct().Order().DefaultIfEmpty(1)];
        double[] levels =
        [
            .. Bands
                .SelectMany(band => band.Points)
                .SelectMany(point => Quartiles(point.Values))
                .Concat(References.Select(line => line.Value))
                .Where(level => level is > 1e-100 and < 1e100)
                .DefaultIfEmpty(1),
        ];
        double low = levels.Min(),
            high = Math.Max(Math.Min(levels.Max(), Ceiling), low * 1.01),
            margin = Math.Pow(high / low, 0.05);
        (low, high) = (low / margin, high * margin);

        var model = Plots.Create();
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendLineSpacing = 6,
                LegendSymbolLength = 28,
            }
        );
        model.Axes.Add(
            Plots.Styled(new TickedAxis(Ticks(low, high)) { Minimum = low, Maximum = high }, AxisPosition.Left, yTitle)
        );
        model.Axes.Add(
            Plots.Styled(
                logarithmicX
                    ? new TickedAxis(Spaced(xs)) { Minimum = xs[0] / 1.15, Maximum = xs[^1] * 1.15 }
                    : new LinearAxis
                    {
                        Minimum = 0,
                        Maximum = Math.Max(xs[^1], 1),
                        MinimumMajorStep = 1,
                        MinorTickSize = 0,
                    },
                AxisPosition.Bottom,
                xTitle
            )
        );
        foreach (
            var series in Bands.Select(band => Area(band, low, high)).Concat<Series>(Bands.Select(band => Line(band, low, high)))
        )
        {
            model.Series.Add(series);
        }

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

        return Plots.Render(model, id, title.Length > 95 ? UserText.Excerpt(title) : title, Width, Height);
    }

    private static double[] Quartiles(double?[] values) =>
        [Summary.Quantile(values, 0.25), Summary.Median(values), Summary.Quantile(values, 0.75)];

    private static AreaSeries Area(Band band, double low, double high)
    {
        var area = new AreaSeries
        {
            StrokeThickness = 0,
            Color = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(45, OxyColor.Parse(StyleOf(band.Architecture).Colour)),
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
        var (colour, marker) = (OxyColor.Parse(StyleOf(band.Architecture).Colour), StyleOf(band.Architecture).Marker);
        var line = new LineSeries
        {
            Title = band.Label,
            Color = colour,
            StrokeThickness = 2,
            MarkerType = band.Points.Count <= 60 ? marker : MarkerType.None,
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
            double unit = Math.Pow(10, Math.Floor(Math.Log10((high - low) / 7))),
                step = unit * RoundSteps.First(factor => (high - low) / (unit * factor) <= 8);
            return
            [
                .. Enumerable.Range((int)Math.Ceiling(low / step), 9).Select(count => count * step).Where(tick => tick <= high),
            ];
        }

        int first = (int)Math.Floor(Math.Log10(low));
        int[] factors = high / low > 1e4 ? [1] : [1, 2, 5];
        return Spaced([
            .. Enumerable
                .Range(first, 202)
                .SelectMany(power => factors.Select(factor => factor * Math.Pow(10, power)))
                .Where(tick => tick >= low && tick <= high),
        ]);
    }

    /// <summary>Leaves out any tick whose label would touch the one before it.</summary>
    private static double[] Spaced(double[] ticks)
    {
        double least = Math.Pow(ticks[^1] / ticks[0], 1.0 / 14),
            last = 0;
        return [.. ticks.Where(tick => tick >= last * least && (last = tick) > 0)];
    }

    /// <summary>OxyPlot's own logarithmic axis labels only powers of ten, and costs often span less than one.</summary>
    private sealed class TickedAxis(double[] ticks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        ) => (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }
}
