using MathNet.Numerics;

namespace MalspiGen.Experiments.Results;

/// <summary>
/// One architecture's errors: the medians over seeds, their slope on log-log axes, and each seed's for each sample count.
/// </summary>
internal sealed record AccuracyCurve(
    Architecture Architecture,
    int[] Samples,
    double?[] Errors,
    double? Slope,
    double?[][] SeedErrors
)
{
    public static AccuracyCurve From(Architecture architecture, int[] samples, double?[][] seedErrors)
    {
        double?[] medians = [.. seedErrors.Select(errors => Summary.Finite(Summary.Median(errors)))];
        var points = samples.Zip(medians).Where(point => point.Second > 0).ToList();
        double? slope =
            points.Count > 1
                ? Fit.Line(
                    [.. points.Select(point => Math.Log(point.First))],
                    [.. points.Select(point => Math.Log(point.Second!.Value))]
                ).B
                : null;
        return new(architecture, samples, medians, slope, seedErrors);
    }
}

/// <summary>The result of 'accuracy'.</summary>
internal sealed record AccuracyDocument : StoredDocument
{
    public required string Scenario { get; init; }

    public string? Source { get; init; }

    public required StoredSettings Settings { get; init; }

    public required AccuracyCurve[] Results { get; init; }

    public required StoredNetwork Network { get; init; }
}
