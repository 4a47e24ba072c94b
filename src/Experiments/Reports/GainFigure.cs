using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>A heat map of K. Entries that no agent observes are grey, and a large gain is shown for its first agents.</summary>
internal sealed class GainFigure
{
    private const int MostColumns = 60;
    private const int MostNamed = 16;
    private const int LongestName = 20;
    private const int Top = 34;
    private const int BarRoom = 84;
    private const int Tallest = 420;

    private const double LetterWidth = 6.6;

    // Blue against orange-red reads in every kind of colour vision.
    private static readonly OxyColor Negative = OxyColor.Parse("#2166AC");
    private static readonly OxyColor Positive = OxyColor.Parse("#B2182B");

    private readonly int[] columns;
    private readonly int[] rows;
    private readonly int shown;
    private readonly List<(int Row, int Column, double Value)> entries;
    private readonly string[] stateNames = [];
    private readonly string[] inputNames = [];

    /// <summary>The signals name the rows and columns of a small gain. Otherwise the agents' numbers do.</summary>
    public GainFigure(StoredNetwork network, double[][][] gain, Signals? signals)
    {
        columns = network.Offsets(agent => agent.States);
        rows = network.Offsets(agent => agent.Inputs);
        shown = Math.Max(1, columns.Count(offset => offset <= MostColumns) - 1);
        entries =
        [
            .. from agent in Enumerable.Range(0, shown)
            from row in gain[agent].Index()
            from entry in network.Observations(agent).Zip(row.Item)
            where entry.First.Agent < shown
            select (rows[agent] + row.Index, columns[entry.First.Agent] + entry.First.State, entry.Second),
        ];
        if (signals is not null && Math.Max(columns[^1], rows[^1]) <= MostNamed)
        {
            stateNames = [.. signals.States.Select(state => UserText.Label(state.Name, LongestName))];
            inputNames = [.. signals.Inputs.Select(input => UserText.Label(input.Name, LongestName))];
        }
    }

    public static string Caption(StoredNetwork network) =>
        (
            network.HasMemory
                ? "These are only the gains on present states; those on past values and summed errors are not drawn."
                : "u = K x."
        ) + " Grey entries are not observed. Colour follows the square root of an entry's size.";

    public XElement Draw(Canvas canvas)
    {
        bool isNamed = stateNames.Length > 0;
        double left = isNamed ? 18 + Width(inputNames) : 52;
        double largest = entries.Select(entry => Math.Abs(entry.Value)).Append(double.Epsilon).Max();
        double widest = canvas.Width - left - BarRoom;
        double cell = Math.Min(Math.Min(widest / columns[shown], (double)Tallest / Math.Max(rows[shown], 1)), 40);
        double width = cell * columns[shown];
        double height = cell * rows[shown];
        double barHeight = Math.Max(height, 80);
        int agents = columns.Length - 1;
        string title = shown < agents ? $"The gain K among the first {shown} of {agents} agents" : "The gain K";
        return Svg.Document(
            Math.Ceiling(Math.Max(left + width + BarRoom, 24 + (7.5 * title.Length))),
            Math.Ceiling(Top + barHeight + (isNamed ? 12 + Width(stateNames) : 46)),
            title,
            Svg.Text(12, 20, title, "start", 14),
            Svg.Rectangle(left, Top, width, height, Svg.Faint),
            entries.Select(entry =>
                Svg.Rectangle(left + (entry.Column * cell), Top + (entry.Row * cell), cell, cell, Shade(entry.Value / largest))
            ),
            Svg.Rectangle(left, Top, width, height, "none", "gray"),
            isNamed ? SignalLabels(left, cell, height) : AgentLabels(left, cell, height),
            ColourBar(left + width + 12, barHeight, largest > double.Epsilon ? largest : 0)
        );

        static double Width(string[] names) => LetterWidth * names.Select(name => name.Length).DefaultIfEmpty().Max();
    }

    /// <summary>A square-root scale, so that weak coupling gains show beside strong local ones.</summary>
    private static string Shade(double share)
    {
        var colour = OxyColor.Interpolate(OxyColors.White, share < 0 ? Negative : Positive, Math.Sqrt(Math.Abs(share)));
        return "#" + Convert.ToHexString([colour.R, colour.G, colour.B]);
    }

    private static IEnumerable<(double At, string Text)> Labels(int[] offsets, int shown, double cell, double room)
    {
        double last = double.NegativeInfinity;
        for (int agent = 0; agent < shown; agent++)
        {
            double middle = cell * (offsets[agent] + offsets[agent + 1]) / 2;
            if (offsets[agent + 1] > offsets[agent] && middle - last >= room)
            {
                last = middle;
                yield return (middle, $"{agent}");
            }
        }
    }

    private static IEnumerable<XElement> ColourBar(double x, double height, double largest)
    {
        const int Steps = 41;
        return
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(step =>
                    Svg.Rectangle(
                        x,
                        Top + (step * height / Steps),
                        14,
                        (height / Steps) + 0.5,
                        Shade(1 - (2.0 * step / (Steps - 1)))
                    )
                ),
            Svg.Text(x + 20, Top + 10, Figures.Short(largest), "start"),
            Svg.Text(x + 20, Top + (height / 2) + 4, "0", "start"),
            Svg.Text(x + 20, Top + height, Figures.Short(0 - largest), "start"),
        ];
    }

    private IEnumerable<XElement> SignalLabels(double left, double cell, double height) =>
        [
            .. stateNames.Select((name, k) => Svg.Upright(left + ((k + 0.5) * cell) + 4, Top + height + 6, name, "end")),
            .. inputNames.Select((name, k) => Svg.Text(left - 6, Top + ((k + 0.5) * cell) + 4, name, "end")),
        ];

    private IEnumerable<XElement> AgentLabels(double left, double cell, double height) =>
        [
            .. Labels(columns, shown, cell, 26).Select(label => Svg.Text(left + label.At, Top + height + 16, label.Text)),
            .. Labels(rows, shown, cell, 16).Select(label => Svg.Text(left - 6, Top + label.At + 4, label.Text, "end")),
            Svg.Text(left + (cell * columns[shown] / 2), Top + height + 36, "states of agent"),
            Svg.Upright(16, Top + (Math.Max(height, 80) / 2), "inputs of agent"),
        ];
}
