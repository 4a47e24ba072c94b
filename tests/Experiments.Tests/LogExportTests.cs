using MalspiGen.Experiments.Logs;

namespace MalspiGen.Tests;

/// <summary>The files in data/logs: one simulated experiment or another, as instruments and historians export it.</summary>
public class LogExportTests : LogTest
{
    private static readonly LogLayout Heaters = Layout("Temperature 1|Temperature 2", "Heater 1|Heater 2");

    [Theory]
    [InlineData("empty-x.lvm", 0.5, 400)]
    [InlineData("sec.csv", 0.5, 400)]
    [InlineData("energyplus.csv", 600, 400)]
    [InlineData("clockmid.xlsx", 10, 400)]
    [InlineData("hidden.xlsx", 0.5, 400)]
    [InlineData("quote.lvm", 0.5, 400)]
    [InlineData("one-sample-segments.lvm", 0.5, 26)]
    public void Each_export_has_its_period_and_the_rows_of_the_clean_file(string name, double period, int rows)
    {
        var logs = Open(Heaters, Fixture(name));
        Assert.Equal((period, rows, 0), (logs.Period, logs.Files[0].Rows, logs.Dropped));
        Assert.Equal(Numbers(Open(Heaters, Fixture("with-x.lvm")))[..(rows - 1)], Numbers(logs));
    }

    [Theory]
    [InlineData("long.csv", 300.0, 0)]
    [InlineData("tag_y.csv tag_u.csv", 300.0, 0)]
    [InlineData("log.mat", null, 5e-5)]
    public void Tags_and_vectors_give_the_rows_of_the_table(string names, double? period, double rounding)
    {
        var layout = Layout("temp", "valve");
        var valves = File.ReadLines(Fixture("tag_u.csv")).Select(line => line.Split(',')[1]);
        var table = File.ReadLines(Fixture("tag_y.csv")).Zip(valves, (line, valve) => $"{line},{valve}");
        var logs = Open(layout, [.. names.Split(' ').Select(Fixture)]);
        Assert.Equal((period, 120, 0), (logs.Period, Assert.Single(logs.Files).Rows, logs.Dropped));
        Assert.Equal(
            Numbers(Read(layout, table)).SelectMany(step => step),
            Numbers(logs).SelectMany(step => step),
            (expected, actual) => Math.Abs(expected - actual) <= rounding
        );
    }

    [Fact]
    public void Steps_of_one_second_and_of_two_make_one_stretch()
    {
        var logs = Open(Layout("T", "Q"), Fixture("uneven.csv"));
        Assert.Equal((1, 0, 398), (logs.Period, logs.Dropped, Numbers(logs).Length));
        Assert.DoesNotContain(' ', Stretches(logs));
    }

    [Fact]
    public void A_coarse_meters_steps_are_no_spikes()
    {
        var logs = Open(Layout("flow", "valve"), Fixture("coarse-meter.csv"));
        Assert.Equal(399, Numbers(logs).Length);
        Assert.Empty(logs.Notes);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.01, 273.15)]
    public void A_sentinel_is_still_found_beside_a_coarse_meters_steps(double scale, double offset)
    {
        var rows = File.ReadLines(Fixture("coarse-meter.csv")).Skip(1).Select(line => line.Split(','));
        var flows = rows.Select((cells, row) => (Flow: row % 50 == 25 ? -999 : Number(cells[0]), Valve: cells[1]));
        var lines = flows.Select(row => $"{Text((scale * row.Flow) + offset)},{row.Valve}");
        var logs = Read(Layout("flow", "valve"), lines.Prepend("flow,valve"));
        AssertNote(logs, "; 8 value(s) are left out");
        Assert.Equal(16, logs.Dropped);
    }
}
