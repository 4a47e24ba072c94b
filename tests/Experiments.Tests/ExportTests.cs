using System.Globalization;
using System.Text.Json;

namespace MalspiGen.Tests;

public class ExportTests : CliTest
{
    private delegate void Control(ReadOnlySpan<double> x, Span<double> u);

    public static TheoryData<string> Runs => ["Mixed --plant plant.json", "HOSTILE"];

    [Theory, MemberData(nameof(Runs))]
    public void The_exported_CSharp_compiles_alone_and_equals_the_runtime(string scenario)
    {
        var (_, state, expected) = Learn(scenario);
        var actual = new double[expected.Length];
        var exported = Compilers.CSharp(Succeed("export o/result.json --as csharp")).GetExportedTypes().Single();
        exported.GetMethod("Control")!.CreateDelegate<Control>()(state, actual);
        Assert.Equal(expected, actual);
    }

    [CCompilerTheory, MemberData(nameof(Runs))]
    public void The_exported_C_compiles_as_strict_C99_and_equals_the_runtime(string scenario)
    {
        var (_, state, expected) = Learn(scenario);
        Succeed("export o --as c --name law --out o");
        File.WriteAllText(
            "main.c",
            $$"""
            #include <stdio.h>
            #include "o/law.c"
            int main(void) {
                double x[law_states] = { {{string.Join(
                ", ",
                state.Select(entry => entry.ToString("R", CultureInfo.InvariantCulture))
            )}} }, u[law_inputs];
                law_control(x, u);
                for (int k = 0; k < law_inputs; k++) printf("%.17g ", u[k]);
                return 0;
            }

            """
        );
        using var program = Compilers.StartC("main.c");
        Assert.Equal(expected, Compilers.Numbers(program.StandardOutput.ReadToEnd()));
        AssertRefused("export o --as c --name law --out o", "already exists");
    }

    [Theory, MemberData(nameof(Runs))]
    public void The_CSV_round_trips_and_its_header_stays_in_one_cell(string scenario)
    {
        var gain = Learn(scenario).Gain;
        var lines = Succeed("export o --as csv").TrimEnd().Split('\n').ToLookup(line => line.StartsWith('#'));
        Assert.Equal(
            gain.Values,
            lines[false].Skip(1).Select(line => double.Parse(line.Split(',')[4], CultureInfo.InvariantCulture))
        );
        Assert.All(lines[true], line => Assert.DoesNotMatch("[,;\t\"]", line));
        Assert.All(["u = K x", "Layout", "--recipe pooled", "--seed 0"], phrase =>
            Assert.Contains(phrase, string.Concat(lines[true]), StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_cheapest_run_is_exported_unless_one_is_named()
    {
        var runs = Json("run Example1 --iterations 5 --runs 4 --out o")["results"]![0]!["runs"]!
            .AsArray()
            .OrderBy(run => (double)run!["gainCost"]!)
            .ToList();
        Assert.Contains($"--seed {runs[0]!["seed"]} ", Succeed("export o --as c"), StringComparison.Ordinal);
        Assert.Contains(
            $"--seed {runs[3]!["seed"]} ",
            Succeed($"export o --as c --seed {runs[3]!["seed"]}"),
            StringComparison.Ordinal
        );
        AssertRefused("export o --as c --seed 9", "no run that matches");
        AssertRefused("export o --as c --name 9lives", "--name");
        AssertRefused("export plant.json --as c", "not a complete MalspiGen result");
    }

    [Theory]
    [InlineData("run Building4 --iterations 1 --runs 2")]
    [InlineData("learn Mixed --data long.csv --iterations 1")]
    public void A_mutated_result_gives_a_controller_or_a_clear_error(string command)
    {
        Succeed(command + " --out o");
        Mutations
            .Of(File.ReadAllBytes("o/result.json"))
            .ForAll(600, bytes =>
            {
                File.WriteAllBytes("mutant.json", bytes);
                Assert.All([Run("export mutant.json --as csharp"), Run("describe Building4 --json --gain mutant.json")], reply =>
                    Assert.True(
                        reply.Code == 0 || (reply.Code == 2 && reply.Error.Contains("error: ", StringComparison.Ordinal)),
                        reply.Error
                    )
                );
            });
    }

    private static (Gain Gain, double[] State, double[] Inputs) Learn(string scenario)
    {
        var network = scenario == "HOSTILE" ? new Hostile().Network : new Mixed().Network;
        var gain = new Gain(
            network,
            Json($"run {scenario} --iterations 3 --out o")["results"]![0]!["runs"]![0]!["gain"].Deserialize<double[][][]>()!
        );
        double[] state = [.. Enumerable.Range(1, network.StateCount).Select(k => Math.Sin(k))],
            inputs = new double[network.InputCount];
        gain.Apply(state, inputs);
        Assert.DoesNotContain(0, inputs);
        return (gain, state, inputs);
    }
}
