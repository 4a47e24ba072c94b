using MalspiGen.Experiments.Logs;
using MathNet.Numerics.Distributions;

namespace MalspiGen.Tests;

public class LogDamageTests : LogTest
{
    private const int Rows = 600,
        State = 0,
        Input = 1,
        Cost = 2;

    private static readonly string[] Names = ["y", "u", "c0"];
    private static readonly LogLayout Costed = Layout("y", "u", costs: 1);

    public static TheoryData<string, double, double, double> Honest =>
        new()
        {
            { "white", 0.9, 0.05, 0 },
            { "white", 0, 0, 0 },
            { "white", 0.99, 0.05, 0.5 },
            { "heavy", 0.5, 0.05, 0 },
            { "steps", 0.95, 0.05, 0 },
            { "steps", 0.95, 0, 0 },
            { "steps", 0, 0.05, 0 },
            { "steps", 0.98, 0.01, 0.5 },
            { "steps", 0.5, 0.01, 0.5 },
            { "early step", 0, 0, 0 },
            { "pulse", 0.9, 0.05, 0 },
            { "pulse", 0, 0.05, 0 },
            { "measured pulse", 0.9, 0.05, 0 },
            { "measured pulse", 0, 0.05, 0 },
            { "measured switch", 0.9, 0.05, 0 },
            { "prbs", 0, 0.05, 0 },
            { "prbs", 0.8, 0.05, 0.1 },
            { "saturated", 0.9, 0.05, 0 },
            { "bursts", 0.5, 0, 0 },
            { "white", 1.05, 0.05, 0 },
            { "white", -1.1, 0.05, 0 },
        };

    [Theory]
    [MemberData(nameof(Honest))]
    public void An_honest_log_keeps_every_transition(string input, double pole, double noise, double quantum)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var rows = Simulate(input, pole, noise, seed);
            Array.ForEach(rows, row => row[State] = quantum > 0 ? quantum * Math.Round(row[State] / quantum) : row[State]);
            var logs = Read(rows);
            Assert.Empty(logs.Notes);
            Assert.Equal(rows.Zip(rows.Skip(1), (row, next) => (double[])[.. row, next[State]]), Numbers(logs));
        }
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.9)]
    [InlineData(-0.3)]
    public void A_shock_that_decays_is_real(double pole)
    {
        var rows = Simulate("white", pole, 0.05, seed: 0);
        for (int t = 0; t < 300; t++)
        {
            rows[t][State] += 1e4 * Math.Pow(pole, t);
            rows[300 + t][State] -= 1e4 * Math.Pow(pole, t);
        }

        Assert.Empty(Read(rows).Notes);
    }

    [Theory]
    [InlineData("white", State, 300, 1, "line 302")]
    [InlineData("white", Input, 300, 1, "line 302")]
    [InlineData("white", Cost, 300, 1, "line 302")]
    [InlineData("white", State, 0, 3, "lines 2-4")]
    [InlineData("white", Input, 0, 1, "line 2")]
    [InlineData("white", State, 599, 1, "line 601")]
    [InlineData("white", Input, 100, 150, "lines 102-251")]
    [InlineData("steps", State, 103, 2, "lines 105-106")]
    [InlineData("steps", Input, 150, 1, "line 152")]
    [InlineData("prbs", Input, 150, 4, "lines 152-155")]
    public void A_sentinel_is_dropped_in_any_units(string input, int column, int first, int count, string lines)
    {
        foreach (var (scale, offset) in new[] { (1.0, 0.0), (1e-6, 273.15), (-1e5, 1e7) })
        {
            foreach (double sentinel in new[] { 9999, -999 })
            {
                var rows = Simulate(input, 0.9, 0.05, seed: 0);
                Array.ForEach(rows[first..(first + count)], row => row[column] = sentinel);
                Array.ForEach(rows, row => row[column] = (scale * row[column]) + offset);
                var logs = AssertDropped(rows, [column], Enumerable.Range(first, count));
                AssertNote(logs, $".csv: column {Names[column]} has a spike or a sentinel");
                AssertNote(logs, $" on {lines};");
            }
        }
    }

    [Theory]
    [InlineData(State)]
    [InlineData(Input)]
    [InlineData(State, Input, Cost)]
    public void Frequent_sentinels_and_uneven_bursts_are_dropped(params int[] columns)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            int[] frequent = [.. Enumerable.Range(0, Rows).Where(_ => random.NextDouble() < 0.2)];
            AssertDropped(Damaged(frequent, () => -999), columns, frequent);
            int[] burst = [.. Enumerable.Range(200, 6)];
            AssertDropped(Damaged(burst, () => random.Next(2000, 9000) * ((2 * random.Next(2)) - 1)), columns, burst);

            double[][] Damaged(int[] places, Func<double> draw)
            {
                var rows = Simulate("white", 0.9, 0.05, seed);
                foreach (int t in places)
                {
                    Array.ForEach(columns, column => rows[t][column] = draw());
                }

                return rows;
            }
        }
    }

    [Theory]
    [InlineData("steps", 0.98, 10)]
    [InlineData("white", 1.05, 9999)]
    public void A_spike_inside_a_states_range_is_dropped(string input, double pole, double size)
    {
        var rows = Simulate(input, pole, 0.05, seed: 0);
        rows[50][State] += size;
        Assert.True(rows[50][State] < rows.Max(row => Math.Abs(row[State])));
        AssertDropped(rows, [State], [50]);
    }

    [Theory]
    [InlineData("white", 0.05, 300, 300)]
    [InlineData("white", 0.05, 0, 40)]
    [InlineData("white", 0.05, 100, 12)]
    [InlineData("steps", 0.05, 250, 40)]
    [InlineData("steps", 0, 130, 470)]
    public void A_stuck_sensor_is_dropped(string input, double noise, int first, int count)
    {
        var rows = Simulate(input, 0.98, noise, seed: 0);
        Array.ForEach(rows[first..(first + count)], row => row[State] = rows[first][State]);
        var logs = AssertDropped(rows, [State], Enumerable.Range(first, count));
        AssertNote(logs, $"column y is stuck at one value on lines {first + 2}-{first + count + 1};");
    }

    [Fact]
    public void A_held_input_that_may_be_a_step_is_kept_with_a_note()
    {
        var rows = Simulate("steps", 0.9, 0.05, seed: 0);
        Array.ForEach(rows[150..180], row => row[Input] = -999);
        var logs = Read(rows);
        Assert.Equal(0, logs.Dropped);
        AssertNote(logs, "column u rests far from its other values on lines 152-181");
        Array.ForEach(rows[150..180], row => row[Input] = 9999);
        AssertDropped(rows, [Input], Enumerable.Range(150, 30));
    }

    [Fact]
    public void Damage_is_followed_through_a_long_log_that_runs_backward()
    {
        var rows = Simulate("white", 0.9, 0.05, seed: 0, count: 60_000);
        Array.ForEach(rows[10_000..45_000], row => row[State] = rows[10_000][State]);
        Array.ForEach(rows[44_998..45_003], row => row[Input] = 9999);
        var lines = rows.Select((row, t) => $"{t},{string.Join(',', row.Select(Text))}");
        var logs = Read(Costed, lines.Reverse().Prepend("time,y,u,c0"));
        AssertNote(logs, "column y is stuck at one value on lines 15002-50001; 35000 value(s)");
        AssertNote(logs, "on lines 14999-15003; 5 value(s)");
        Assert.Equal(35_004, logs.Dropped);
    }

    /// <summary>Rows of y, u and a cost, from a first-order plant with a steady-state gain of one half.</summary>
    private static double[][] Simulate(string input, double pole, double noise, int seed, int count = Rows)
    {
        var random = new Random(seed);
        var rows = new double[count][];
        double y = 0;
        for (int t = 0; t < count; t++)
        {
            double white = Normal.Sample(random, 0, 1);
            double u = input switch
            {
                "steps" => (t / 100 % 3) * 50,
                "early step" => t < 200 ? 100 : t / 400,
                "pulse" => t == 200 ? 100 : 0,
                "measured pulse" => (t is >= 200 and < 203 ? 100 : 0) + (0.01 * white),
                "measured switch" => t is >= 200 and < 300 ? -50 : 0.01 * white,
                "prbs" => white > 0 ? 20 : 0,
                "saturated" => Math.Clamp(100 + (30 * white), 0, 100),
                "bursts" => t / 150 % 2 * white,
                _ => white,
            };
            rows[t] = [y, u, (y * y) + (u * u)];
            double shock = input == "heavy" ? 20 * StudentT.Sample(random, 0, 1, 3) : Normal.Sample(random, 0, 1);
            y = (pole * y) + ((1 - pole) * u / 2) + (noise * shock);
        }

        return rows;
    }

    private LogSet Read(double[][] rows) =>
        Read(Costed, rows.Select(row => string.Join(',', row.Select(Text))).Prepend(string.Join(',', Names)));

    /// <summary>Asserts that the log reads as it would with those cells left empty.</summary>
    private LogSet AssertDropped(double[][] rows, int[] columns, IEnumerable<int> places)
    {
        var logs = Read(rows);
        foreach (int t in places)
        {
            Array.ForEach(columns, column => rows[t][column] = double.NaN);
        }

        var whole = rows.Zip(rows.Skip(1), (row, next) => (double[])[.. row, next[State]]).Where(step => !step.Any(double.IsNaN));
        Assert.Equal(whole, Numbers(logs));
        Assert.Equal(rows.Length - 1 - whole.Count(), logs.Dropped);
        return logs;
    }
}
