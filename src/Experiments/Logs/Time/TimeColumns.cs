using System.Text.RegularExpressions;

namespace MalspiGen.Experiments.Logs;

/// <summary>Lists the columns that may hold the time, by their names and their first cells.</summary>
internal static partial class TimeColumns
{
    // Each is parsed and stored for every row.
    private const int Most = 6;

    // In this letter case only, since Tout is an outlet's temperature.
    private const string SimulinkTime = "tout";

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    /// <summary>Whether a cell is a date or a clock time.</summary>
    public static bool IsStamp(string cell) => ClockColumn.Matches(cell) || DateColumn.Matches(cell);

    /// <summary>Whether a column is named like the time, or like a count of steps.</summary>
    public static bool IsTimeName(string name) =>
        name == SimulinkTime
        || (ColumnNames.Bare(name) is var bare && (bare == "t" || TimeName().IsMatch(bare) || Counter().IsMatch(bare)));

    /// <param name="header">The file's header.</param>
    /// <param name="units">The row of units below it, if there is one.</param>
    /// <param name="cells">The first row of data.</param>
    /// <param name="groupMark">The mark that is known to part thousands, if one is.</param>
    public static TimeColumn[] Find(LogHeader header, string[] units, string[] cells, char? groupMark)
    {
        Spare[] spare =
        [
            .. header.Spare.Select(column => new Spare(
                column,
                header.Names[column],
                units.ElementAtOrDefault(column) ?? "",
                NumberReader.Trim(cells.ElementAtOrDefault(column)).ToString()
            )),
        ];
        var day = Array.Find(spare, column => column.IsDate && !column.First.Contains(':'));
        var clock = Array.Find(spare, column => ClockColumn.Matches(column.First));
        List<TimeColumn> found = [];
        if (day is not null && clock is not null && (header.Time < 0 || header.Time == day.Index || header.Time == clock.Index))
        {
            found.AddRange(Dates(header, day, clock));
        }

        foreach (var column in spare.Where(column => header.Time < 0 || header.Time == column.Index))
        {
            found.AddRange(Readings(header, column, groupMark));
        }

        return [.. found.OrderBy(column => column.Evidence).GroupBy(column => column.Name).Take(Most).SelectMany(same => same)];
    }

    private static TimeEvidence Sure(LogHeader header) => header.Time < 0 ? TimeEvidence.Plain : TimeEvidence.Given;

    private static IEnumerable<TimeColumn> Dates(LogHeader header, Spare date, Spare? clock)
    {
        string name = header.Label(date.Index) + (clock is null ? "" : $" and {header.Label(clock.Index)}");
        bool[] orders = !date.IsDate || DateColumn.IsAmbiguous(date.First) ? [true, false] : [true];
        return from dayFirst in orders
               select new DateColumn(date.Index, clock?.Index, dayFirst) { Name = name, Evidence = Sure(header) };
    }

    private static IEnumerable<TimeColumn> Readings(LogHeader header, Spare column, char? groupMark)
    {
        string name = header.Label(column.Index);
        if (column.IsDate)
        {
            return Dates(header, column, clock: null);
        }

        bool minutes = MinutesAndSeconds().IsMatch($"{column.Name} {column.UnitCell}");
        if (ClockColumn.Matches(column.First))
        {
            return [new ClockColumn(column.Index, minutes) { Name = name, Evidence = Sure(header) }];
        }

        // The unit may be in brackets, in the row below, or the last word, as in time_ms or "Elapsed seconds".
        string[] words = [.. Word().Matches(ColumnNames.Bare(Hump().Replace(column.Name, " "))).Select(word => word.Value)];
        string stated = Bracketed().Match(column.Name) is { Success: true } unit ? unit.Value : column.UnitCell;
        double? suffix = words is [_, .., _] or [{ Length: > 1 }] ? TimeUnits.Seconds(words[^1]) : null;
        double? seconds = TimeUnits.Seconds(stated) ?? suffix;
        bool hasUnit = TimeUnits.Seconds(stated) is not null || TimeUnits.IsDuration(column.First);
        string stem = string.Concat(suffix is null ? words : words[..^1]);
        bool isCounter = header.Time < 0 && seconds is null && !hasUnit && Counter().IsMatch(stem);
        TimeEvidence? evidence =
            header.Time >= 0 || TimeName().IsMatch(stem) || column.Name == LabViewText.TimeName ? Sure(header)
            : isCounter || (stem == "t" && (seconds is not null || stated.Length == 0)) ? TimeEvidence.Likely
            : column.Name == SimulinkTime || (stem.Length == 0 && seconds is not null) ? TimeEvidence.Likely
            : hasUnit || words.Any(word => TimeName().IsMatch(word)) ? TimeEvidence.Possible
            : null;
        if (evidence is not { } sure)
        {
            return [];
        }

        List<TimeColumn> readings =
        [
            new NumberColumn(column.Index, seconds, groupMark) { Name = name, Evidence = sure, IsCounter = isCounter },
        ];
        if (sure <= TimeEvidence.Plain && !NumberReader.IsNumber(column.First) && !TimeUnits.IsDuration(column.First))
        {
            // The first cell is empty or damaged, and does not show the form.
            readings.Add(new ClockColumn(column.Index, minutes) { Name = name, Evidence = sure });
            readings.AddRange(Dates(header, column, clock: null));
        }

        return readings;
    }

    [GeneratedRegex(
        "^((elapsed|relative|unix|epoch|sim|date)?time(stamp|elapsed)?(utc|in)?|elapsed|date|zeit(stempel)?|temps|tiempo"
            + "|tijd|tid|czas|время|时间|時間|時刻)$"
    )]
    private static partial Regex TimeName();

    [GeneratedRegex("^((time)?step|sample|tick)$")]
    private static partial Regex Counter();

    [GeneratedRegex(@"(?<![h:])\b(mm?|min):(ss?|sec)\b", AnyCase)]
    private static partial Regex MinutesAndSeconds();

    [GeneratedRegex(@"[(\[][^()\[\]]*[)\]]$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Hump();

    private sealed record Spare(int Index, string Name, string UnitCell, string First)
    {
        /// <summary>Digits alone, as in 20260301, are a date only under such a name, or with a time of day.</summary>
        public bool IsDate { get; } =
            DateColumn.Matches(First)
            && (!NumberReader.IsNumber(First) || First.Length > 8 || Name.Contains("dat", StringComparison.OrdinalIgnoreCase));
    }
}
