using System.Globalization;

namespace MalspiGen.Experiments.Text;

/// <summary>Numbers as text, the same in every culture.</summary>
internal static class Figures
{
    /// <summary>The shortest text that reads back as the same number; empty for none.</summary>
    public static string Exact(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    /// <summary>About four significant digits.</summary>
    public static string Short(double? value) =>
        value switch
        {
            null or double.NaN => "–",
            double.PositiveInfinity => "∞",
            _ => value.Value.ToString(
                Math.Abs(value.Value) switch
                {
                    >= 1e6 or (< 1e-3 and > 0) => "0.##e0",
                    >= 1000 => "0",
                    _ => "G4",
                },
                CultureInfo.InvariantCulture
            ),
        };

    public static string Fixed(double value, int decimals) =>
        Math.Abs(value) < 1e4
            ? value.ToString("F" + decimals.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : Short(value);

    public static string Duration(double seconds) => seconds < 1 ? Fixed(seconds * 1000, 2) + " ms" : Fixed(seconds, 2) + " s";

    /// <summary>An ascending set with its runs joined, such as "0-3 7", and cut off if it is long.</summary>
    public static string Set(IReadOnlyList<int> set, int mostRuns = 6)
    {
        string[] runs =
        [
            .. set.Index()
                .GroupBy(member => member.Item - member.Index, member => member.Item)
                .Select(run => run.Count() > 2 ? $"{run.First()}-{run.Last()}" : string.Join(' ', run)),
        ];
        return string.Join(' ', runs.Take(mostRuns)) + (runs.Length > mostRuns ? $" … ({set.Count})" : "");
    }
}
