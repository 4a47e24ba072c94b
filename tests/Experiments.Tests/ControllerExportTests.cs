using System.Text.Json;
using System.Text.Json.Nodes;
using MalspiGen.Experiments.Exports;
using MalspiGen.Experiments.Results;
using MalspiGen.Scenarios;
using static MalspiGen.Tests.Closeness;

namespace MalspiGen.Tests;

/// <summary>The exports of controllers that have memory or signals.</summary>
public class ControllerExportTests : CliTest
{
    private delegate void Control(ReadOnlySpan<double> x, Span<double> u);

    /// <summary>Whether it has memory, whether it has signals, and whether each agent runs by itself.</summary>
    public static TheoryData<bool, bool, bool> Cases =>
        new()
        {
            { true, true, false },
            { true, true, true },
            { true, false, false },
            { false, true, true },
        };

    [Theory, MemberData(nameof(Cases))]
    public void The_CSharp_equals_the_runtime_to_the_last_bit(bool memory, bool signals, bool byAgent)
    {
        var controller = Save(memory, signals);
        AssertAgree(controller, Drivers.ForCSharp(Succeed("export r.json --as csharp --name Rig"), Exported(), byAgent));
    }

    [CCompilerTheory, MemberData(nameof(Cases))]
    public void The_C_equals_the_runtime_to_the_last_bit(bool memory, bool signals, bool byAgent)
    {
        var controller = Save(memory, signals);
        Succeed("export r.json --as c --name Rig --out .");
        Drivers.WithC(Exported(), byAgent, driver => AssertAgree(controller, driver));
    }

    [CCompilerTheory]
    [InlineData(0.5)]
    [InlineData(100)]
    [InlineData(double.NaN)]
    public void A_plain_gain_with_signals_keeps_its_stateless_functions(double error)
    {
        var controller = Save(memory: false, signals: true);
        double[] targets = controller.Targets.ToArray();
        double[] state = [.. targets.Select((target, k) => target + (k == 0 ? error : Math.Sin(k)))];
        var expected = new double[5];
        controller.Step(state, expected);

        var type = Compilers.CSharp(Succeed("export r.json --as csharp --name Rig")).GetType("Rig")!;
        var actual = new double[5];
        type.GetMethod("Control")!.CreateDelegate<Control>()(state, actual);
        Assert.Equal(expected, actual);
        Assert.Equal(0.25, type.GetField("SampleTime")!.GetValue(null));
        object loop = Activator.CreateInstance(type.GetNestedType("Loop")!)!;
        object stored = loop.GetType().GetField("Targets")!.GetValue(loop)!;
        Assert.Equal(targets, stored.GetType().GetFields().Select(field => (double)field.GetValue(stored)!));

        Succeed("export r.json --as c --name Rig --out .");
        File.WriteAllText(
            "main.c",
            $$"""
            #include <math.h>
            #include <stdio.h>
            #include "Rig.c"
            #define NaN NAN
            int main(void) {
                double x[] = { {{Compilers.Words(state).Replace(' ', ',')}} }, u[5];
                Rig_control(x, u);
                for (int k = 0; k < 5; k++) printf("%.17g ", u[k]);
                printf("%g %g %g", RIG_SAMPLE_TIME, Rig_targets.temperature_1, Rig_agent3_targets.errno_value);
                return 0;
            }

            """
        );
        using var program = Compilers.StartC("main.c");
        Assert.Equal([.. expected, 0.25, 45.1, 2], Compilers.Numbers(program.StandardOutput.ReadToEnd()));
    }

    [CppCompilerTheory]
    [InlineData(true, true, true, false)]
    [InlineData(true, true, false, true)]
    [InlineData(false, true, true, true)]
    [InlineData(false, false, true, false)]
    [InlineData(false, false, false, true)]
    public void C_and_Cpp_compile_the_C_and_call_it_from_a_second_file(bool memory, bool signals, bool lawIsCpp, bool mainIsCpp)
    {
        var controller = Save(memory, signals);
        double[] state = [.. controller.Targets.ToArray().Select((target, k) => target + Math.Sin(k))];
        var expected = new double[5];
        controller.Step(state, expected);
        Succeed("export r.json --as c --name Rig --out .");
        string readings = Compilers.Words(state).Replace(' ', ',');
        string call = memory
            ? $"Rig_readings x = {{ {readings} }}; Rig_commands commands; Rig_memory memory; Rig_reset(&memory); "
                + "Rig_step(&memory, &Rig_targets, &x, &commands); memcpy(u, &commands, sizeof u);"
            : $"double x[] = {{ {readings} }}; Rig_control(x, u);";
        File.WriteAllText(
            "main.c",
            $$"""
            #include <stdio.h>
            #include <string.h>
            #define RIG_DECLARATIONS_ONLY
            #include "Rig.c"
            int main(void) {
                double u[5];
                {{call}}
                for (int k = 0; k < 5; k++) printf("%.17g ", u[k]);
                return 0;
            }

            """
        );
        string objects = $"{Compilers.ObjectFile("main.c", mainIsCpp)} {Compilers.ObjectFile("Rig.c", lawIsCpp)}";
        using var program = Compilers.StartC(objects);
        Assert.Equal(expected, Compilers.Numbers(program.StandardOutput.ReadToEnd()));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(false, false)]
    public void The_state_space_form_agrees_inside_the_limits(bool memory, bool signals)
    {
        var controller = Save(memory, signals);
        var form = JsonNode.Parse(Succeed("export r.json --as statespace"))!;
        double[] target = form["target"].Deserialize<double[]>()!;
        double[] trim = form["trim"].Deserialize<double[]>()!;
        var z = new double[form["A"]!.AsArray().Count];
        var random = new Random(2);
        var expected = new double[trim.Length];
        for (int step = 0; step < 30; step++)
        {
            double[] e = [.. target.Select(_ => 0.2 * (random.NextDouble() - 0.5))];
            controller.Step([.. target.Zip(e, (a, b) => a + b)], expected);
            AssertClose(expected.Minus(trim), Apply("C", "D", e), 1e-10);
            z = Apply("A", "B", e);
        }

        Assert.Equal(memory ? 14 + 3 : 0, z.Length);
        Assert.Equal(signals ? "[0,-2,null,null,-1]" : "[null,null,null,null,null]", form["min"]!.ToJsonString());
        Assert.True(form.AsObject().TryGetPropertyValue("sampleTime", out var sampleTime));
        Assert.Equal(signals ? 0.25 : null, (double?)sampleTime);
        Assert.Equal(signals ? "Température 1" : "x0_0", (string?)form["stateNames"]![0]);
        Assert.Equal(signals ? "%" : null, (string?)form["inputUnits"]![0]);

        double[] Apply(string ofMemory, string ofErrors, double[] e) =>
            [.. form[ofMemory]!.Rows().Zip(form[ofErrors]!.Rows(), (first, second) => Dot(first, z) + Dot(second, e))];

        static double Dot(double[] row, double[] vector) => row.Zip(vector, (a, b) => a * b).Sum();
    }

    [Fact]
    public void A_network_too_large_for_dense_matrices_is_refused()
    {
        HandMade.Save("r.json", new Gain(new Example1N10000().Network), signals: null);
        AssertRefused("export r.json --as statespace", "up to 10000000 entries", "--as csv");
    }

    [Fact]
    public void The_CSV_says_what_each_column_multiplies()
    {
        var gain = Save(memory: true, signals: true).Gain;
        var lines = Succeed("export r.json --as csv").TrimEnd().Split('\n').ToLookup(line => line.StartsWith('#'));
        Assert.Equal("agent,input,term,term_agent,term_index,lag,gain", lines[false].First());
        string[][] rows = [.. lines[false].Skip(1).Select(line => line.Split(','))];
        Assert.Equal(gain.Values, rows.SelectMany(row => Compilers.Numbers(row[^1])));
        Assert.Equal(
            ["state 1 1 0", "state 0 0 1", "state 1 1 2", "input 0 0 1", "input 0 1 2", "sum 0 0 0", "sum 0 1 0"],
            new[] { 3, 4, 11, 12, 15, 16, 17 }.Select(column => string.Join(' ', rows[column][2..6]))
        );
        Assert.Contains("# u0_0 is Heater 1 in %: trim 4.2 min 0 max 10", lines[true]);
        Assert.All(lines[true], line => Assert.DoesNotMatch("[,;\t\"]", line));
    }

    [Theory]
    [InlineData("csharp")]
    [InlineData("c")]
    [InlineData("csv")]
    [InlineData("statespace")]
    public void An_export_carries_the_notes_and_warns_if_nothing_was_learned(string form)
    {
        var network = new Remembering().Network;
        foreach (var (gain, isIdle) in new[] { (new Gain(network), true), (HandMade.RandomGain(network), false) })
        {
            HandMade.Save("r.json", gain, signals: null, "Heater 2 never moved.");
            var reply = Run($"export r.json --as {form}");
            Assert.Contains("Heater 2 never moved.", reply.Output, StringComparison.Ordinal);
            Assert.Equal(isIdle, reply.Output.Contains("Nothing was learned", StringComparison.Ordinal));
            Assert.Equal(isIdle, reply.Error.StartsWith("warning: Nothing was learned", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("Temperature 1|roomTemp|x1_10|x11_0", "temperature_1 room_temp x1_10 x11_0", "Temperature1 RoomTemp X1_10 X11_0")]
    [InlineData("Größe|Δp|CO₂ (ppm)|温度|2nd", "grosse delta_p co2_ppm x0_0 x_2nd", "Grosse DeltaP Co2Ppm X0_0 X2nd")]
    [InlineData("int|GetType|readings", "int_value get_type_value readings_value", "IntValue GetTypeValue ReadingsValue")]
    [InlineData("a|A|a 2|a2|a!", "a a_3 a_2 a2_2 a_4", "A A3 A2 A2_2 A4")]
    public void Any_names_become_distinct_identifiers(string names, string inC, string inCSharp)
    {
        var fields = Field.For(names.Split('|').Select(name => ((Signal)new StateSignal(name), "x0_0")));
        Assert.Equal(inC, string.Join(' ', fields.Select(field => field.CName)));
        Assert.Equal(inCSharp, string.Join(' ', fields.Select(field => field.CSharpName)));
    }

    [Fact]
    public void A_name_is_refused_only_where_it_would_clash_with_a_member()
    {
        Save(memory: false, signals: false);
        Compilers.CSharp(Succeed("export r.json --as csharp --name Loop"));
        Save(memory: true, signals: false);
        AssertRefused("export r.json --as csharp --name Loop", "--name");
    }

    private static Controller Save(bool memory, bool signals)
    {
        var gain = HandMade.RandomGain(memory ? new Remembering().Network : new Forgetful().Network);
        var controller = new Controller(gain, signals ? HandMade.Signals : null);
        HandMade.Save("r.json", gain, controller.Signals, Hostile.Text);
        return controller;
    }

    private static ExportedController Exported() => new(ResultFile.ReadController("r.json", RunFilter.Any));

    /// <summary>Runs both through saturation, lost readings, resets of both kinds and moved targets.</summary>
    private static void AssertAgree(Controller controller, Driver exported)
    {
        var runtime = Drivers.For(controller);
        var random = new Random(3);
        double[] targets = controller.Targets.ToArray();
        double[] broken = [double.NaN, double.PositiveInfinity, double.NegativeInfinity, -1e60];
        HashSet<double> firstCommands = [];
        for (int step = 0; step < 600; step++)
        {
            var call = step % 150 == 0 ? Operation.Reset : step % 17 == 0 ? Operation.ResetBumpless : Operation.Step;
            double size = step / 25 % 2 == 0 ? 1 : 60;
            targets[step % targets.Length] += step % 31 == 30 ? 0.7 : 0;
            double[] readings = [.. targets.Select(target => target + (size * (random.NextDouble() - 0.5)))];
            double[] commands = [.. Enumerable.Range(0, 5).Select(_ => (15 * random.NextDouble()) - 3)];
            if (step % 40 >= 32 || step % 23 == 0)
            {
                readings[step / 40 % readings.Length] = broken[step % broken.Length];
            }

            if (step % 5 == 0)
            {
                commands[step / 5 % commands.Length] = broken[step % broken.Length];
            }

            double[] expected = runtime(call, targets, readings, commands);
            double[] actual = exported(call, targets, readings, commands);
            Assert.Equal(expected.Select(BitConverter.DoubleToInt64Bits), actual.Select(BitConverter.DoubleToInt64Bits));
            if (call == Operation.Step)
            {
                firstCommands.Add(expected[1]);
            }
        }

        // Its limits and its trim.
        Assert.Superset(controller.Signals is null ? [0] : new HashSet<double> { 0, 10, 4.2 }, firstCommands);
    }
}
