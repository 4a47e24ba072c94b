using System.Xml.Linq;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;
using MalspiGen.ModelBased.Identification;
using MalspiGen.ModelBased.Safeguard;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MalspiGen.Experiments.Reports;

/// <summary>The part of a report that shows each loop's sensitivity, under the initial gain and the learned one.</summary>
internal static class SensitivitySection
{
    private const int MostLoops = 4;

    // A chart starts at the frequency where |S| has first risen to this.
    private const double Rejected = 0.03;

    public static void Write(ReportPage page, Verdict verdict, FittedModel fitted, ShownSignals signals)
    {
        if (Curves(fitted, verdict.Gain) is not { Count: > 0 } after)
        {
            return;
        }

        var before = Curves(fitted, verdict.Gains[0]);
        var worst = after.Keys.OrderByDescending(position => after[position].Max()).Take(MostLoops).Order();
        page.Heading("Sensitivity");
        page.Row(worst.Select(position => Figure(signals, position, before?[position], after[position])));
        page.Aside(
            "Feedback multiplies a disturbance by |S|, here on the model with every loop closed. The nearer its peak Ms is to 1, "
                + "the more the process may differ from the model."
                + (before is null ? " The initial gain is unstable on the model." : "")
                + (after.Count > MostLoops ? $" These are the worst {MostLoops} of {after.Count} loops." : "")
        );
    }

    /// <summary>|S| by the position of the signal that a loop is cut at; null if the gain is unstable on the model.</summary>
    private static Dictionary<int, double[]>? Curves(FittedModel fitted, Gain gain)
    {
        var network = fitted.Network;
        return double.IsFinite(fitted.Best.CostWithoutUnusedIntegrators(gain))
            ? Margins
                .Sensitivities(fitted.Best.Linear.WithoutUnusedIntegrators(gain), gain, fitted.Pool)
                .Where(loop => !loop.Cut.IsInput || network.Integrators(loop.Cut.Agent) == 0)
                .ToDictionary(loop => loop.Cut.Position(network), loop => loop.Magnitudes)
            : null;
    }

    private static (string, XElement) Figure(ShownSignals signals, int position, double[]? before, double[] after)
    {
        int first = Math.Max(1, Array.FindIndex(after, magnitude => magnitude >= Rejected));
        var frequencies = Margins.Frequencies.Select(omega => omega / (signals.SampleTime ?? 1));
        string unit = signals.SampleTime is null ? "radians a step" : "radians a unit of time";
        var model = Plots.CreateSmall();
        var vertical = new LinearAxis { Minimum = 0, MaximumPadding = 0.06, IntervalLength = 30, MinorTickSize = 0 };
        model.Axes.Add(Plots.Styled(vertical, AxisPosition.Left, title: null));
        model.Axes.Add(Plots.Styled(new LogarithmicAxis { MinorTickSize = 0 }, AxisPosition.Bottom, unit));
        if (before is not null)
        {
            Add("before", Curve.Other, before);
        }

        Add("after", Curve.Main, after);
        string name = signals.FigureName("sensitivity", position);
        return (name, Plots.RenderSmall(model, name, $"|S| at {signals[position].Name}"));

        void Add(string label, string colour, double[] magnitudes)
        {
            var line = new LineSeries
            {
                Title = $"{label}, Ms {Figures.Fixed(magnitudes.Max(), 2)}",
                Color = OxyColor.Parse(colour),
                StrokeThickness = 1.5,
            };
            line.Points.AddRange(frequencies.Zip(magnitudes, (omega, magnitude) => new DataPoint(omega, magnitude)).Skip(first));
            model.Series.Add(line);
        }
    }
}
