using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using static MalspiGen.Experiments.Logs.LogHeader;

namespace MalspiGen.Experiments.Logs;

/// <summary>How sure it is that a column holds the time, from the surest.</summary>
internal enum TimeEvidence
{
    /// <summary>The layout names it.</summary>
    Given,

    /// <summary>It holds dates or clock times, or has a name such as "time".</summary>
    Plain,

    /// <summary>It is named "t", which may be a temperature, or "step", which may be a recipe's. It must run evenly.</summary>
    Likely,

    /// <summary>Its name only hints at time, as a countdown's would. It must run evenly, and forward.</summary>
    Possible,
}

/// <summary>One way to read a row's time. A date such as 01/02/2026 makes two, with the same name.</summary>
internal abstract class TimeColumn
{
    public required string Name { get; init; }

    public required TimeEvidence Evidence { get; init; }

    /// <summary>Whether it only numbers the rows, so that it shows gaps and order but gives no period.</summary>
    public bool IsCounter { get; init; }

    /// <summary>What its times count from, in Unix time if it holds dates.</summary>
    public virtual double Origin => 0;

    /// <summary>The time, in seconds if the unit is known; NaN if the row has none.</summary>
    public abstract double Read(SepReader.Row row);
}

/// <summary>Numbers, bare or with a unit. Bare ones as large as Unix time are taken for it, in seconds to nanoseconds.</summary>
internal sealed class NumberColumn(int column, double? unit, char? groupMark) : TimeColumn
{
    private NumberReader numbers = new(groupMark);
    private double lastWhole;

    /// <summary>Whether it has no unit, and starts like a spreadsheet's or MATLAB's date. Seconds of the day can too.</summary>
    public bool MayBeDays { get; private set; }

    public override double Read(SepReader.Row row)
    {
        var cell = Cell(row, column);
        if (!numbers.TryRead(cell, out double value) || double.IsNaN(value))
        {
            return TimeUnits.Duration(cell, numbers);
        }

        // Time goes on, so 1,000 after 999 is a thousand.
        char? open = numbers.DecimalMark is null ? NumberReader.OpenMark(cell) : null;
        if (open is not null && lastWhole >= 100 && value < 2)
        {
            numbers = new(groupMark: open);
            numbers.TryRead(cell, out value);
        }

        lastWhole = open is null && value < 1000 ? value : 0;
        MayBeDays |= unit is null && !IsCounter && value is (> 36_526 and < 73_051) or (> 730_486 and < 767_011);
        unit ??= value switch
        {
            > 1e18 and < 4e18 => 1e-9,
            > 1e15 and < 4e15 => 1e-6,
            > 1e12 and < 4e12 => 1e-3,
            _ => 1,
        };
        return value * unit.Value;
    }
}

/// <summary>Times of day or durations, with no date: 13:05, 1:05:09 PM, 05:09.5 or "2 days 13:05:09".</summary>
internal sealed partial class ClockColumn(int column, bool startsWithMinutes) : TimeColumn
{
    private const double Hour = 3600;
    private const double Day = 24 * Hour;

    private double previous = double.NaN;
    private double carried;

    public static bool Matches(ReadOnlySpan<char> cell) => Form().IsMatch(cell);

    public override double Read(SepReader.Row row)
    {
        if (Form().Match(Cell(row, column).ToString()) is not { Success: true, Groups: var parts })
        {
            return double.NaN;
        }

        double first = Number(parts["first"]);
        if (parts["half"].Success)
        {
            first = (first % 12) + (parts["half"].Value is "p" or "P" ? 12 : 0);
        }

        double fraction = Number(parts["fraction"]) / Math.Pow(10, parts["fraction"].Length);
        bool isMinutes = !parts["third"].Success && (startsWithMinutes || parts["fraction"].Success);
        double time = isMinutes
            ? (60 * first) + Number(parts["second"]) + fraction
            : (Day * Number(parts["days"])) + (Hour * first) + (60 * Number(parts["second"])) + Number(parts["third"]) + fraction;

        // A clock starts again at midnight, or on the hour. Take the shorter way round.
        double cycle = isMinutes ? Hour : Day;
        if (time <= cycle && previous <= cycle)
        {
            carried += cycle * Math.Round((previous - time) / cycle);
        }

        previous = time;
        return time + carried;
    }

    private static double Number(Group digits) =>
        digits.Success ? double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        @"^((?<days>[0-9]{1,6})( days?,? |\.))?(?<first>[0-9]{1,6}):(?<second>[0-5]?[0-9])(:(?<third>[0-5]?[0-9]))?"
            + @"([.,:](?<fraction>[0-9]{1,12}))?\s?((?<half>[ap])\.?m\.?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Form();
}

/// <summary>Dates, with the time of day in the same cell or in a second column. A time with no zone is taken as UTC.</summary>
internal sealed partial class DateColumn(int column, int? clockColumn, bool dayFirst) : TimeColumn
{
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    // A day with no year, as EnergyPlus writes it.
    private const string DayAlone = "^[0-9]{1,2}/[0-9]{1,2}(?= +[0-9]{1,2}:)";

    private static readonly DateTimeFormatInfo DayFirstFormat = new() { ShortDatePattern = "dd/MM/yyyy" };

    // Times count from the first one's second, since a double holds a date only to a microsecond.
    private DateTimeOffset? first;
    private bool hasLeapDay;

    public bool DayFirst => dayFirst;

    public override double Origin => first?.ToUnixTimeSeconds() ?? 0;

    public static bool Matches(ReadOnlySpan<char> cell) =>
        Form().IsMatch(cell) && (Parse(cell, dayFirst: true) ?? Parse(cell, dayFirst: false)) is not null;

    /// <summary>Whether the form leaves the order of day and month open. No country writes the month first with dots.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> cell) => EitherOrder().IsMatch(cell);

    public override double Read(SepReader.Row row)
    {
        var text = clockColumn is { } clock ? string.Concat(Cell(row, column), " ", Cell(row, clock)) : Cell(row, column);
        hasLeapDay |= text.StartsWith(dayFirst ? "29/02 " : "02/29 ");
        var time = Form().IsMatch(text) ? Parse(text, dayFirst, hasLeapDay) : null;
        first ??= time?.AddTicks(-(time.Value.Ticks % TimeSpan.TicksPerSecond));
        return (time - first)?.TotalSeconds ?? double.NaN;
    }

    private static DateTimeOffset? Parse(ReadOnlySpan<char> text, bool dayFirst, bool hasLeapDay = false)
    {
        if (NoYear().IsMatch(text))
        {
            // The year is a common one, until 29 February shows otherwise. 2004 begins 1,095 days after 2001.
            var dated = Parse(NoYear().Replace(text.ToString(), hasLeapDay ? "$0/2004" : "$0/2001"), dayFirst);
            return dated?.AddDays(hasLeapDay ? -1095 : 0);
        }

        if (EndOfDay().IsMatch(text))
        {
            var start = Parse(EndOfDay().Replace(text.ToString(), "00"), dayFirst);
            return start?.Year < DateTime.MaxValue.Year ? start.Value.AddDays(1) : null;
        }

        var format = dayFirst ? DayFirstFormat : DateTimeFormatInfo.InvariantInfo;
        return DateTimeOffset.TryParse(text, format, Styles, out var time)
            || DateTimeOffset.TryParse(Respell(text.ToString()), format, Styles, out time)
            ? time
            : null;
    }

    /// <summary>Rewrites what .NET does not read: ISO's basic form, other marks, and the names of zones.</summary>
    private static string Respell(string text)
    {
        text = Basic().Replace(text, "$1-$2-$3 $4:$5:$6").Replace(" ::", "", StringComparison.Ordinal).Replace('_', ' ');
        return ZoneName().Replace(FractionMark().Replace(text, "$1."), "");
    }

    // .NET alone would also take 1.5 or "May" for a date.
    [GeneratedRegex(
        @"^[0-9]{1,4}([-/.]) ?[0-9]{1,2}\1 ?[0-9]{1,4}|^(19|20)[0-9]{6}([T_ ]|$|[0-9]{6}$)|^[0-9]{4}年"
            + @"|[0-9][-/ ]?[A-Za-z]{3,9}[-/ ,]*[0-9]{2}|[A-Za-z]{3} +[0-9]{1,2},? [0-9]|" + DayAlone
    )]
    private static partial Regex Form();

    [GeneratedRegex("^[0-9]{1,2}[-/][0-9]{1,2}[-/ ]")]
    private static partial Regex EitherOrder();

    [GeneratedRegex(DayAlone)]
    private static partial Regex NoYear();

    [GeneratedRegex("(?<=[ T])24(?=:00)")]
    private static partial Regex EndOfDay();

    [GeneratedRegex("^([0-9]{4})([0-9]{2})([0-9]{2})(?:[T_ ]?([0-9]{2}):?([0-9]{2}):?([0-9]{2}))?")]
    private static partial Regex Basic();

    [GeneratedRegex("(:[0-9]{2}:[0-9]{2})[,:]")]
    private static partial Regex FractionMark();

    [GeneratedRegex(@" ?(UTC|\b[A-Z]{2,3}T|\[[\w/ ]+\])$")]
    private static partial Regex ZoneName();
}
