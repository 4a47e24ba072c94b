using MalspiGen.Experiments.Predictions;
using MalspiGen.Experiments.Text;
using MalspiGen.ModelBased.Identification;
using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>The part of a report that shows what each input does on the model, for an engineer to check.</summary>
internal static class ProcessSection
{
    private const int MostSignals = 4;

    // The multiplications in a step of the largest model that is simulated.
    private const double MostWork = 1e5;

    public static void Write(ReportPage page, FittedModel fitted, ShownSignals signals)
    {
        if (ArxSimulator.Work(fitted.Best) > MostWork || Pairs(fitted, signals) is not [_, ..] pairs)
        {
            return;
        }

        double period = signals.SampleTime ?? 1;
        bool isCut = Math.Max(fitted.Network.StateCount, fitted.Network.InputCount) > MostSignals;
        page.Heading("The model's response to each input");
        page.Paragraph("With no controller, an input rises by 1 from rest. The bands are ± two standard errors.");
        page.Charts(pairs.Select(pair => (Name(pair), Chart(pair))));
        page.Table(
            TextTable.Of<Pair>(
                pairs,
                new("Response", Title),
                new("Dead time", pair => pair.Curve.IsClear ? Figures.Short(Math.Round(pair.Curve.DeadTime) * period) : "–"),
                new("Change", pair => $"{Figures.Short(pair.Curve.Values[^1])} ± {Figures.Short(2 * pair.Curve.Errors[^1])}"),
                new("After", pair => Figures.Short((pair.Curve.Values.Length - 1) * period))
            )
        );
        page.Aside(
            "The dead time is where the tangent at the steepest point leaves zero."
                + (isCut ? $" Only the first {MostSignals} readings and inputs are shown." : "")
        );

        string Name(Pair pair) => signals.FigureName(signals.FigureName("open", pair.Input), pair.State);

        string Title(Pair pair) => $"{signals[pair.Input].Name} → {signals[pair.State].Name}";

        TimeChart Chart(Pair pair) =>
            new(new StateSignal(Title(pair)) { Unit = signals[pair.State].Unit }, signals.SampleTime)
            {
                Main = new(null, Curve.Main, Envelope.Of(pair.Curve.Values.Select((value, step) => new DataPoint(step, value)))),
                Band = [.. pair.Curve.Band],
            };
    }

    private static Pair[] Pairs(FittedModel fitted, ShownSignals signals)
    {
        int[] states = signals.From(0, MostSignals, inputs: 0);
        return
        [
            .. from input in signals.From(0, states: 0, MostSignals)
            from own in states.Zip(ReactionCurve.Of(fitted, input - fitted.Network.StateCount, states))
            where Array.Exists(own.Second.Values, value => value != 0)
            select new Pair(input, own.First, own.Second),
        ];
    }

    /// <summary>The positions are among all the states and then all the inputs.</summary>
    private sealed record Pair(int Input, int State, ReactionCurve Curve);
}
