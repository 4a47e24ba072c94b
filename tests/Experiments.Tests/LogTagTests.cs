using System.Globalization;
using MalspiGen.Experiments.Logs;

namespace MalspiGen.Tests;

/// <summary>Logs in long form, and a file for each tag.</summary>
public class LogTagTests : LogTest
{
    private const int Rows = 40;

    // Midnight falls in row 10, and both orders of day and month are valid.
    private static readonly DateTime Start = new(2026, 3, 1, 23, 50, 0);

    private static IEnumerable<int> All => Enumerable.Range(0, Rows);

    private double[][] Clean => Numbers(Read(Plain, All.Select(row => $"{Y(row)},{U(row)}").Prepend("y,u")));

    [Theory]
    [InlineData("timestamp ,tag ,value ", "{0:yyyy-MM-dd HH:mm},{1},{2}")]
    [InlineData("entity_id,state,last_changed", "{1},{2},{0:s}.000Z")]
    [InlineData("Trend of y and u\n\nSite,North\nTagName;DateTime;Value;Quality\n;;;", "{1};{0:dd.MM.yyyy HH:mm};{2};Good\n")]
    [InlineData("DATE\tTIME\tTAG\tVALUE", "{0:M/d/yyyy}\t{0:h:mm tt}\t{1} (m)\t{2}")]
    [InlineData("Zeit|Messstelle|Mittel", "{0:dd/MM/yyyy HH:mm}|{1}|{2}")]
    [InlineData("id,name,time_ms,value", "7,\"{1}\",{3}000,{2}\n8,mode,{3}000,3 of 4")]
    [InlineData(",result,_start,_time,_value,_field,_measurement", ",,2026-03-01T00:00:00Z,{0:s}Z,{2},{1},rig")]
    [InlineData("when  tag  value", "{0:yyyy-MM-dd HH:mm:ss}  {1}  {2}")]
    [InlineData("\"variable\",\"time\",\"value\"", "\"r{3}{1}\",\"{1}\",{3},{2}")]
    public void Long_form_in_any_dress_and_order_reads_as_the_table(string header, string form)
    {
        string[] ys = [.. All.Select(row => Line(form, row, "y", Y(row)))];
        string[] us = [.. All.Select(row => Line(form, row, "U", U(row)))];
        string[] shuffled = [.. ys, .. us, .. us[..5]];
        new Random(0).Shuffle(shuffled);
        IEnumerable<string>[] orders = [ys.Zip(us, (y, u) => $"{y}\n{u}"), us.Concat(ys), us.Concat(ys).Reverse(), shuffled];
        Assert.All(orders, lines =>
        {
            var logs = Read(Plain, lines.Prepend(header));
            Assert.Equal(Clean, Numbers(logs));
            Assert.Equal((60, 0), (logs.Period, logs.Dropped));
            AssertNote(logs, "No value had to be interpolated or held");
        });
    }

    [Fact]
    public void Files_of_tags_are_joined_by_time_whatever_their_clocks_and_names()
    {
        const string Head = "y export\nTag,y\nInterval,60\nRows,25\nFrom,2026-03-01\nDate,y";
        string early = Save(All.Take(25).Select(row => Line("{0:s},{2}", row, "", Y(row))).Prepend(Head));
        string late = Save(["tag;at;value", .. All.Skip(20).Select(row => Line("y;{0:dd.MM.yyyy HH:mm};{2}", row, "", Y(row)))]);
        string input = Path.Combine(Path.GetDirectoryName(early)!, "U.csv");
        File.WriteAllLines(input, ["time,value", .. Enumerable.Range(-7, 60).Select(row => Line("{3}000,{2}", row, "", U(row)))]);
        var logs = Open(Plain, late, input, early);
        Assert.Equal(Clean, Numbers(logs));
        Assert.Equal((60, 0, 3), (logs.Period, logs.Dropped, logs.Paths.Count));
    }

    [Fact]
    public void A_tag_is_the_same_however_it_is_spaced() =>
        Assert.Equal("1-3", Stretches(Read(Layout("y 1", "u"), "time,tag,value\n0,y\u00A01,1\n0,u,0\n1,y  1,2\n2,y 1,3")));

    [Fact]
    public void Files_that_each_have_every_signal_stay_logs_of_their_own()
    {
        string tags = Save("time,tag,value 0,y,10 0,u,0 1,y,11 1,u,0 2,y,12".Split(' '));
        string table = Save("time,y,u", "0,0,0", "1,1,0");
        Assert.Equal("10-12 0-1 10-12", Stretches(Open(Plain, tags, table, tags)));
    }

    [Fact]
    public void States_are_interpolated_at_the_slowest_ones_times_and_inputs_are_held_and_averaged()
    {
        string slow = Save("time,y", "0,1", "4,2", "8,3", "12,4");
        string fast = Save(Enumerable.Range(0, 8).Select(k => (2 * k) - 1).Select(t => $"{t},{10 * t}").Prepend("time,z"));
        var logs = Open(Layout("z|y", "u"), slow, fast, Save("time,u", "-50,off", "1,on"));
        Assert.Equal([[0, 1, 0.75, 40, 2], [40, 2, 1, 80, 3]], Numbers(logs)[..2]);
        Assert.Equal((4, 3), (logs.Period, Numbers(logs).Length));
        AssertNote(logs, Resampler.Method);
    }

    [Fact]
    public void Readings_at_uneven_times_are_resampled_but_not_across_an_outage()
    {
        var random = new Random(0);
        double[] times = [.. Enumerable.Range(0, 400).Select(_ => 1000 * random.NextDouble()).Where(t => t is < 500 or > 600)];
        string path = Save(["time,tag,value", "-1,u,3", "300,u,5", .. times.Select(t => $"{Text(t)},y,{Text(2 * t)}")]);
        var logs = Open(Plain with { SampleTime = 5 }, path);
        Assert.Equal(2, Stretches(logs).Split(' ').Length);
        Assert.InRange(Numbers(logs).Length, 170, 180);
        Assert.All(Numbers(logs), step =>
        {
            Assert.Equal(step[0] + 10, step[2], 1e-9);
            Assert.Equal(3 + (2 * Math.Clamp((step[2] - 600) / 10, 0, 1)), step[1], 1e-9);
        });
        AssertNote(logs, "a row every 5, since y is read unevenly");
    }

    [Theory]
    [InlineData("y", "", "0-19 21-39", "1 gap(s) in time")]
    [InlineData("u", "", "0-20 21-39", "u has no value in 1 of the 40 rows")]
    [InlineData("y", "20,y,unavailable,", "0-19 21-39", "the first missing value is at line 42, column value")]
    [InlineData("u", "20,u,0,Bad Input", "0-20 21-39", "u has no value in 1 of")]
    [InlineData("y", "20,y,20,\n20,y,77,", "0-19 21-39", "y repeats a time with another value on line 43")]
    [InlineData("y", "soon,y,20,", "0-19 21-39", "no readable time on line 42")]
    [InlineData("u", "20,u,-9999,", "0-20 21-39", "column u has a spike or a sentinel, far from its other values, on line 43")]
    [InlineData("y", "20,Y,20,", "0-19 21-39", "the tag 'Y' is not read")]
    public void A_lost_or_damaged_reading_drops_only_its_own_transitions(string tag, string line, string stretches, string note)
    {
        var lines =
            from row in All
            from name in (string[])["y", "u"]
            select row == 20 && name == tag ? line : $"{row},{name},{(name == "y" ? row : U(row))},Good";
        var logs = Read(Plain, lines.Prepend("time,tag,value,quality"));
        Assert.Equal(stretches, Stretches(logs));
        AssertNote(logs, note);
    }

    [Theory]
    [InlineData("time,tag,value 0,y,1 0,uu,1 1,y,2", "no tag or column named u. The nearest names to u are 'uu'")]
    [InlineData("time,tag,value 0,a,1 0,b,1", "No tag is one of y, u")]
    [InlineData("time,tag,value", "It has no rows below line 1")]
    [InlineData("time,y 0,1 1,2|time,u", "log1.csv: It has no rows below line 1")]
    [InlineData("tag,value y,1 u,1 y,2", "It has no time column")]
    [InlineData("time,tag,value 0,y(a),1 0,y(b),1 0,u,1", "Several tags match y")]
    [InlineData("time,tag,value 0,y,1 1,y,2 0,u,heat", "u has no reading with a number")]
    [InlineData("time,tag,value 0,y,1 0,u,2 1,u,3", "y has readings at only one time")]
    [InlineData("time,tag,value 0,y,2x 1,y,2 0,u,3", "Line 2, column value: '2x'")]
    [InlineData("episode,time,tag,value a,0,y,1 a,0,u,1 b,0,y,1", "Save each episode")]
    [InlineData("2026-03-01,y,1 2026-03-01,u,1", "give it a header like time,tag,value")]
    [InlineData("day,tag,value 01/02/2026,y,1 01/02/2026,u,1 02/02/2026,y,2", "may have the day or the month first")]
    [InlineData("time,y 0,1 1,2|time,u 60,1 61,2", "end 59 before those of u")]
    [InlineData("time,y 0,1 1,2|n,u 0,1 1,2", "It has no time column")]
    [InlineData("time,y 0,1 1,2|time,y 2,1 3,2", "log0.csv: The header on line 1 is missing the column(s) u")]
    [InlineData("time,y,u 0,1,1 1,2,1|time,y 2,1 3,2", "log1.csv: The header on line 1 is missing the column(s) u")]
    [InlineData("time,y 0,1 1,2|time,value 0,1 1,2", "its name is not one of y, u")]
    public void Tags_that_cannot_be_joined_are_refused_with_the_cause(string files, string cause)
    {
        string[] paths = [.. files.Split('|').Select(file => Save(file.Split(' ')))];
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Open(Plain, paths)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Empty_tags_are_not_offered_as_the_nearest_names()
    {
        var refusal = Assert.Throws<InvalidInputException>(() => Read(Plain, "time,tag,value\n0,,1\n1,,2"));
        Assert.EndsWith("No tag is one of y, u.", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_form_too_large_for_memory_is_sorted_on_disk()
    {
        const int Times = 150_000;
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var times = Enumerable.Range(0, Times).Select(k => (int)(k * 7919L % Times));
        var logs = Read(Plain, times.Select(time => $"{time},y,{time}\n{time},u,1").Prepend("time,tag,value"));
        Assert.Equal($"0-{Times - 1}", Stretches(logs));

        // Its copies take 37 MB.
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, 12_000_000);
    }

    private static int Y(int row) => row * 7 % 11;

    private static int U(int row) => row / 3 % 4;

    /// <summary>The form's arguments are the date, the tag, the value and Unix time. Rows are a minute apart.</summary>
    private static string Line(string form, int row, string tag, int value)
    {
        var time = Start.AddMinutes(row);
        return string.Format(CultureInfo.InvariantCulture, form, time, tag, value, (time - DateTime.UnixEpoch).TotalSeconds);
    }
}
