using MalspiGen.Experiments.Predictions;
using MalspiGen.Learning;
using MalspiGen.ModelBased.Identification;
using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>The part of a report that predicts a set-point step and a load, under the initial gain and the learned one.</summary>
internal sealed class ResponseSection(ReportPage page, Verdict verdict, FittedModel fitted, ShownSignals signals)
{
    private const int MostStates = 4;
    private const int MostInputs = 2;

    // A change is at most this many of the signal's standard deviations in the log, where the model can be believed.
    private const double Reach = 0.5;

    // The rest before the change, as a share of the time after it.
    private const double LeadIn = 0.05;

    private static readonly double[] RoundFactors = [5, 2, 1];

    private Network Network => fitted.Network;

    public void Write()
    {
        int[] controlled = [.. Enumerable.Range(0, Network.AgentCount).Where(agent => Network.Inputs(agent) > 0)];
        if (controlled is [])
        {
            return;
        }

        int agent = controlled.FirstOrDefault(candidate => Network.Integrators(candidate) > 0, controlled[0]);
        int[] shown = signals.From(agent, MostStates, MostInputs);
        var step = new StepChange(Network.StateOffset(agent), RoundSize(fitted.StateVariance(agent, 0)));
        page.Heading("Predicted response to a set-point step");
        page.Paragraph(
            $"From rest, the target of {signals[step.Position].Name} rises by {signals.Quantity(step.Position, step.Size)}."
                + (Network.Integrators(agent) > 0 ? "" : " It has no integrator, so it need not get there.")
        );
        WriteCharts("step", step, shown);
        page.Aside(
            "The controller runs with its limits on the model of the whole log, without noise. Before is the initial gain, and "
                + (
                    verdict.Gain.HasSameValues(verdict.Gains[0])
                        ? "after is the same, since it was kept."
                        : "after is the learned one."
                )
        );

        var load = Load(agent);
        page.Heading("Predicted response to a load");
        page.Paragraph(
            $"From rest, a disturbance acts like a change of {signals.Quantity(load.Position, load.Size)} in "
                + $"{signals[load.Position].Name}. The charts show the commands, without it."
        );
        WriteCharts("load", load, shown);
    }

    private static double RoundSize(double variance)
    {
        double most = variance > 0 ? Reach * Math.Sqrt(variance) : 1;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(most)));
        return decade * RoundFactors.FirstOrDefault(factor => factor * decade <= most, 1);
    }

    /// <summary>It pushes the way that the input has more room to resist.</summary>
    private StepChange Load(int agent)
    {
        int position = Network.StateCount + Network.InputOffset(agent);
        var input = (InputSignal)signals[position];
        double below = input.Trim - input.Min ?? double.PositiveInfinity;
        double above = input.Max - input.Trim ?? double.PositiveInfinity;
        return new(position, (below >= above ? 1 : -1) * RoundSize(fitted.InputVariance(agent, 0)));
    }

    private void WriteCharts(string kind, StepChange change, int[] shown)
    {
        var before = StepResponse.Of(fitted, new(verdict.Gains[0], verdict.Signals), change, shown);
        var after = StepResponse.Of(fitted, new(verdict.Gain, verdict.Signals), change, shown);
        int steps = StepResponse.StepsToShow(after, signal: 0);
        int lead = (int)Math.Ceiling(LeadIn * steps);
        var moving = shown
            .Index()
            .Where(signal => signal.Index == 0 || Moves(before, signal.Index) || Moves(after, signal.Index));
        page.Charts(moving.Select(signal => (signals.FigureName(kind, signal.Item), Chart(signal.Item, signal.Index))));

        static bool Moves(List<double[]> response, int k) => response.Exists(values => values[k] != response[0][k]);

        TimeChart Chart(int position, int k)
        {
            var signal = signals[position];
            double rest = (signal as StateSignal)?.Target ?? (signal as InputSignal)?.Trim ?? 0;
            return new(signal, signals.SampleTime)
            {
                Main = new("after", Curve.Main, Line(after)),
                Other = new("before", Curve.Other, Line(before)),
                Target = signal is StateSignal ? rest + (position == change.Position ? change.Size : 0) : null,
            };

            Envelope Line(List<double[]> response) =>
                Envelope.Of([
                    .. Enumerable.Range(-lead, lead + 1).Select(step => new DataPoint(step, rest)),
                    .. response.Take(steps + 1).Select((values, step) => new DataPoint(step, values[k])),
                ]);
        }
    }
}
