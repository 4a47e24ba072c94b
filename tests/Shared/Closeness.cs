namespace MalspiGen.Tests;

public static class Closeness
{
    public static double[] Flat(this IEnumerable<double[]> rows) => [.. rows.SelectMany(row => row)];

    public static double[] Flat(this IEnumerable<double[][]> blocks) => blocks.SelectMany(rows => rows).Flat();

    public static double[] Minus(this double[] left, double[] right) => [.. left.Zip(right, (a, b) => a - b)];

    /// <summary>Asserts that the distance between two vectors is at most a share of the expected one's length.</summary>
    public static void AssertClose(double[] expected, double[] actual, double share)
    {
        Assert.Equal(expected.Length, actual.Length);
        double distance = Length(expected.Minus(actual)),
            length = Length(expected);
        Assert.True(distance <= share * length, $"The relative error is {distance / length}, above {share}.");
    }

    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private static double Length(double[] vector) => Math.Sqrt(vector.Sum(entry => entry * entry));
}
