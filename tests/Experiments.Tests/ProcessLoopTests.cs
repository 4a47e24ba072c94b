using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using MalspiGen.Experiments.Results;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace MalspiGen.Tests;

/// <summary>From a log of one loop with dead time, through 'scaffold' and 'learn', to a controller on the true process.</summary>
public class ProcessLoopTests : ScaffoldTest
{
    private static readonly FirstOrder Late = new(Gain: 1, Lag: 20, Delay: 25);

    public enum Experiment
    {
        RandomSteps,
        SetPoints,
        Quiet,
    }

    [Theory]
    [InlineData(1, 20, 25, Experiment.RandomSteps, 0)]
    [InlineData(-0.4, 60, 70, Experiment.RandomSteps, 0)]
    [InlineData(-3, 10, 60, Experiment.RandomSteps, 0.25)]
    [InlineData(2, 30, 12, Experiment.RandomSteps, 0.25)]
    [InlineData(1, 25, 400, Experiment.RandomSteps, 0)]
    [InlineData(1, 20, 30, Experiment.SetPoints, 0)]
    public void A_dead_time_gets_a_robust_controller_as_good_as_a_tuned_PI(
        double gain,
        double lag,
        int delay,
        Experiment experiment,
        double drift
    )
    {
        var process = new FirstOrder(gain, lag, delay);
        WriteLog(process, experiment, drift);
        var result = Learn();
        var pid = Pid(result);
        double peak = PeakSensitivity(process, pid);
        Assert.InRange(peak, 1, 2.2);
        Assert.Equal(peak, ReportedPeak(result), 0.3);

        var (error, offset, _) = LoadResponse(process, Learned());
        var (kc, ti) = process.Pi;
        Assert.InRange(error / LoadResponse(process, Pi(kc, ti)).Error, 0, 1.25);
        Assert.InRange(Math.Abs(offset / gain), 0, 0.01);
    }

    [Fact]
    public void The_printed_PID_is_the_controller()
    {
        WriteLog(Late, Experiment.RandomSteps);
        var pid = Pid(Learn());
        var system = JsonNode.Parse(Succeed("export o --as statespace"))!;
        foreach (double omega in (double[])[0.001, 0.05, 2])
        {
            var z = Complex.FromPolarCoordinates(1, omega);
            var exported = Part("D") + (Part("C") * (CreateMatrix.DenseDiagonal(3, z) - Part("A")).Solve(Part("B")));
            Assert.Equal(0, (1 + (exported[0, 0] / Response(pid, z))).Magnitude, 1e-9);
        }

        Matrix<Complex> Part(string name) => CreateMatrix.DenseOfRowArrays(system[name]!.Rows()).ToComplex();
    }

    [Fact]
    public void A_lower_limit_on_the_sensitivity_holds_on_the_true_process()
    {
        WriteLog(Late, Experiment.RandomSteps);
        var result = Learn(signals => signals["maxSensitivity"] = 1.3);
        Assert.InRange(ReportedPeak(result), 1.15, 1.3);
        Assert.InRange(PeakSensitivity(Late, Pid(result)), 1.1, 1.4);
    }

    [Fact]
    public void A_small_move_tolerance_calms_the_input()
    {
        var quick = new FirstOrder(1, 20, 2);
        WriteLog(quick, Experiment.RandomSteps);
        Assert.InRange(TravelAt(0.1) / TravelAt(10), 0, 0.5);

        double TravelAt(double tolerance)
        {
            Learn(signals => Input(signals)["moveTolerance"] = tolerance);
            return LoadResponse(quick, Learned()).Travel;
        }
    }

    [Fact]
    public void The_current_PI_is_the_start_and_the_report_shows_it_beside_the_dead_time()
    {
        WriteLog(Late, Experiment.RandomSteps);
        var result = Learn(signals => Input(signals)["current"] = new JsonObject { ["gain"] = 0.2, ["integralTime"] = 25 });
        Assert.Equal([-0.2, 0, 0, -0.008], result["initialGain"]![0]!.Rows()[0]);
        Assert.InRange((double)result["stability"]!["cost"]! / (double)result["stability"]!["initialCost"]!, 0, 0.9);

        string page = File.ReadAllText("o/report.html");
        Assert.Equal(PeakSensitivity(Late, new(0, 0.2, 25, 0, 0)), NumberAfter("before, Ms "), 0.05);
        Assert.Equal(ReportedPeak(result), NumberAfter("after, Ms "), 0.01);
        Assert.Equal(Late.Delay, NumberAfter("<td>u → y</td><td>"), 2.0);
        Assert.Contains("<polygon", File.ReadAllText("o/open-u0-x0.svg"), StringComparison.Ordinal);

        double NumberAfter(string text) => Compilers.Numbers(page.Split(text)[1].Split('<')[0])[0];
    }

    [Fact]
    public void A_quiet_log_under_feedback_is_refused_as_such()
    {
        WriteLog(Late, Experiment.Quiet, drift: 0.25);
        var result = Learn();
        Assert.Equal("stalled", (string?)result["outcome"]);
        Assert.Contains("under feedback", Notes(result), StringComparison.Ordinal);
        Assert.Contains("steps of the set point", Notes(result), StringComparison.Ordinal);
        Assert.Equal(result["initialGain"]!.ToJsonString(), result["gain"]!.ToJsonString());
    }

    [Fact]
    public void Readings_that_show_their_own_rows_inputs_are_named_and_the_setting_mends_it()
    {
        var process = new FirstOrder(1, 3, 0);
        WriteLog(process, Experiment.RandomSteps, readsAfterStep: true);
        Assert.Contains("\"inputsAct\": \"before\"", Notes(Learn()), StringComparison.Ordinal);

        var result = Learn(signals => signals["inputsAct"] = "before");
        Assert.Equal("completed", (string?)result["outcome"]);
        Assert.Equal(0, LoadResponse(process, Learned()).Offset, 0.01);
    }

    [Theory]
    [InlineData("\"maxSensitivity\": 1", "", "maxSensitivity", "above 1")]
    [InlineData("\"inputsAct\": \"later\"", "", "inputsAct", "'after' or 'before'")]
    [InlineData("\"format\": 2", ", \"moveTolerance\": 0", "'u'", "move tolerance")]
    [InlineData("\"format\": 2", ", \"current\": {\"gain\": 1}", "current", "'integralTime'")]
    [InlineData("\"format\": 2", ", \"current\": {\"gain\": 1, \"integralTime\": 9}", "'u'", "no integrator")]
    public void A_bad_tuning_key_is_refused_with_its_cause(string top, string input, string key, string cause)
    {
        string agent = $$"""{"states": [{"name": "y"}], "inputs": [{"name": "u"{{input}}}]}""";
        File.WriteAllText("s.json", $$"""{{{top}}, "agents": [{{agent}}]}""");
        var scenario = new TestScenario([new(1, 1, [0], [0], [0])]);
        var reply = RunWords(Words("learn TestScenario --data long.csv --signals s.json"), scenario);
        Assert.Equal(2, reply.Code);
        Assert.All([key, cause], phrase => Assert.Contains(phrase, reply.Error, StringComparison.Ordinal));
    }

    private static JsonNode Input(JsonNode signals) => signals["agents"]![0]!["inputs"]![0]!;

    private static double ReportedPeak(JsonNode result) => (double)result["stability"]!["margins"]!["sensitivity"]![0]!;

    private static PidSettings Pid(JsonNode result) => result["pid"]![0].Deserialize<PidSettings>(JsonSerializerOptions.Web)!;

    private static void WriteLog(FirstOrder element, Experiment experiment, double drift = 0, bool readsAfterStep = false)
    {
        var process = new LaggedProcess([[element]], noise: 0.1 * Math.Abs(element.Gain), seed: 1);
        var random = new Random(2);
        var (kc, ti) = element.Pi;
        var feedback = Pi(kc, ti);
        int hold = experiment == Experiment.RandomSteps ? 5 + (int)((element.Lag + element.Delay) / 2) : 120;
        var (level, load) = (0.0, 0.0);
        List<string> lines = ["u,y"];
        for (int row = 0; row < Math.Max(1500, 10 * element.Delay); row++)
        {
            level = row % hold == 0 && experiment != Experiment.Quiet ? (10 * random.Next(2)) - 5 : level;
            load = (0.995 * load) + Normal.Sample(random, 0, drift);
            double reading = process.Read()[0];
            double input = experiment == Experiment.RandomSteps ? level : feedback(reading - level);
            process.Step(input + load);
            lines.Add(Invariant($"{input:G7},{(readsAfterStep ? process.Read()[0] : reading):G7}"));
        }

        File.WriteAllLines("log.csv", lines);
    }

    /// <summary>Scaffolds, sets the target and the limits, and learns into the folder o.</summary>
    private static JsonNode Learn(Action<JsonNode>? edit = null)
    {
        var scenario = Declared(Json("scaffold Loop --data log.csv --agent y:u --overwrite"));
        var signals = JsonNode.Parse(File.ReadAllText("Loop.signals.json"))!;
        signals["agents"]![0]!["states"]![0]!["target"] = 0;
        (Input(signals)["min"], Input(signals)["max"], Input(signals)["trim"]) = (-50, 50, 0);
        edit?.Invoke(signals);
        File.WriteAllText("s.json", signals.ToJsonString());
        var reply = RunWords(Words("learn TestScenario --data log.csv --signals s.json --out o --overwrite --json"), scenario);
        Assert.True(reply.Code == 0, reply.Error);
        return JsonNode.Parse(reply.Output)!;
    }

    private static Func<double, double> Learned()
    {
        var controller = StoredController("o");
        var command = new double[1];
        return reading => controller.Step([reading], command) ? command[0] : double.NaN;
    }

    private static Func<double, double> Pi(double gain, double integralTime)
    {
        double sum = 0;
        return reading => -gain * (reading + ((sum += reading) / integralTime));
    }

    /// <summary>After a unit step of load: the summed absolute error, the error at the end, and the input's travel.</summary>
    private static (double Error, double Offset, double Travel) LoadResponse(FirstOrder element, Func<double, double> law)
    {
        var process = new LaggedProcess([[element]], noise: 0.01 * Math.Abs(element.Gain), seed: 3);
        var (error, travel, last) = (0.0, 0.0, 0.0);
        for (int step = 0; step < 15 * (element.Lag + element.Delay + 5); step++)
        {
            double input = law(process.Read()[0]);
            process.Step(input + 1);
            error += Math.Abs(process.Outputs[0]);
            travel += Math.Abs(input - last);
            last = input;
        }

        return (error, process.Outputs[0], travel);
    }

    private static Complex Response(PidSettings pid, Complex z)
    {
        var s = 2 * (z - 1) / (z + 1);
        return pid.Gain * (1 + (1 / (pid.IntegralTime * s)) + (pid.DerivativeTime * s)) / (1 + (pid.FilterTime * s));
    }

    private static double PeakSensitivity(FirstOrder process, PidSettings pid) =>
        Generate
            .LogSpaced(500, -3.5, 0.49)
            .Select(omega => Complex.FromPolarCoordinates(1, omega))
            .Max(z => 1 / (1 + (Response(pid, z) * process.At(z))).Magnitude);
}
