using OxyPlot;

namespace MalspiGen.Experiments.Reports;

/// <summary>How one curve of a chart is told from the others: by its colour, and by a marker too.</summary>
internal sealed record Pen(string Colour, MarkerType Marker)
{
    // Okabe and Ito's colours, which readers with any colour vision can tell apart, and then some of Paul Tol's.
    private static readonly string[] Colours =
        "#0072B2 #E69F00 #009E73 #CC79A7 #D55E00 #56B4E9 #332288 #999933 #882255 #777777 #44AA99 #AA4499".Split(' ');

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static int Count => Colours.Length;

    public static Pen Numbered(int number) => new(Colours[number], Markers[number % Markers.Length]);

    /// <summary>Where only architectures are compared, each keeps its pen from report to report.</summary>
    public static Pen Of(Architecture architecture) => Numbered((int)architecture);
}
