using System.Globalization;
using System.Xml.Linq;
using MalspiGen.Experiments.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MalspiGen.Experiments.Reports;

/// <summary>One line of a <see cref="TimeChart"/>, over steps. Without a label it is not in the legend.</summary>
internal sealed record Curve(string? Label, string Colour, Envelope Values)
{
    public const string Main = "#0072B2";
    public const string Other = "#D55E00";
}

/// <summary>One signal over time.</summary>
/// <param name="signal">Gives the title, and any limits.</param>
/// <param name="sampleTime">Null to count steps.</param>
internal sealed class TimeChart(Signal signal, double? sampleTime)
{
    // The axis stretches by at most this many times the main curve's range, to take in another curve or a target, or a limit.
    private const double CurveReach = 30;
    private const double LimitReach = 3;

    /// <summary>Drawn on top. It sets the scale.</summary>
    public required Curve Main { get; init; }

    public Curve? Other { get; init; }

    /// <summary>The range that is shaded at each step from 0.</summary>
    public IReadOnlyList<(double Low, double High)> Band { get; init; } = [];

    public double? Target { get; init; }

    /// <summary>The steps at which the data does not follow on.</summary>
    public IReadOnlyList<long> Breaks { get; init; } = [];

    private double Period => sampleTime ?? 1;

    private IEnumerable<(string Name, double Value, LineStyle Style)> Levels =>
        from level in new (string Name, double? Value, LineStyle Style)[]
        {
            ("target", Target, LineStyle.Dash),
            ("min", (signal as InputSignal)?.Min, LineStyle.Dot),
            ("max", (signal as InputSignal)?.Max, LineStyle.Dot),
        }
        where level.Value is not null
        select (level.Name, level.Value!.Value, level.Style);

    /// <summary>The id must be unique among the charts of a page.</summary>
    public XElement Draw(string id)
    {
        Curve[] curves = Other is null ? [Main] : [Other, Main];
        double[] steps = [.. curves.SelectMany(curve => curve.Values.Points).Select(point => point.X).DefaultIfEmpty()];
        double start = steps.Min() * Period;
        double end = Math.Max(steps.Max() * Period, start + Period);
        var (low, high) = Range();

        var model = Plots.CreateSmall();
        model.Axes.Add(Plots.Styled(Axis(low, high, spacing: 30), AxisPosition.Left, title: null));
        model.Axes.Add(Plots.Styled(Axis(start, end, spacing: 70), AxisPosition.Bottom, sampleTime is null ? "step" : "time"));
        foreach (long step in Breaks)
        {
            model.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Vertical,
                    X = step * Period,
                    Color = OxyColors.Gray,
                }
            );
        }

        if (Band.Count > 0)
        {
            var shade = OxyColor.FromAColor(50, OxyColor.Parse(Main.Colour));
            var area = new AreaSeries { Fill = shade, Color = OxyColors.Transparent };
            area.Points.AddRange(Band.Select((range, step) => new DataPoint(step * Period, Math.Clamp(range.Low, low, high))));
            area.Points2.AddRange(Band.Select((range, step) => new DataPoint(step * Period, Math.Clamp(range.High, low, high))));
            model.Series.Add(area);
        }

        foreach (var curve in curves)
        {
            var points = curve.Values.Points.Select(point => new DataPoint(point.X * Period, point.Y));
            model.Series.Add(Line(curve.Label, curve.Colour, LineStyle.Solid, points));
        }

        foreach (var (name, value, style) in Levels)
        {
            model.Series.Add(Line($"{name} {Figures.Short(value)}", Svg.Ink, style, [new(start, value), new(end, value)]));
        }

        string title = signal.Unit is null ? signal.Name : $"{signal.Name} ({signal.Unit})";
        return Plots.RenderSmall(model, id, title);

        // A point far outside the chart is brought nearer, since browsers misdraw huge coordinates.
        LineSeries Line(string? label, string colour, LineStyle style, IEnumerable<DataPoint> points)
        {
            double room = 100 * (high - low);
            var line = new LineSeries
            {
                Title = label,
                Color = OxyColor.Parse(colour),
                LineStyle = style,
                StrokeThickness = style == LineStyle.Solid ? 1.5 : 1,
                MinimumSegmentLength = 0.5,
            };
            line.Points.AddRange(points.Select(point => new DataPoint(point.X, Math.Clamp(point.Y, low - room, high + room))));
            return line;
        }
    }

    /// <summary>Labels have enough digits for a signal that moves little about a large offset.</summary>
    private static LinearAxis Axis(double low, double high, double spacing) =>
        new()
        {
            Minimum = low,
            Maximum = high,
            IntervalLength = spacing,
            MinorTickSize = 0,
            LabelFormatter = value => value.ToString("G7", CultureInfo.InvariantCulture),
        };

    private (double Low, double High) Range()
    {
        double[] main = [.. Main.Values.Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty()];
        double middle = (main.Min() + main.Max()) / 2;
        double span = main.Max() - main.Min();
        List<double> shown = [main.Min(), main.Max()];
        double[] other = [.. (Other?.Values.Points ?? []).Select(point => point.Y).Where(double.IsFinite)];
        bool isNear = span == 0 || Array.TrueForAll(other, value => Math.Abs(value - middle) <= CurveReach * span);
        shown.AddRange(other.Where(value => isNear || Math.Abs(value - middle) <= LimitReach * span));
        var edges = Band.SelectMany(range => new[] { range.Low, range.High });
        shown.AddRange(edges.Where(value => Math.Abs(value - middle) <= LimitReach * span));
        span = shown.Max() - shown.Min();
        double reach = Target is null ? LimitReach : CurveReach;
        shown.AddRange(Levels.Select(level => level.Value).Where(value => Math.Abs(value - middle) <= reach * span));
        double margin = Math.Max(0.06 * (shown.Max() - shown.Min()), 1e-6 * Math.Abs(middle));
        margin = margin > 1e-100 ? margin : 1;
        return (shown.Min() - margin, shown.Max() + margin);
    }
}
