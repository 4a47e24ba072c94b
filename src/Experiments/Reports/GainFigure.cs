using System.Xml.Linq;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>A heat map of K. Entries that no agent observes are grey, and a large gain is shown for its first agents.</summary>
internal static class GainFigure
{
    private const int MostColumns = 60,
        Left = 52,
        Top = 34,
        Widest = 600,
        Tallest = 420;

    // Blue against orange-red reads in every kind of colour vision.
    private static readonly OxyColor Negative = OxyColor.Parse("#2166AC"),
        Positive = OxyColor.Parse("#B2182B");

    public static string Caption(StoredNetwork network) =>
        (
            network.HasMemory
                ? "These are only the gains on present states; those on past values and summed errors are not drawn."
                : "u = K x."
        ) + " Grey entries are not observed. Colour follows the square root of an entry's size.";

    public static XElement Draw(StoredNetwork network, double[][][] gain)
    {
        int[] columns = network.Offsets(agent => agent.States),
            rows = network.Offsets(agent => agent.Inputs);
        int shown = Math.Max(1, columns.Count(offset => offset <= MostColumns) - 1);
        var entries = (
            from agent in Enumerable.Range(0, shown)
            from row in gain[agent].Index()
            from entry in network.Observations(agent).Zip(row.Item)
            where entry.First.Agent < shown
            select (Row: rows[agent] + row.Index, Column: columns[entry.First.Agent] + entry.First.State, Value: entry.Second)
        ).ToList();
        double largest = entries.Select(entry => Math.Abs(entry.Value)).Append(double.Epsilon).Max();
        double cell = Math.Min(Math.Min((double)Widest / columns[shown], (double)Tallest / Math.Max(rows[shown], 1)), 40);
        double width = cell * columns[shown],
            height = cell * rows[shown],
            barHeight = Math.Max(height, 80);
        string title = shown < gain.Length ? $"The gain K among the first {shown} of {gain.Length} agents" : "The gain K";
        return Svg.Document(
            Math.Ceiling(Math.Max(Left + width + 108, 24 + (7.5 * title.Length))),
            Math.Ceiling(Top + barHeight + 46),
            title,
            Svg.Text(12, 20, title, "start", 14),
            Svg.Rectangle(Left, Top, width, height, Svg.Faint),
            entries.Select(entry =>
                Svg.Rectangle(Left + (entry.Column * cell), Top + (entry.Row * cell), cell, cell, Shade(entry.Value / largest))
            ),
            Svg.Rectangle(Left, Top, width, height, "none", "gray"),
            Labels(columns, shown, cell, 26).Select(label => Svg.Text(Left + label.At, Top + height + 16, label.Text)),
            Labels(rows, shown, cell, 16).Select(label => Svg.Text(Left - 6, Top + label.At + 4, label.Text, "end")),
            Svg.Text(Left + (width / 2), Top + height + 36, "states of agent"),
            Svg.Upright(16, Top + (barHeight / 2), "inputs of agent"),
            ColourBar(Left + width + 20, barHeight, entries.Count > 0 && largest > double.Epsilon ? largest : 0)
        );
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
                yield return (last = middle, $"{agent}");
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
}
