using System.Globalization;

namespace MalspiGen.Experiments.Results;

/// <summary>Order statistics in which a missing value, a diverged run's, counts as infinite. MathNet's would give NaN.</summary>
internal static class Summary
{
    /// <summary>JSON has no infinity, so it is stored as null.</summary>
    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    public static double? Finite(double? value) => Finite(value ?? double.NaN);

    /// <summary>Four digits, for a figure that is stored for every agent and that nothing is computed from.</summary>
    public static double? Rounded(double? value) =>
        Finite(value) is { } number
            ? Finite(double.Parse(number.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
            : null;

    public static double Median(IEnumerable<double?> values) => Quantile(values, 0.5);

    public static double Median(IEnumerable<double> values) => Median(values.Select(value => (double?)value).DefaultIfEmpty(0));

    /// <summary>By linear interpolation between order statistics, as in NumPy and R.</summary>
    public static double Quantile(IEnumerable<double?> values, double share)
    {
        double[] sorted = [.. values.Select(value => value ?? double.PositiveInfinity).Order()];
        double position = share * (sorted.Length - 1);
        double low = sorted[(int)position];
        double high = sorted[(int)Math.Ceiling(position)];
        return double.IsInfinity(high) ? high : double.Lerp(low, high, position % 1);
    }
}
