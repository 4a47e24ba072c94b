namespace MalspiGen.ModelBased.Identification;

internal static class ChiSquare
{
    /// <summary>How many standard errors above chance a χ² statistic stands, by Wilson and Hilferty's cube root.</summary>
    public static double Score(double statistic, double freedom)
    {
        double variance = 2 / (9 * freedom);
        return freedom > 0 ? (Math.Cbrt(statistic / freedom) - 1 + variance) / Math.Sqrt(variance) : 0;
    }
}
