using MalspiGen.Experiments.Exports;

namespace MalspiGen.Tests;

public enum Operation
{
    Step,
    Reset,
    ResetBumpless,
}

/// <summary>Makes one call on a controller. A step answers 1 for sound readings or else 0, and then its commands.</summary>
public delegate double[] Driver(Operation call, double[] targets, double[] readings, double[] commands);

/// <summary>Runs a controller that was exported under the name Rig: the whole network's, or each agent's by itself.</summary>
internal static class Drivers
{
    public static Driver For(Controller controller) => (call, targets, readings, commands) =>
        {
            targets.CopyTo(controller.Targets);
            var answer = new double[1 + commands.Length];
            switch (call)
            {
                case Operation.Reset:
                    controller.Reset();
                    break;
                case Operation.ResetBumpless:
                    controller.Reset(readings, commands);
                    break;
                default:
                    answer[0] = controller.Step(readings, answer.AsSpan(1)) ? 1 : 0;
                    break;
            }

            return answer;
        };

    public static Driver ForCSharp(string source, ExportedController exported, bool byAgent)
    {
        var scopes = Scopes(exported, byAgent);
        string driver = $$"""
            static class Driver
            {
                {{Each(scopes, scope => $"static Rig.{Prefix(scope)}Loop kept{scope.Agent} = new Rig.{Prefix(scope)}Loop();")}}
                public static double[] Run(int call, double[] t, double[] x, double[] u)
                {
                    var answer = new double[1 + u.Length];
                    answer[0] = call == 0 ? 1 : 0;
                    {{Each(scopes, Statements)}}
                    return answer;
                }
            }
            """;
        var run = Compilers
            .CSharp(source, driver)
            .GetType("Driver")!
            .GetMethod("Run")!
            .CreateDelegate<Func<int, double[], double[], double[], double[]>>();
        return (call, targets, readings, commands) => run((int)call, targets, readings, commands);

        static string Prefix(Scope scope) => scope.Agent is null ? "" : $"Agent{scope.Agent}";

        string Statements(Scope scope) =>
            $$"""
            {
                var loop = kept{{scope.Agent}};
                var readings = new Rig.{{Prefix(scope)}}Readings();
                var commands = new Rig.{{Prefix(scope)}}Commands();
                {{Each(scope.States, k => $"loop.Targets.{exported.States[k].CSharpName} = t[{k}];")}}
                {{Each(scope.States, k => $"readings.{exported.States[k].CSharpName} = x[{k}];")}}
                {{Each(scope.Inputs, k => $"commands.{exported.Inputs[k].CSharpName} = u[{k}];")}}
                if (call == 1) loop.Reset();
                else if (call == 2) loop.Reset(readings, commands);
                else
                {
                    if (!loop.Step(readings, out commands)) answer[0] = 0;
                    {{Each(scope.Inputs, k => $"answer[{1 + k}] = commands.{exported.Inputs[k].CSharpName};")}}
                }
            }
            """;
    }

    /// <summary>Compiles Rig.c by itself, and a program that uses it as a header. It ends when its input closes.</summary>
    public static void WithC(ExportedController exported, bool byAgent, Action<Driver> use)
    {
        File.WriteAllText(
            "main.c",
            $$"""
            #include <errno.h>
            #include <stdio.h>
            #define RIG_DECLARATIONS_ONLY
            #include "Rig.c"
            static int scan(double *values, int count) {
                while (count-- > 0) if (scanf("%lf", values++) != 1) return 0;
                return 1;
            }
            int main(void) {
                double call, t[Rig_states], x[Rig_states], u[Rig_inputs];
                while (scan(&call, 1) && scan(t, Rig_states) && scan(x, Rig_states) && scan(u, Rig_inputs)) {
                    double answer[1 + Rig_inputs] = { call == 0 };
                    {{Each(Scopes(exported, byAgent), Statements)}}
                    for (int k = 0; k <= Rig_inputs; k++) printf("%.17g ", answer[k]);
                    printf("\n");
                    fflush(stdout);
                }
                return 0;
            }

            """
        );
        using var program = Compilers.StartC("main.c Rig.c");
        using (var input = program.StandardInput)
        {
            use((call, targets, readings, commands) =>
            {
                input.WriteLine(Compilers.Words([(int)call, .. targets, .. readings, .. commands]));
                return Compilers.Numbers(program.StandardOutput.ReadLine()!);
            });
        }

        program.WaitForExit();

        string Statements(Scope scope)
        {
            string prefix = scope.Agent is null ? "Rig" : $"Rig_agent{scope.Agent}";
            return $$"""
                {
                    static {{prefix}}_memory memory;
                    {{prefix}}_readings targets = {{prefix}}_targets, readings;
                    {{prefix}}_commands commands;
                    {{Each(scope.States, k => $"targets.{exported.States[k].CName} = t[{k}];")}}
                    {{Each(scope.States, k => $"readings.{exported.States[k].CName} = x[{k}];")}}
                    {{Each(scope.Inputs, k => $"commands.{exported.Inputs[k].CName} = u[{k}];")}}
                    if (call == 1) {{prefix}}_reset(&memory);
                    else if (call == 2) {{prefix}}_reset_bumpless(&memory, &targets, &readings, &commands);
                    else {
                        if (!{{prefix}}_step(&memory, &targets, &readings, &commands)) answer[0] = 0;
                        {{Each(scope.Inputs, k => $"answer[{1 + k}] = commands.{exported.Inputs[k].CName};")}}
                    }
                }
                """;
        }
    }

    private static Scope[] Scopes(ExportedController exported, bool byAgent) =>
        [.. exported.Scopes.Where(scope => scope.Agent is not null == byAgent)];

    private static string Each<T>(IEnumerable<T> items, Func<T, string> line) => string.Join('\n', items.Select(line));
}
