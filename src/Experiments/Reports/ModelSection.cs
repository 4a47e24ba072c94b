using MalspiGen.Experiments.Predictions;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using MalspiGen.ModelBased.Identification;
using OxyPlot;
using static MalspiGen.Experiments.Predictions.HeldOutPrediction;

namespace MalspiGen.Experiments.Reports;

/// <summary>The part of a report that sets the model against held-out data.</summary>
internal static class ModelSection
{
    private const int MostStates = 6;

    // Below this fit, a simulation's error is over twice the signal's own deviation, and it has drifted off or blown up.
    private const double Unbounded = -100;

    public static void Write(
        ReportPage page,
        FittedModel fitted,
        StoredTests? tests,
        IEnumerable<Transition> log,
        ShownSignals signals
    )
    {
        page.Heading("The model against held-out data");
        int[] states = signals.From(0, MostStates, inputs: 0);
        if (HeldOutPrediction.Of(fitted, log, states.Length) is { } prediction)
        {
            WritePrediction(page, prediction, states, signals);
        }
        else
        {
            page.Paragraph(
                "The first half of the log is too short or too poorly excited to fit a model that predicts the second."
            );
        }

        if (tests is not null)
        {
            page.Table(StabilitySummary.Tests(tests));
            page.Aside(StabilitySummary.TestsCaption(tests));
        }
    }

    private static void WritePrediction(ReportPage page, HeldOutPrediction prediction, int[] states, ShownSignals signals)
    {
        int horizon = states.All(state => prediction.Fit(Free, state) > Unbounded) ? Free : SeveralSteps;
        page.Paragraph(
            $"A model that looks up to {prediction.Reach} step(s) back, fitted to the first half of the log alone, predicts "
                + $"{prediction.Steps} later steps. "
                + (
                    horizon == Free
                        ? "In the charts it runs freely, on the logged inputs."
                        : $"Running freely it leaves the data, so in the charts it restarts from the log every {horizon} steps."
                )
        );
        page.Charts(states.Select(state => (signals.FigureName("heldout", state), Chart(state))));
        page.Table(
            TextTable.Of<int>(
                states,
                new("Fit", state => signals[state].Name),
                new("1 step", state => Percent(prediction.Fit(1, state))),
                new($"1 to {SeveralSteps} steps", state => Percent(prediction.Fit(SeveralSteps, state))),
                new("Freely", state => Percent(prediction.Fit(Free, state)))
            )
        );
        page.Aside(
            "The fit is 100% for a perfect prediction, and 0% for one no better than the mean. Disturbances that the log does "
                + "not hold lower it even for a true model, and more so further ahead."
                + (
                    prediction.Steps > prediction.Measured.Count
                        ? $" The charts show the first {prediction.Measured.Count} steps."
                        : ""
                )
        );

        TimeChart Chart(int state) =>
            new(signals[state], signals.SampleTime)
            {
                Main = new("measured", Curve.Main, Over(prediction.Measured.Select(step => step.Readings[state]))),
                Other = new("predicted", Curve.Other, Over(prediction.Predicted(horizon, state))),
            };

        Envelope Over(IEnumerable<double> values) =>
            Envelope.Of(prediction.Measured.Zip(values, (step, value) => new DataPoint(step.Number + 1, value)));
    }

    private static string Percent(double fit) => fit > Unbounded ? Figures.Fixed(fit, 1) + "%" : "below −100%";
}
