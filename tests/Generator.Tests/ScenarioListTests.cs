extern alias generator;

using System.Reflection;
using generator::MalspiGen.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MalspiGen.Tests;

public class ScenarioListTests
{
    private const string Lister = """
        static class Program
        {
            static void Main() { }

            public static Scenario[] Listed() { return MalspiGen.Generated.AssemblyScenarios.Create(); }
        }
        """;

    [Fact]
    public void It_lists_in_order_the_classes_that_can_be_created() =>
        Assert.Equal(
            ["Zebra", "class", "Inner", "Heir"],
            Listed(
                Program(
                    """
                    [Scenario(1, 1, 1)] partial class Zebra;
                    namespace Lab { [Scenario(1, 1, 1)] partial class @class; }
                    partial class Outer
                    {
                        [Scenario(1, 1, 1)] internal partial class Inner;
                        [Scenario(1, 1, 1)] partial class Hidden;
                    }
                    [Scenario(1, 1, 1)] abstract partial class Parent;
                    [Scenario(2, 1, 1)] partial class Heir : Parent;
                    [Scenario(1, 1, 1)] partial class Tuned(int size) { public int Size => size; }
                    [Scenario(1, 1, 1)] partial class Single { private Single() { } }
                    [Scenario(1, 1, 1)] partial class Needy { public required int Size { get; init; } }
                    [Scenario(1, 1, 1), System.Obsolete("Old", true)] partial class Old;
                    class AssemblyScenarios;
                    """
                )
            )
        );

    [Fact]
    public void It_lists_whatever_new_can_create_with_no_warning() =>
        Assert.Equal(
            ["Vats", "Kiln", "Many", "Dated", "Trial", "Reflecting"],
            Listed(
                Program(
                    """
                    using System;
                    using System.Diagnostics.CodeAnalysis;
                    [Scenario(2, 1, 1)] partial class Vats(double leak = 0.8) { public double Leak => leak; }
                    [Scenario(2, 1, 1)] partial class Kiln
                    {
                        [SetsRequiredMembers] public Kiln() => Place = "north";
                        public required string Place { get; init; }
                    }
                    [Scenario(1, 1, 1)] partial class Many { public Many(params int[] sizes) { } }
                    [Scenario(1, 1, 1)] partial class Torn { public Torn(int size = 0) { } public Torn(string name = "") { } }
                    [Scenario(1, 1, 1), Obsolete("Old", DiagnosticId = "LAB1")] partial class Dated;
                    [Scenario(1, 1, 1), Experimental("LAB2")] partial class Trial;
                    [Scenario(1, 1, 1), RequiresUnreferencedCode("Reflects")] partial class Reflecting;
                    """
                )
            )
        );

    [Fact]
    public void A_program_in_old_CSharp_with_no_scenario_still_builds() =>
        Assert.Empty(Listed(Program("", LanguageVersion.CSharp7_3)));

    [Fact]
    public void A_program_that_sees_the_internals_of_another_keeps_its_own_list()
    {
        byte[] first = Program(
            """[assembly: System.Runtime.CompilerServices.InternalsVisibleTo("Second")] [Scenario(1, 1, 1)] partial class One;"""
        );
        Assert.Equal(["Two"], Listed(Program("[Scenario(1, 1, 1)] partial class Two;", name: "Second", other: first)));
    }

    private static IEnumerable<string> Listed(byte[] image) =>
        ((Scenario[])Assembly.Load(image).GetType("Program")!.GetMethod("Listed")!.Invoke(null, null)!).Select(one => one.Name);

    private static byte[] Program(
        string source,
        LanguageVersion language = LanguageVersion.Latest,
        string name = "First",
        byte[]? other = null
    )
    {
        var input = new Build($"{source}\n{Lister}", language: language).Input.WithAssemblyName(name);
        input = input.WithOptions(
            input.Options.WithOutputKind(OutputKind.ConsoleApplication).WithNullableContextOptions(NullableContextOptions.Disable)
        );
        CSharpGeneratorDriver
            .Create(
                [new ScenarioGenerator().AsSourceGenerator(), new ScenarioListGenerator().AsSourceGenerator()],
                parseOptions: (CSharpParseOptions)input.SyntaxTrees[0].Options
            )
            .RunGeneratorsAndUpdateCompilation(
                other is null ? input : input.AddReferences(MetadataReference.CreateFromImage(other)),
                out var output,
                out var errors
            );
        using var image = new MemoryStream();
        Assert.DoesNotContain(errors.Concat(output.Emit(image).Diagnostics), fault =>
            fault.Severity >= DiagnosticSeverity.Warning
        );
        return image.ToArray();
    }
}
