using System.Text;
using MalspiGen.Experiments.Logs;

namespace MalspiGen.Tests;

public class LogColumnTests : LogTest
{
    private static readonly LogLayout Numbered = new([new("Level", Number: 3)], [new("Valve", Number: 2)], 0);

    [Theory]
    [InlineData("Temp 1", "Heater 1", "spare, Heater 1 (%), TEMP 1 [degC]", 3, 2)]
    [InlineData("Temp", "Heater", "Temp (raw),Heater,temp", 3, 2)]
    [InlineData("x[0]", "x[1]", "x[1] (m/s),x[10],x[0] (m)", 3, 1)]
    [InlineData("Flow", "Flow (set)", "Flow (set),Flow (l/s),spare", 2, 1)]
    [InlineData("T", "q", "t,Q,T", 3, 2)]
    [InlineData("Q", "q", "q (W),Q (W),spare", 2, 1)]
    [InlineData("x", "x'", "x',spare,x", 3, 1)]
    [InlineData("ТЕМПЕРАТУРА", "% open", "% Open,温度,температура (°C)", 3, 1)]
    [InlineData("Level, m", "Valve 1", "Valve\u00A0 1,\"Level, m\",spare", 2, 1)]
    public void A_signal_takes_the_column_that_matches_best(string state, string input, string header, int ofState, int ofInput)
    {
        var logs = Read(Layout(state, input), header, "1,2,3", "11,12,13");
        Assert.Equal([[ofState, ofInput, ofState + 10]], Numbers(logs));
        Assert.Equal([ofState, ofInput], logs.Files[0].Columns.Select(column => column.Number));
        Assert.True(logs.Transitions.Single().Costs.IsEmpty);
    }

    [Fact]
    public void Names_are_read_from_a_Windows_1252_file()
    {
        string path = NewPath();
        File.WriteAllText(path, "Größe (°C);Coût €\n1,5;2\n3;4\n", CodePagesEncodingProvider.Instance.GetEncoding(1252)!);
        var logs = Open(new([new("size", Header: "größe")], [new("Coût €")], 0), path);
        Assert.Equal([[1.5, 2, 3]], Numbers(logs));
        Assert.Equal(new("size", "Größe (°C)", 1), logs.Files[0].Columns[0]);
    }

    [Theory]
    [InlineData("0,2,3.5\r\n1,12,13", null)]
    [InlineData("Rig 4, Monday\n\n0;2;3,5\n1;12;13", null)]
    [InlineData("# 1 2 3\n0 2 3.5\n1 12 13", null)]
    [InlineData("   0   2    3.5\n   1  12   13", null)]
    [InlineData("   0   2    3,5\n   1  12   13", null)]
    [InlineData("t  Valve 1  Level 1\n0        2      3.5\n1       12       13", "Level 1")]
    [InlineData("a\tb\tc\ns\t%\tm\n0\t2\t3.5\n1\t12\t13", "c")]
    public void Numbered_columns_need_no_header(string text, string? name)
    {
        var logs = Read(Numbered with { Time = new("time", Number: 1) }, text);
        Assert.Equal([[3.5, 2, 13]], Numbers(logs));
        Assert.Equal(name, logs.Files[0].Columns[0].Header);
        Assert.Equal(1, logs.Period);
    }

    [Theory]
    [InlineData("1,2\n3,4", "Column 3 is asked for, but its rows have only 2")]
    [InlineData("title\n1,2,3\n4,5,x", "Line 3, column 3: 'x'")]
    public void A_fault_in_numbered_columns_is_named(string text, string message) => AssertRefused(Numbered, Save(text), message);

    [Theory]
    [InlineData("Time,Heater 1 (%),Temperature 1 (C),Pump", "Temprature 1 are 'Temperature 1 (C)'")]
    [InlineData("Time,Haeter 1,Temperature 1,Pump", "Heater 1 are 'Haeter 1'")]
    [InlineData("Temprature 1 (in),Heater 1,Temprature 1 (out),Pump", "Temprature 1 appears more than once")]
    [InlineData("0,1,2,3", "give each signal's column number")]
    public void A_missing_column_is_refused_with_the_near_names(string header, string message) =>
        AssertRefused(Layout("Temprature 1", "Heater 1"), Save("My rig on a Monday", header, "1,2,3,4", "5,6,7,8"), message);

    [Fact]
    public void Two_signals_cannot_share_a_number() =>
        AssertRefused(Numbered with { Time = new("time", Number: 2) }, Save("1,2,3"), "column 2, which another signal has too");

    [Fact]
    public void A_written_log_reads_back_by_the_same_layout()
    {
        LogLayout[] layouts =
        [
            Layout("=A1, \"x\"", "time", costs: 1),
            Layout("-y", "ü\n"),
            Layout("a;=1+1", "b; \"@c"),
            new([new("y", Number: 7)], [new("u")], 0),
            Numbered,
        ];
        Assert.All(layouts.Select(layout => layout with { SampleTime = 0.1 }), layout =>
        {
            string path = NewPath();
            using (var stream = File.Create(path))
            using (var writer = new LogWriter(stream, layout))
            {
                for (int row = 0; row < 8; row++)
                {
                    var step = new Transition(new[] { row + 0.5 }, new[] { 1 / 3.0 }, new[] { 2.0 }, default);
                    writer.Write(step with { Episode = row / 4 });
                }
            }

            var logs = Open(layout, path);
            Assert.Equal("0.5-3.5 4.5-7.5", Stretches(logs));
            Assert.Equal(layout.CostCount > 0 ? [0.5, 1 / 3.0, 2, 1.5] : [0.5, 1 / 3.0, 1.5], Numbers(logs)[0]);
            Assert.Equal(0.1, logs.Period);
            Assert.Empty(logs.Notes);
            Assert.DoesNotMatch("(^|[,;])[ \"]*[=@-]", File.ReadLines(path).First());
        });
    }

    [Fact]
    public void Each_file_episode_and_gap_starts_a_stretch_on_every_pass()
    {
        string first = Save("episode,y,u", "a,0,0", "b,10,0", "a,1,0", "b,11,0", "b,12,", "a,2,0", "b,13,0", "c,20,0", "b,14,0");
        var logs = Open(Plain, first, Save("y,u", "2,0", "3,0"));
        for (int pass = 0; pass < 2; pass++)
        {
            Assert.Equal("0-2 10-12 13-14 2-3", Stretches(logs));
            Assert.Equal(1, logs.Dropped);
            Assert.Contains("line 6, column u", Assert.Single(logs.Notes), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_log_too_long_for_memory_is_gathered_and_reversed_on_disk()
    {
        const int Rows = 600_000;
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var rows = Enumerable.Range(0, Rows).Reverse().Select(row => $"{row % 3},{row / 3},{(row % 3 * Rows) + (row / 3)},1");
        var logs = Read(Plain, rows.Prepend("episode,time,y,u"));
        Assert.Equal("0-199999 600000-799999 1200000-1399999", Stretches(logs));

        // Its two copies take 58 MB.
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, 12_000_000);
    }
}
