using System.ComponentModel;
using MalspiGen.Numerics;

namespace MalspiGen.CompilerServices;

/// <summary>A batch of features, and the register tiles that sum their products. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct MomentPanels
{
    private readonly Span<double> features;
    private readonly Span<double> moments;
    private readonly ReadOnlySpan<int> runs;
    private readonly int samples;
    private readonly int pitch;

    internal MomentPanels(Span<double> features, int samples, int pitch, Span<double> moments, ReadOnlySpan<int> runs)
    {
        this.features = features;
        this.samples = samples;
        this.pitch = pitch;
        this.moments = moments;
        this.runs = runs;
    }

    /// <summary>Whether the features are <see cref="Singles"/>.</summary>
    internal bool AreSingles { get; init; }

    /// <summary>Adds the moments of some feature rows with the first features. Their runs must follow one another.</summary>
    /// <param name="width">How many features each row meets.</param>
    /// <param name="rows">The rows.</param>
    public void Add(int width, scoped ReadOnlySpan<int> rows)
    {
        var sums = moments[runs[rows[0] - 1]..];
        var layout = new StripLayout(width, samples, pitch, width);
        if (AreSingles)
        {
            RowProducts.AddChosenSingles(features, rows, sums, layout);
        }
        else
        {
            RowProducts.AddChosen(features, rows, first: 0, sums, layout);
        }
    }
}
