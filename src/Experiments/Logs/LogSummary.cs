using System.Globalization;

namespace MalspiGen.Experiments.Logs;

/// <summary>A signal, and the column that it is read from.</summary>
/// <param name="Signal">Its name in the layout.</param>
/// <param name="Header">The column's name as the file spells it; null in a file with no header.</param>
/// <param name="Number">The column's number, from 1.</param>
internal sealed record ColumnMatch(string Signal, string? Header, int Number);

/// <summary>One log file, as it was understood.</summary>
/// <param name="Path">The file, "standard input", or the files that were joined.</param>
/// <param name="Rows">Its rows of data.</param>
/// <param name="TimeColumn">The time column's name; null if it has none.</param>
/// <param name="Period">The time from one row to the next, in the units of <see cref="LogSet.Period"/>.</param>
/// <param name="Jitter">The standard deviation of that time, gaps aside.</param>
/// <param name="Columns">The states, then the inputs, then the costs.</param>
internal sealed record LogSummary(
    string Path,
    long Rows,
    string? TimeColumn,
    double? Period,
    double? Jitter,
    IReadOnlyList<ColumnMatch> Columns
)
{
    public static LogSummary Of(string path, long rows, Cadence? cadence, ColumnMatch[] columns)
    {
        if (cadence is null || cadence.Column.IsCounter)
        {
            return new(path, rows, cadence?.Column.Name, Period: null, Jitter: null, columns);
        }

        // Jitter below the period's last digit is the rounding of the times.
        double jitter = cadence.Jitter < 1e-6 * cadence.Period ? 0 : cadence.Jitter;
        return new(path, rows, cadence.Column.Name, Round(cadence.Period), jitter, columns);
    }

    /// <summary>Six digits keep all that a clock can tell, and turn 0.09999999999 back into 0.1.</summary>
    public static double Round(double period, int digits = 6) =>
        double.Parse(period.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
