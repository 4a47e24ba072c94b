using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Logs;

/// <summary>Units of time, in a column's name or in its cells.</summary>
internal static partial class TimeUnits
{
    /// <summary>The seconds in a unit; null if it is no unit of time.</summary>
    public static double? Seconds(string unit) =>
        unit.Trim('(', ')', '[', ']', ' ').ToLowerInvariant() switch
        {
            "ns" or "nsec" or "nanos" or "nanoseconds" => 1e-9,
            "us" or "µs" or "μs" or "usec" or "micros" or "microseconds" => 1e-6,
            "ms" or "msec" or "millis" or "millisecond" or "milliseconds" => 1e-3,
            "s" or "sec" or "secs" or "sek" or "second" or "seconds" => 1,
            "min" or "mins" or "minute" or "minutes" => 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86400,
            _ => null,
        };

    /// <summary>The seconds in a cell such as "0.5 sec", "1m30s" or "PT5M"; NaN in any other.</summary>
    public static double Duration(ReadOnlySpan<char> cell, NumberReader numbers)
    {
        if (Amounts().Match(cell.ToString()) is not { Success: true, Groups: var parts })
        {
            return double.NaN;
        }

        double seconds = 0;
        foreach (var (number, unit) in parts["number"].Captures.Zip(parts["unit"].Captures))
        {
            double? scale = unit.Value is "m" or "M" ? 60 : Seconds(unit.Value);
            seconds += numbers.TryRead(number.ValueSpan, out double value) ? value * (scale ?? double.NaN) : double.NaN;
        }

        return parts["minus"].Success ? -seconds : seconds;
    }

    /// <summary>Whether a cell shows by itself that it is a time. "5 m" may be a length.</summary>
    public static bool IsDuration(string cell) => !cell.EndsWith('m') && !double.IsNaN(Duration(cell, new()));

    [GeneratedRegex(@"^(?<minus>-)?(PT)?(\s*(?<number>(?>[0-9.,]+([eE][-+]?[0-9]+)?))\s*(?<unit>(?>\p{L}+)))+$")]
    private static partial Regex Amounts();
}
