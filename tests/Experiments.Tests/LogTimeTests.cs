using System.Globalization;
using MalspiGen.Experiments.Logs;

namespace MalspiGen.Tests;

public class LogTimeTests : LogTest
{
    // Midnight falls in row 10.
    private static readonly DateTime Start = new(2026, 3, 1, 23, 59, 30);

    public static TheoryData<string, string> Forms =>
        new()
        {
            { "stamp", "yyyy-MM-ddTHH:mm:ss" },
            { "stamp", "yyyy-MM-dd HH:mm:ss.fffffff'00+01:00'" },
            { "stamp", "yyyy-MM-dd HH:mm:ss,fff 'CET'" },
            { "stamp", "yyyy/MM/dd HH:mm:ss:fff 'UTC'" },
            { "stamp", "yyyyMMddTHHmmssZ" },
            { "stamp", "yyyyMMddHHmmss" },
            { "stamp", "dd.MM.yyyy HH:mm:ss" },
            { "stamp", "dd/MM/yy HH:mm:ss" },
            { "stamp", "M/d/yyyy h:mm:ss tt" },
            { "stamp", "dd-MMM-yyyy HH:mm:ss" },
            { "stamp", "MMM d, yyyy h:mm:ss tt" },
            { "stamp", "R" },
            { "Date/Time", " MM/dd  HH:mm:ss" },
            { "stamp", "HH:mm:ss.fff" },
            { "stamp", "h:mm:ss tt" },
            { "stamp", "mm:ss.f" },
            { "Time (mm:ss)", "mm:ss" },
            { "stamp", "d' days 'HH:mm:ss" },
            { "Date;Time", "dd/MM/yyyy;HH:mm:ss" },
            { "Time;Date", "HH:mm:ss;yyyyMMdd" },
            { "Time (sec)", "0 1" },
            { "time_ms", "0 1000" },
            { "ElapsedMillis", "5 1000" },
            { "t [min]", "0 0.016666666666666666" },
            { "Aika (s)", "0 1" },
            { "epoch time", "1772409570 1" },
            { "timestamp", "1772409570000 1000" },
            { "timestamp", "1772409570000000000 1e9" },
        };

    [Theory]
    [MemberData(nameof(Forms))]
    public void The_period_is_found_in_any_form_of_time(string header, string form)
    {
        var logs = Read(Plain, Timed(header, form, Enumerable.Range(0, 30)));
        Assert.Equal(3, logs.Period);
        Assert.Equal("0-29", Stretches(logs));
        Assert.All(logs.Notes, note => Assert.Contains("the other order leaves gaps", note, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Gaps_copies_and_reversal_are_mended_in_any_form_of_time(string header, string form)
    {
        int[] rows = [.. Enumerable.Range(0, 30).Except([5, 20, 21, 22])];
        var gapped = Read(Plain, Timed(header, form, rows));
        Assert.Equal("0-4 6-19 23-29", Stretches(gapped));
        Assert.Equal(2, gapped.Dropped);
        AssertNote(gapped, "2 gap(s) in time, ending on lines 7, 21;");

        var doubled = Read(Plain, Timed(header, form, rows.SelectMany(row => new[] { row, row })));
        Assert.Equal(Numbers(gapped), Numbers(doubled));
        AssertNote(doubled, "row before on lines 3, 5, 7, 9, 11, 13 and 20 more");

        if (header != "Aika (s)")
        {
            var reversed = Read(Plain, Timed(header, form, rows.Reverse()));
            Assert.Equal(Numbers(gapped), Numbers(reversed));
            AssertNote(reversed, "runs backward");
        }
    }

    [Theory]
    [InlineData("0 1 2 2 3 4 5 6 7", "0-2 3-8", "repeats a time with other values on line 5")]
    [InlineData("0 1 2 3 0 1 2", "0-3 4-6", "goes back in time on line 6")]
    [InlineData("0 1 2 4 3 5 6 7", "0-2 5-7", "goes back in time on line 6")]
    [InlineData("0 1 2 2.1 3.1 4.1", "0-2 3-5", "under half its usual step on line 5")]
    [InlineData("0 1 2 soon 4 5", "0-2 4-5", "no readable time on line 5")]
    [InlineData("? 10:01 10:02 10:03 10:07 10:08", "1-3 4-5", "1 gap(s)")]
    [InlineData("? 2026-03-01 2026-03-02 2026-03-03 2026-03-07", "1-3", "1 gap(s)")]
    [InlineData("46082.5 46082.75 46083", "0-2", "may hold a spreadsheet's dates")]
    [InlineData("0 1 3 4 7 8 10", "0-1 2-3 4-5", "3 gap(s)")]
    [InlineData("0 0 0 0", "0-3", "changes too seldom")]
    [InlineData("a b c d", "0-3", "no readable time on lines 3-5, so it is not used")]
    public void Rows_are_joined_only_where_time_runs_on(string times, string stretches, string note)
    {
        var logs = Read(Plain, Stamped("time", times.Split(' ')));
        Assert.Equal(stretches, Stretches(logs));
        AssertNote(logs, note);
    }

    [Theory]
    [InlineData("Time", "0 sec|0.5 sec|1 sec|1.5 sec", 0.5)]
    [InlineData("Time", "0,0 s|0,5 s|1,0 s|1,5 s", 0.5)]
    [InlineData("t", "500ms|750ms|1s|1.25s", 0.25)]
    [InlineData("tout", "0|0.25|0.5|0.75", 0.25)]
    [InlineData("Aika", "-1 min|0 min|1 min|2 min", 60)]
    [InlineData("elapsed", "30s|1m|1m30s|2m0s", 30)]
    [InlineData("offset", "PT0S|PT30M|PT1H|PT1H30M", 1800)]
    [InlineData("when", "23:40|23:50|24:00|00:10", 600)]
    [InlineData("when", "2026-03-01 23:50|2026-03-01 24:00|2026-03-02 00:10|2026-03-02 00:20", 600)]
    [InlineData("Date/Time", "02/28  23:00:00|02/28  24:00:00|03/01  01:00:00|03/01  02:00:00", 3600)]
    [InlineData("Date/Time", "02/28  24:00:00|02/29  12:00:00|02/29  24:00:00|03/01  12:00:00", 43200)]
    public void The_period_is_found_in_cells_with_units_and_past_the_end_of_a_day(string header, string cells, double period)
    {
        var logs = Read(Plain, Stamped(header, cells.Split('|')));
        Assert.Equal(("0-3", period), (Stretches(logs), logs.Period));
        Assert.Empty(logs.Notes);
    }

    [Fact]
    public void A_sample_time_that_the_log_cannot_confirm_gets_a_note() =>
        AssertNote(Read(Plain with { SampleTime = 2 }, "y,u", "0,0", "1,0"), "its rows are taken to be 2 apart");

    [Theory]
    [InlineData("Depth", "1 m|2 m|3 m|4 m")]
    [InlineData("Power", "1 W|2 W|3 W|4 W")]
    public void Cells_in_other_units_give_no_period(string header, string cells) =>
        Assert.Null(Read(Plain, Stamped(header, cells.Split('|'))).Period);

    [Theory]
    [InlineData("T", "20.1 20.3 20.2 20.9 21 20.4")]
    [InlineData("T (degC)", "20 21 22 23 24 25")]
    [InlineData("step", "1 1 1 2 2 2 3 3 3")]
    [InlineData("Time left (s)", "9 8 7 6 5 4")]
    [InlineData("solve time", "0.3 0.1 0.7 0.2 0.25 0.9")]
    public void A_column_that_only_looks_like_time_is_ignored(string header, string cells)
    {
        var logs = Read(Plain, Stamped(header, cells.Split(' ')));
        Assert.Null(logs.Period);
        Assert.Equal($"0-{cells.Count(letter => letter == ' ')}", Stretches(logs));
        Assert.Empty(logs.Notes);
    }

    [Fact]
    public void A_layout_may_take_no_column_for_a_clock()
    {
        var logs = Read(Plain with { Time = new(""), SampleTime = 2 }, Stamped("time", ["9", "8", "7", "3", "2"]));
        Assert.Equal(("0-4", null, 2), (Stretches(logs), logs.Period, logs.SampleTime));
        Assert.Empty(logs.Notes);
    }

    [Fact]
    public void A_counter_shows_gaps_but_gives_no_period()
    {
        var logs = Read(Plain with { SampleTime = 0.1 }, Stamped("step", ["0", "1", "2", "3", "5", "6", "7"]));
        Assert.Equal("0-3 4-6", Stretches(logs));
        Assert.Equal((null, 0.1), (logs.Period, logs.SampleTime));
    }

    [Fact]
    public void The_layout_names_a_time_column_and_a_row_of_units_scales_it()
    {
        var layout = Plain with { Time = new("clock") };
        Assert.Equal(0.25, Read(layout, "time,clock,y,u", "s,ms,m,V", "0,0,0,0", "7,250,1,0", "14,500,2,0").Period);
        AssertRefused(layout, Save("Clok,y,u", "0,0,0", "1,1,0"), "nearest names to clock are 'Clok'");
        AssertRefused(layout, Save("clock,y,u", "a,0,0", "b,1,0"), "no readable time");
    }

    [Fact]
    public void Shuffled_rows_are_refused()
    {
        int[] rows = [.. Enumerable.Range(0, 200)];
        new Random(0).Shuffle(rows);
        AssertRefused(Plain, Save(Timed("time", "s", rows)), "Sort the rows");
    }

    [Theory]
    [InlineData("y|u", false, 1000)]
    [InlineData("x0_0|u0_0", false, 2)]
    [InlineData("x0_0|u0_0", true, 1000)]
    public void A_column_named_time_that_is_no_clock_is_ignored_with_a_note(string names, bool isCumulative, int levels)
    {
        var random = new Random(0);
        double time = 0;
        var rows = Enumerable.Range(0, 300).Select(row =>
        {
            time = (isCumulative ? time : 0) + Math.Pow((1.0 + random.Next(levels)) / levels, 2);
            return $"{Text(time)}|{row}|0";
        });
        var logs = Read(Layout(names.Split('|')[0], names.Split('|')[1]), rows.Prepend($"time|{names}"));
        Assert.Equal(("0-299", null), (Stretches(logs), logs.Period));
        AssertNote(logs, "so it is not used");
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2.5)]
    public void Slow_signals_at_uneven_times_are_resampled_by_those_times(double? sampleTime)
    {
        int[] times = [.. Enumerable.Range(0, 401).Where(t => t % 4 != 1 && t is <= 200 or >= 220)];
        var logs = Read(Plain with { SampleTime = sampleTime }, times.Select(t => $"{t},{t},{t / 100}").Prepend("time,y,u"));
        Assert.Equal(("0-200 220-400", 1, 1), (Stretches(logs), logs.Period, logs.Dropped));
        Assert.All(Numbers(logs), step => Assert.Equal([Math.Floor(step[0] / 100), step[0] + (sampleTime ?? 1)], step[1..]));
        AssertNote(logs, "runs unevenly");
    }

    [Fact]
    public void Rows_that_are_lost_among_fast_signals_stay_gaps()
    {
        var rows = Enumerable.Range(0, 400).Where(t => t % 4 != 1).Select(t => $"{t},{t},{t * t % 7}");
        var logs = Read(Plain, rows.Prepend("time,y,u"));
        Assert.Equal((100, 199), (logs.Dropped, Numbers(logs).Length));
    }

    [Fact]
    public void The_order_of_day_and_month_is_never_guessed_silently()
    {
        Assert.Empty(Read(Plain, Stamped("when", ["01/02/2026 10:00", "01/02/2026 10:01"])).Notes);
        AssertNote(Read(Plain, Timed("when", "MM/dd/yyyy HH:mm:ss", Enumerable.Range(0, 20))), "with the month first");
        string[] days = [.. Enumerable.Range(1, 13).Select(day => $"{day}/02/2026")];
        Assert.Equal(86400, Read(Plain, Stamped("when", days)).Period);
        AssertRefused(Plain, Save(Stamped("when", days[..12])), "may have the day or the month first");
    }

    [Fact]
    public void Jitter_is_no_gap_and_a_sample_time_within_it_changes_nothing()
    {
        var random = new Random(0);
        var times = Enumerable.Range(0, 2000).Select(row => Text((2 * row) + (0.8 * random.NextDouble())));
        string path = Save(Stamped("time", times));
        var logs = Open(Plain with { SampleTime = 1.8 }, path);
        Assert.Equal(2, logs.Period!.Value, 0.001);
        Assert.Equal(0.8 / Math.Sqrt(6), logs.Files[0].Jitter!.Value, 0.02);
        Assert.Equal("0-1999", Stretches(logs));
        Assert.Equal(Numbers(Open(Plain, path)), Numbers(logs));
        AssertRefused(Plain with { SampleTime = 1.5 }, path, "shorter than the period");
        AssertRefused(Plain with { SampleTime = 5000 }, path, "longer than any unbroken stretch");
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.4)]
    [InlineData(2.5)]
    public void Times_rounded_to_whole_seconds_lose_no_row(double period)
    {
        var rows = Enumerable.Range(3, 1000).Select(row => row < 500 ? row : row + 100);
        var logs = Read(Plain, Stamped("time", rows.Select(row => Text(Math.Floor((row * period) + 1e-9)))));
        Assert.Equal(period, logs.Period!.Value, 0.005 * period);
        Assert.Equal("0-496 497-999", Stretches(logs));
    }

    [Fact]
    public void Several_files_must_agree_on_the_period()
    {
        string seconds = Save(Stamped("time (s)", ["0", "1", "2"]));
        var logs = Open(Plain, seconds, Save(Stamped("time (ms)", ["0", "1020", "2040"])), Save("y,u", "0,0", "1,0"));
        Assert.Equal(1.01, logs.Period);
        AssertNote(logs, "log2.csv: it gives no period");
        var error = Assert.Throws<InvalidInputException>(() => Open(Plain, seconds, Save(Stamped("time", ["0", "3", "6"]))));
        Assert.Matches("log0.csv has 1 and .*log3.csv has 3", error.Message);
    }

    [Fact]
    public void Resampling_takes_states_at_the_instants_and_averages_what_follows()
    {
        var rows = Enumerable.Range(0, 14).Except([7]).Select(t => $"{t},{t * t},{t},{10 * t}");
        string path = Save(rows.Prepend("time,y,u,c0"));
        var layout = Layout("y", "u", costs: 1);
        Assert.Equal([[0, 1, 10, 9], [9, 4, 40, 36], [64, 9, 90, 121]], Numbers(Open(layout with { SampleTime = 3 }, path)));

        var logs = Open(layout with { SampleTime = 2.5 }, path);
        double[] expected = [0, 0.8, 8, 6.5, 6.5, 3.2, 32, 25, 64, 8.8, 88, 110.5, 110.5, 11.2, 112, 169];
        Closeness.AssertClose(expected, [.. Numbers(logs).SelectMany(step => step)], 1e-14);
        Assert.Equal("0-25 64-169", Stretches(logs));
        Assert.Equal((1, 2.5), (logs.Period, logs.SampleTime));
    }

    [Fact]
    public void Inputs_that_act_before_come_from_the_next_row_before_any_resampling()
    {
        var layout = Plain with { InputsActBefore = true };
        string path = Save(Enumerable.Range(0, 9).Except([5]).Select(t => $"{t},{t},{10 * t}").Prepend("time,y,u"));
        Assert.Equal([10, 20, 30, 40, 70, 80], Numbers(Open(layout, path)).Select(step => step[1]));
        Assert.Equal([[0, 15, 2], [2, 35, 4], [6, 75, 8]], Numbers(Open(layout with { SampleTime = 2 }, path)));
        var spiked = Enumerable.Range(0, 60).Select(t => $"{t},{(t == 30 ? 9999 : t % 5)}");
        AssertNote(Read(layout, spiked.Prepend("y,u")), "on line 32;");
    }

    /// <summary>A log whose state is its row's number.</summary>
    private static IEnumerable<string> Stamped(string header, IEnumerable<string> times) =>
        times.Select((time, row) => $"{time};{row};0").Prepend($"{header};y;u");

    /// <summary>Rows three seconds apart. The form is a date's, or else a first number and what a second adds to it.</summary>
    private static IEnumerable<string> Timed(string header, string form, IEnumerable<int> rows)
    {
        return rows.Select(row => $"{Time(3 * row)};{row};0").Prepend($"{header};y;u");

        string Time(int seconds) =>
            char.IsDigit(form[0]) && form.Split(' ') is [var first, var unit]
                ? Text(Number(first) + (seconds * Number(unit)))
                : Start.AddSeconds(seconds).ToString(form, CultureInfo.InvariantCulture);
    }
}
